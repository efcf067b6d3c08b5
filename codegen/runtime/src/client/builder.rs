//! The settings of a client.

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::exchange::Hook;
use super::{Client, Error, Exchange, HttpSettings, RetryPolicy, Shared};
use crate::{Limits, Mtom, Port};

/// Builds a [`Client`], or the generated client `C` around one.
#[must_use]
pub struct ClientBuilder<C = Client> {
    endpoint: String,
    port: Port,
    mtom: Option<Mtom>,
    timeout: Duration,
    retry: RetryPolicy,
    limits: Limits,
    http: HttpSettings,
    http_client: Option<reqwest::Client>,
    on_exchange: Option<Hook>,
    builds: PhantomData<fn() -> C>,
}

impl<C: From<Client>> ClientBuilder<C> {
    #[doc(hidden)]
    pub fn new(endpoint: impl AsRef<str>, port: Port) -> Self {
        Self {
            endpoint: endpoint.as_ref().to_owned(),
            port,
            mtom: None,
            timeout: Duration::from_secs(120),
            retry: RetryPolicy::default(),
            limits: Limits::default(),
            http: HttpSettings::default(),
            http_client: None,
            on_exchange: None,
            builds: PhantomData,
        }
    }

    /// Speaks as another port of the contract does, such as its SOAP 1.2 one.
    pub fn port(mut self, port: Port) -> Self {
        self.port = port;
        self
    }

    /// When to send MTOM. The default is the port's: `Auto` if its policy has MTOM, else `Never`.
    pub fn mtom(mut self, mtom: Mtom) -> Self {
        self.mtom = Some(mtom);
        self
    }

    /// How long a call may wait on the network, retries included. The default is 120 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    /// How failed calls are tried again.
    pub fn retry(mut self, retry: RetryPolicy) -> Self {
        self.retry = retry;
        self
    }

    /// Bounds on replies.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// How to connect.
    pub fn http(mut self, settings: HttpSettings) -> Self {
        self.http = settings;
        self
    }

    /// Sends through your own client, for a proxy or a client certificate.
    ///
    /// Its connect time-out and trust replace those of [`http`](Self::http). Build it with
    /// `redirect(Policy::none())`. If you do not, a redirect is still an error and the request is
    /// never sent on, but your client may fetch the new address with a GET.
    pub fn http_client(mut self, client: reqwest::Client) -> Self {
        self.http_client = Some(client);
        self
    }

    /// Shows `hook` the raw request and reply of each attempt. They hold all the call's data.
    pub fn on_exchange(mut self, hook: impl Fn(&Exchange) + Send + Sync + 'static) -> Self {
        self.on_exchange = Some(Box::new(hook));
        self
    }

    /// Checks the settings. Nothing is sent.
    pub fn build(self) -> Result<C, Error> {
        let mut endpoint = self.http.check_url(&self.endpoint)?;
        endpoint.set_fragment(None);
        let http = match self.http_client {
            Some(client) => client,
            None => self.http.build(reqwest::Client::builder(), &endpoint)?,
        };
        let shared = Shared {
            http,
            endpoint,
            port: self.port,
            mtom: self.mtom.unwrap_or(self.port.mtom),
            has_taken_mtom: AtomicBool::new(false),
            refuses_mtom: AtomicBool::new(false),
            timeout: self.timeout,
            retry: self.retry,
            limits: self.limits,
            on_exchange: self.on_exchange,
        };
        Ok(Client { shared: Arc::new(shared), extra: Arc::default() }.into())
    }
}
