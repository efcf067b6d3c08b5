//! An in-memory Taltioni on loopback: the SOAP service, the consent page and the token endpoint.
//!
//! ```
//! # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let sandbox = taltioni_sandbox::Sandbox::start()?;
//! let record = sandbox.client()?.record(taltioni_sandbox::ACCESS_TOKEN);
//! assert!(record.items("Weight").all().await?.is_empty());
//! # Ok(()) }
//! ```
//!
//! It is not the real service. `docs/sandbox.md` separates what the guide says from what is chosen here.
#![warn(missing_docs)]

mod application;
mod authorize;
mod catalogue;
mod dotnet;
mod failure;
#[rustfmt::skip]
mod generated {
    use taltioni_bindings::operations;

    pub(crate) mod operations_server;
    mod server_metadata;
}
mod normalize;
mod options;
mod pages;
mod record;
mod server;
mod service;
mod state;
mod token;
mod wcf;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use taltioni_bindings::oauth::{self, ErrorCode, OAuth};
use taltioni_bindings::{AccessToken, Client, ClientBuilder, Operation};

pub use crate::application::{Application, Rights, User};
pub use crate::failure::Failure;
pub use crate::options::Options;
use crate::state::{Shared, new_id};

/// The ApplicationId in the guide's example.
pub const APPLICATION_ID: &str = "4007af84bc0f46f181d907e50f9f5a3a";
/// The shared secret in the guide's example.
pub const SHARED_SECRET: &str = "GfKq83HjKL90f94H";
/// The token in the guide's example, which is granted from the start.
pub const ACCESS_TOKEN: &str = "33369431943e4fadb2629bb66a8dafa4";
/// The OAuth Application Name in the guide's example.
pub const CLIENT_ID: &str = "MyTaltioniApp";
/// The user name for the token endpoint in the guide's example.
pub const USERNAME: &str = "Aladdin";
/// The password for the token endpoint in the guide's example.
pub const PASSWORD: &str = "open sesame";
/// The personal identity code in each new record. Its individual number is in the range for tests.
pub const PERSONAL_ID: &str = "010170-999R";

/// A running sandbox. It has threads of its own, so it serves sync and async tests alike, and it
/// stops when it is dropped.
pub struct Sandbox {
    shared: Arc<Shared>,
    _server: server::Running,
}

impl Sandbox {
    /// Starts on a free port, with default options.
    pub fn start() -> io::Result<Self> {
        Self::start_with(|_| {})
    }

    /// Starts with the options that `configure` leaves.
    pub fn start_with(configure: impl FnOnce(&mut Options)) -> io::Result<Self> {
        let mut options = Options::default();
        configure(&mut options);
        let listener = std::net::TcpListener::bind(("127.0.0.1", options.port))?;
        let shared = Arc::new(Shared::new(options, listener.local_addr()?).map_err(io::Error::other)?);
        Ok(Self { _server: server::start(listener, Arc::clone(&shared))?, shared })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.shared.address
    }

    /// The URL of the SOAP service.
    pub fn endpoint(&self) -> String {
        self.shared.endpoint()
    }

    /// The URL of the consent page.
    pub fn authorize_url(&self) -> String {
        format!("http://{}/Authorize", self.address())
    }

    /// The URL of the token endpoint.
    pub fn token_url(&self) -> String {
        format!("http://{}/RequestToken", self.address())
    }

    /// A client builder with this sandbox's endpoint and credentials.
    pub fn client_builder(&self) -> ClientBuilder {
        self.application().client_builder()
    }

    /// A client of this sandbox.
    pub fn client(&self) -> Result<Client, taltioni_bindings::Error> {
        self.client_builder().build()
    }

    /// An OAuth client of this sandbox.
    pub fn oauth(&self) -> Result<OAuth, oauth::Error> {
        self.application().oauth()
    }

    /// Acts as a user who opens `authorization_url` and grants access to a new record.
    ///
    /// Gives the URL that the browser is sent to, or the text of the error page.
    pub fn grant(&self, authorization_url: &str) -> Result<String, &'static str> {
        authorize::decide_on_url(&self.shared, authorization_url, "grant")
    }

    /// Like [`grant`](Self::grant), for a user who denies access.
    pub fn deny(&self, authorization_url: &str) -> Result<String, &'static str> {
        authorize::decide_on_url(&self.shared, authorization_url, "deny")
    }

    /// A token for a new, empty record, with no OAuth.
    pub fn new_record(&self) -> AccessToken {
        let mut state = self.shared.state();
        let record = state.add_record(record::Record::example());
        state.grant(&self.shared.application, record, User::Owner).into()
    }

    /// The application that is there from the start, with every right.
    pub fn application(&self) -> &Application {
        &self.shared.application
    }

    /// Registers another application. `limit` is given every right, and takes away what it should lack.
    pub fn add_application(&self, name: impl Into<String>, limit: impl FnOnce(&mut Rights)) -> Application {
        let mut application =
            Application { name: name.into(), id: new_id(), secret: new_id(), ..self.application().clone() };
        limit(&mut application.rights);
        self.shared.state().applications.push(Arc::new(application.clone()));
        application
    }

    /// A token for `application`, to the record that `token` reaches, as if `user` had given consent.
    ///
    /// `None` if the token or the application is not this sandbox's.
    pub fn share(&self, token: impl Into<AccessToken>, application: &Application, user: User) -> Option<AccessToken> {
        let mut state = self.shared.state();
        let record = state.grants.get(token.into().expose_secret())?.record;
        let application = state.application(|it| it.id == application.id)?;
        Some(state.grant(&application, record, user).into())
    }

    /// Makes the next calls fail, each in its turn. A call that the client retries uses up another.
    pub fn fail_next(&self, failures: impl IntoIterator<Item = Failure>) {
        self.shared.state().failures.add(None, failures);
    }

    /// Like [`fail_next`](Self::fail_next), for the calls of one operation.
    pub fn fail_next_of<O: Operation>(&self, failures: impl IntoIterator<Item = Failure>) {
        self.shared.state().failures.add(Some(O::INFO.action()), failures);
    }

    /// How many of those failures have yet to happen.
    pub fn failures_left(&self) -> usize {
        self.shared.state().failures.len()
    }

    /// Makes the next request for consent come back with this error.
    pub fn fail_next_authorization(&self, error: ErrorCode) {
        self.shared.state().authorization_errors.push_back(error);
    }

    /// Makes the next request for a token get this error. Its code is not used up.
    pub fn fail_next_token_request(&self, error: ErrorCode) {
        self.shared.state().token_errors.push_back(error);
    }

    /// Acts as a user who revokes their consent.
    pub fn revoke(&self, token: impl Into<AccessToken>) {
        self.shared.state().grants.remove(token.into().expose_secret());
    }

    /// Moves the sandbox's clock on, to let codes expire. Past five minutes, it refuses Timestamps.
    pub fn advance_clock(&self, by: Duration) {
        self.shared.state().clock_offset += by;
    }
}
