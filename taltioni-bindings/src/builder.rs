//! The settings of a client.

use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use wsdl_runtime::{
    Deviation, Exchange, HttpService, HttpSettings, Interceptor, Limits, Mtom, Operation, RetryPolicy, RuntimeHandle,
    Strictness,
};

use crate::client::Client;
use crate::error::{Error, fault_origin_by_detail};
use crate::generated::operations::{About, BASIC_HTTP_BINDING_TALTIONI_API_PORT};
use crate::secrets::{SharedSecret, check_credential};
use crate::signing::Credentials;

/// Builds a [`Client`], or its blocking variant.
#[must_use]
pub struct ClientBuilder<C = Client> {
    inner: wsdl_runtime::ClientBuilder,
    credentials: Option<Credentials>,
    http_headers: Vec<(String, String)>,
    builds: PhantomData<fn() -> C>,
}

impl Client {
    /// Starts on a client of the service at `endpoint`.
    pub fn builder(endpoint: impl AsRef<str>) -> ClientBuilder {
        ClientBuilder::new(endpoint.as_ref())
    }
}

impl<C: From<Client>> ClientBuilder<C> {
    pub(crate) fn new(endpoint: &str) -> Self {
        // The contract has no MTOM policy and the guide asks for MTOM, so the service is asked.
        let inner = wsdl_runtime::Client::builder(endpoint, BASIC_HTTP_BINDING_TALTIONI_API_PORT)
            .mtom(Mtom::Auto)
            .mtom_probe(About::INFO)
            .fault_origin(fault_origin_by_detail)
            // No operation takes a stream, so WCF runs none before it has read all of its request.
            .server_reads_whole_requests();
        Self { inner, credentials: None, http_headers: Vec::new(), builds: PhantomData }
    }

    /// The ApplicationId and the shared secret, which all operations but `about` need.
    pub fn credentials(self, application_id: impl Into<String>, shared_secret: impl Into<SharedSecret>) -> Self {
        let credentials = Credentials {
            application_id: application_id.into(),
            shared_secret: shared_secret.into(),
            clock_correction: Default::default(),
        };
        Self { credentials: Some(credentials), ..self }
    }

    /// When to send MTOM. The default is [`Mtom::Auto`].
    pub fn mtom(self, mtom: Mtom) -> Self {
        Self { inner: self.inner.mtom(mtom), ..self }
    }

    /// How long a whole call may take, retries included, however well it moves. The default is no limit.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { inner: self.inner.timeout(timeout), ..self }
    }

    /// How long a call may go with nothing sent or received. The default is 120 seconds, unless a
    /// [`timeout`](Self::timeout) is set.
    pub fn idle_timeout(self, timeout: Duration) -> Self {
        Self { inner: self.inner.idle_timeout(timeout), ..self }
    }

    /// Another name for [`idle_timeout`](Self::idle_timeout).
    pub fn silence_timeout(self, timeout: Duration) -> Self {
        self.idle_timeout(timeout)
    }

    /// How failed calls are tried again.
    pub fn retry(self, retry: RetryPolicy) -> Self {
        Self { inner: self.inner.retry(retry), ..self }
    }

    /// Bounds on replies.
    pub fn limits(self, limits: Limits) -> Self {
        Self { inner: self.inner.limits(limits), ..self }
    }

    /// How far a reply may depart from the contract. The default is [`Strictness::Lenient`].
    pub fn strictness(self, strictness: Strictness) -> Self {
        Self { inner: self.inner.strictness(strictness), ..self }
    }

    /// Gives `hook` the operation's name and the deviations, once for each call whose result or fault has any.
    pub fn on_deviations(self, hook: impl Fn(&'static str, &[Deviation]) + Send + Sync + 'static) -> Self {
        Self { inner: self.inner.on_deviations(hook), ..self }
    }

    /// Checks each request against the contract. One that fails is a `CallErrorKind::Invalid`, and is not sent.
    ///
    /// The contract says little beyond the types, so this finds an `Unlisted` value, even one that the service gave.
    /// [`Observation::check`](crate::Observation::check) checks items, units and ranges.
    #[cfg(feature = "validate")]
    pub fn validate_requests(self) -> Self {
        Self { inner: self.inner.validate_requests(), ..self }
    }

    /// Adds this HTTP header to each request, in place of any of the same name. Its value is redacted.
    ///
    /// [`build`](Self::build) fails if it is not a valid header, or is one that frames the body.
    pub fn with_http_header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.http_headers.push((name.into(), value.into()));
        self
    }

    /// How to connect: time-out, TLS, a proxy, plain HTTP, HTTP authentication and cookies.
    ///
    /// A second call replaces all the settings of the first. Digest needs the feature `digest`, and
    /// cookies the feature `cookies`.
    pub fn http(self, settings: HttpSettings) -> Self {
        Self { inner: self.inner.http(settings), ..self }
    }

    /// Sends through your own client, for what [`HttpSettings`] lacks.
    ///
    /// [`wsdl_runtime::ClientBuilder::http_client`] says how to build it, and why.
    pub fn http_client(self, client: reqwest::Client) -> Self {
        Self { inner: self.inner.http_client(client), ..self }
    }

    /// Sends through a tower `Service` in place of the built-in HTTP client, such as a generated server in a test.
    ///
    /// Time-outs, retries, limits, credentials, cookies and interceptors still apply. The service makes its own
    /// connections, so [`build`](Self::build) fails if there is also a setting for TLS, a proxy, a connect time-out
    /// or an [`http_client`](Self::http_client).
    ///
    /// The service may repeat a request unseen, so no reply proves that a write changed nothing, unless you state
    /// [`transport_sends_once`](Self::transport_sends_once).
    pub fn transport(self, service: impl HttpService) -> Self {
        Self { inner: self.inner.transport(service), ..self }
    }

    /// States that the [`transport`](Self::transport) sends each request at most once, and follows no redirect.
    /// A refusal then proves that a write changed nothing, as it does with the built-in client.
    pub fn transport_sends_once(self) -> Self {
        Self { inner: self.inner.transport_sends_once(), ..self }
    }

    /// Runs the connections, or the [`transport`](Self::transport), on this runtime in place of the shared threads.
    ///
    /// It needs its I/O and time drivers, and must be running while a call waits. Otherwise the call fails.
    pub fn runtime(self, runtime: RuntimeHandle) -> Self {
        Self { inner: self.inner.runtime(runtime), ..self }
    }

    /// Adds an [`Interceptor`], which may change each request and reply.
    pub fn interceptor(self, interceptor: impl Interceptor) -> Self {
        Self { inner: self.inner.interceptor(interceptor), ..self }
    }

    /// Shows `hook` each raw request and reply, with the token and the AuthCode redacted.
    ///
    /// The health data in them is not redacted.
    pub fn on_exchange(self, hook: impl Fn(&Exchange) + Send + Sync + 'static) -> Self {
        Self { inner: self.inner.on_exchange(hook), ..self }
    }

    /// Checks the settings. Nothing is sent.
    pub fn build(self) -> Result<C, Error> {
        if let Some(credentials) = &self.credentials {
            check_credential("ApplicationId", &credentials.application_id)?;
            check_credential("shared secret", credentials.shared_secret.expose_secret())?;
        }
        let mut transport = self.inner.build()?;
        for (name, value) in &self.http_headers {
            transport = transport.with_http_header(name, value)?;
        }
        Ok(Client { transport, credentials: self.credentials.map(Arc::new), own_writes: Default::default() }.into())
    }
}
