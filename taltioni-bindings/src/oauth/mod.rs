//! Getting a user's consent, and with it an [`AccessToken`](crate::AccessToken), by the authorization
//! code grant (RFC 6749, section 4.1; guide, chapter 4).
//!
//! ```no_run
//! use taltioni_bindings::oauth::OAuth;
//!
//! # async fn run(authorize_url: &str, token_url: &str, callback: &str) -> Result<(), Box<dyn std::error::Error>> {
//! let oauth = OAuth::builder(authorize_url, token_url).client("MyTaltioniApp", "Aladdin", "open sesame").build()?;
//! let (url, pending) = oauth.authorize().culture("fi-FI").start();
//! // Keep `pending` in the user's session and send their browser to `url`. When it comes back:
//! let token = oauth.exchange(pending.callback(callback)?).await?;
//! # Ok(())
//! # }
//! ```

mod authorization;
mod error;
mod token;

use std::fmt;
use std::time::Duration;

pub use authorization::{AuthorizationCode, AuthorizationRequest, PendingAuthorization};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
pub use error::{Error, ErrorCode};
use reqwest::header::HeaderValue;
use url::Url;
use wsdl_runtime::{Error as CallError, HttpSettings};

use crate::secrets::{SharedSecret, check_credential};

/// A client of the authorization server. Clones share connections.
#[derive(Clone)]
pub struct OAuth {
    authorize_url: Url,
    token_url: Url,
    client_id: String,
    basic_credentials: HeaderValue,
    http: reqwest::Client,
}

/// Builds an [`OAuth`].
#[must_use]
pub struct OAuthBuilder {
    authorize_url: String,
    token_url: String,
    client: Option<(String, String, SharedSecret)>,
    timeout: Duration,
    settings: HttpSettings,
    http: reqwest::ClientBuilder,
}

impl OAuth {
    /// Starts on a client, from the Authorization URI and the Token URI.
    pub fn builder(authorize_url: impl Into<String>, token_url: impl Into<String>) -> OAuthBuilder {
        OAuthBuilder {
            authorize_url: authorize_url.into(),
            token_url: token_url.into(),
            client: None,
            timeout: Duration::from_secs(30),
            settings: HttpSettings::default(),
            http: reqwest::Client::builder(),
        }
    }
}

impl OAuthBuilder {
    /// The OAuth Application Name, and the Authorization Server Credentials.
    pub fn client(self, name: impl Into<String>, username: impl Into<String>, password: impl AsRef<str>) -> Self {
        Self { client: Some((name.into(), username.into(), SharedSecret::new(password))), ..self }
    }

    /// How long the token request may take. The default is 30 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// How to connect: time-out, TLS, a proxy, plain HTTP. Its credentials and cookies are not used here.
    pub fn http(self, settings: HttpSettings) -> Self {
        Self { settings, ..self }
    }

    /// Starts from your own builder, for what [`HttpSettings`] lacks, such as a header. Give it no cookie store.
    ///
    /// This takes a builder rather than a client, so that redirects can be turned off. Its time-outs,
    /// User-Agent and TLS backend give way to [`timeout`](Self::timeout) and [`http`](Self::http), or to their
    /// defaults, so set a pin there.
    pub fn http_builder(self, http: reqwest::ClientBuilder) -> Self {
        Self { http, ..self }
    }

    /// Checks the settings. Nothing is sent.
    pub fn build(self) -> Result<OAuth, Error> {
        let (client_id, username, password) =
            self.client.ok_or_else(|| CallError::config("no OAuth client is given"))?;
        check_credential("OAuth Application Name", &client_id)?;
        check_credential("OAuth user name", &username)?;
        check_credential("OAuth password", password.expose_secret())?;
        let credentials = STANDARD.encode(format!("{username}:{}", password.expose_secret()));
        // RFC 7617, section 2.
        let mut basic_credentials = match HeaderValue::try_from(format!("Basic {credentials}")) {
            Ok(header) if !username.contains(':') => header,
            _ => return Err(CallError::config("a Basic user name cannot have a colon").into()),
        };
        basic_credentials.set_sensitive(true);
        let token_url = self.settings.check_url(&self.token_url)?;
        Ok(OAuth {
            authorize_url: self.settings.check_url(&self.authorize_url)?,
            http: self.settings.build(self.http.timeout(self.timeout), &token_url)?,
            token_url,
            client_id,
            basic_credentials,
        })
    }
}

impl fmt::Debug for OAuth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OAuth").field("client_id", &self.client_id).finish_non_exhaustive()
    }
}
