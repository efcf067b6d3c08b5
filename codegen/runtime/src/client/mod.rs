//! The SOAP client.

mod attempt;
mod builder;
mod call;
mod driver;
mod echo;
mod error;
mod exchange;
mod head;
mod http;
mod reply;
mod retry;
mod settings;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use builder::ClientBuilder;
pub use call::Stamp;
#[cfg(feature = "blocking")]
pub use driver::block_on;
pub use driver::on_driver;
pub use error::{Error, ErrorKind};
pub use exchange::Exchange;
pub use head::HttpHead;
pub use reply::Reply;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
pub use retry::RetryPolicy;
pub use settings::HttpSettings;
use url::Url;

use crate::{Fragment, Limits, Mtom, Port};

/// A client for one endpoint. Clones are cheap, and share connections.
#[derive(Clone)]
pub struct Client {
    shared: Arc<Shared>,
    extra: Arc<ExtraHeaders>,
}

struct Shared {
    http: reqwest::Client,
    endpoint: Url,
    port: Port,
    mtom: Mtom,
    /// An MTOM request has succeeded.
    has_taken_mtom: AtomicBool,
    /// Requests go as text from now on, under [`Mtom::Auto`].
    refuses_mtom: AtomicBool,
    timeout: Duration,
    retry: RetryPolicy,
    limits: Limits,
    on_exchange: Option<exchange::Hook>,
}

#[derive(Clone, Default)]
struct ExtraHeaders {
    soap: Vec<Fragment>,
    http: HeaderMap,
}

impl Client {
    /// A client with settings of your own. Generated clients have a `builder` that knows its port.
    pub fn builder(endpoint: impl AsRef<str>, port: Port) -> ClientBuilder {
        ClientBuilder::new(endpoint, port)
    }

    /// A copy that adds this raw SOAP header to each request, on the same connections.
    #[must_use]
    pub fn with_soap_header(&self, header: Fragment) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extra).soap.push(header);
        copy
    }

    /// A copy that adds this HTTP header to each request, on the same connections.
    pub fn with_http_header(&self, name: &str, value: &str) -> Result<Self, Error> {
        let name = HeaderName::try_from(name).map_err(|_| Error::config("that is not the name of an HTTP header"))?;
        if matches!(name.as_str(), "content-type" | "content-length" | "transfer-encoding") {
            return Err(Error::config(format!("the client sets the HTTP header {name} itself")));
        }
        let invalid = |_| Error::config(format!("the value of the HTTP header {name} has a control character"));
        let mut value = HeaderValue::try_from(value).map_err(invalid)?;
        value.set_sensitive(true);
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extra).http.insert(name, value);
        Ok(copy)
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A path or a query may hold a key.
        let origin = self.shared.endpoint.origin().ascii_serialization();
        f.debug_struct("Client").field("origin", &origin).finish_non_exhaustive()
    }
}
