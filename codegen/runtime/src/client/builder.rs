//! The settings of a client.

use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use tokio::runtime::Handle as RuntimeHandle;
use wsdl_messages::__internal::Namespace;
use wsdl_messages::{Deviation, Fault, Limits, Mtom, OperationInfo, Port, Strictness};

use super::soap_client::Client;
use crate::call::config::{ClientConfig, DeviationHook};
use crate::error::Error;
use crate::hooks::exchange::{Exchange, ExchangeHook};
use crate::hooks::interceptor::Interceptor;
use crate::retry::classifier::{FaultOrigin, RetryClassifier};
use crate::retry::policy::RetryPolicy;
use crate::settings::http_settings::HttpSettings;
use crate::timeout::deadline::Timeouts;
use crate::transport::sender::{Backend, Transport};
use crate::transport::service::{ErasedService, HttpService};

/// No service has this operation, so asking for it changes nothing.
const NO_OPERATION: OperationInfo = OperationInfo::named("MtomProbe")
    .with_action("urn:wsdl-runtime:mtom-probe")
    .request(&[Namespace("urn:wsdl-runtime").element("MtomProbe")]);

impl Client {
    /// A client with settings of your own. Generated clients have a `builder` that knows its port.
    pub fn builder(endpoint: impl AsRef<str>, port: Port) -> ClientBuilder {
        ClientBuilder::new(endpoint, port)
    }
}

/// Builds a [`Client`], or the generated client `C` around one.
#[must_use]
pub struct ClientBuilder<C = Client> {
    endpoint: String,
    port: Port,
    mtom: Option<Mtom>,
    mtom_probe: OperationInfo,
    classifier: RetryClassifier,
    timeouts: Timeouts,
    retry: RetryPolicy,
    limits: Limits,
    strictness: Strictness,
    on_deviations: Option<DeviationHook>,
    #[cfg(feature = "validate")]
    validates_requests: bool,
    http: HttpSettings,
    http_client: Option<reqwest::Client>,
    service: Option<ErasedService>,
    transport_sends_once: bool,
    runtime: Option<RuntimeHandle>,
    interceptors: Vec<Box<dyn Interceptor>>,
    on_exchange: Option<ExchangeHook>,
    builds: PhantomData<fn() -> C>,
}

impl<C: From<Client>> ClientBuilder<C> {
    pub(crate) fn new(endpoint: impl AsRef<str>, port: Port) -> Self {
        Self {
            endpoint: endpoint.as_ref().to_owned(),
            port,
            mtom: None,
            mtom_probe: NO_OPERATION,
            classifier: RetryClassifier::default(),
            timeouts: Timeouts::default(),
            retry: RetryPolicy::default(),
            limits: Limits::default(),
            strictness: Strictness::default(),
            on_deviations: None,
            #[cfg(feature = "validate")]
            validates_requests: false,
            http: HttpSettings::default(),
            http_client: None,
            service: None,
            transport_sends_once: false,
            runtime: None,
            interceptors: Vec::new(),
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

    /// An operation that changes nothing and has an empty request, for trying MTOM out.
    pub(crate) fn with_mtom_probe(mut self, operation: OperationInfo) -> Self {
        self.mtom_probe = operation;
        self
    }

    /// How long a whole call may take, retries included, however well it moves. The default is no limit.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeouts.whole_call = Some(timeout);
        self
    }

    /// How long a call may go with nothing sent or received. The default is 120 seconds, unless a
    /// [`timeout`](Self::timeout) is set.
    pub fn idle_timeout(mut self, timeout: Duration) -> Self {
        self.timeouts.idle = Some(timeout);
        self
    }

    /// Another name for [`idle_timeout`](Self::idle_timeout).
    pub fn silence_timeout(self, timeout: Duration) -> Self {
        self.idle_timeout(timeout)
    }

    /// Tells which side caused a fault, for a service whose codes do not. `None` leaves it to the code.
    ///
    /// WCF gives a fault the sender's code by default, even if it was the service that failed.
    pub fn fault_origin(mut self, classify: fn(&Fault) -> Option<FaultOrigin>) -> Self {
        self.classifier.fault_origin = classify;
        self
    }

    /// Another name for [`fault_origin`](Self::fault_origin).
    pub fn blame(self, classify: fn(&Fault) -> Option<FaultOrigin>) -> Self {
        self.fault_origin(classify)
    }

    /// States that the server acts on a request only once it has all of it, as one with no streaming
    /// operations does. A write that broke off half-way is then known to have changed nothing.
    pub fn server_reads_whole_requests(mut self) -> Self {
        self.classifier.reads_whole_requests = true;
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

    /// How far a reply may depart from the contract. The default is [`Strictness::Lenient`].
    pub fn strictness(mut self, strictness: Strictness) -> Self {
        self.strictness = strictness;
        self
    }

    /// Gives `hook` the operation's name and the deviations, once for each call whose result or fault has any.
    pub fn on_deviations(mut self, hook: impl Fn(&'static str, &[Deviation]) + Send + Sync + 'static) -> Self {
        self.on_deviations = Some(Arc::new(hook));
        self
    }

    /// Checks each request's body and headers as [`Validate`](crate::Validate) does. One that fails is
    /// an [`ErrorKind::Invalid`](crate::ErrorKind::Invalid), and is not sent.
    #[cfg(feature = "validate")]
    pub fn validate_requests(mut self) -> Self {
        self.validates_requests = true;
        self
    }

    /// How to connect.
    pub fn http(mut self, settings: HttpSettings) -> Self {
        self.http = settings;
        self
    }

    /// Sends through your own client, for what [`HttpSettings`] lacks.
    ///
    /// Its time-outs, proxy and TLS settings replace those of [`http`](Self::http), so build it with
    /// `tcp_user_timeout(None)` and `redirect(Policy::none())`. One that follows redirects never sends
    /// the request on, but may fetch the new address with a GET. Its answer could pass for a refusal,
    /// so the outcome of most failed writes is then unknown.
    pub fn http_client(mut self, client: reqwest::Client) -> Self {
        // reqwest tells this in no other way. If its wording changes, we err on the side of doubt.
        self.classifier.may_follow_redirects = !format!("{client:?}").contains("redirect_policy: \"Policy(None)\"");
        self.http_client = Some(client);
        self
    }

    /// Sends through a tower `Service` in place of the built-in HTTP client, such as a generated server in a test.
    ///
    /// Time-outs, retries, limits, credentials, cookies and interceptors still apply. The service makes its own
    /// connections, so [`build`](Self::build) fails if there is also a setting for TLS, a proxy, a connect time-out
    /// or an [`http_client`](Self::http_client).
    ///
    /// The service may repeat a request unseen, so no reply proves that a write changed nothing, unless you state
    /// [`transport_sends_once`](Self::transport_sends_once).
    pub fn transport(mut self, service: impl HttpService) -> Self {
        if self.service.replace(service.erase()).is_some() {
            // That was said of the earlier service.
            self.transport_sends_once = false;
        }
        self
    }

    /// States that the [`transport`](Self::transport) sends each request at most once, and follows no redirect.
    /// A refusal then proves that a write changed nothing, as it does with the built-in client.
    pub fn transport_sends_once(mut self) -> Self {
        self.transport_sends_once = true;
        self
    }

    /// Runs the connections, or the [`transport`](Self::transport), on this runtime in place of the shared threads.
    ///
    /// It needs its I/O and time drivers, and must be running while a call waits. Otherwise the call fails.
    pub fn runtime(mut self, runtime: RuntimeHandle) -> Self {
        self.runtime = Some(runtime);
        self
    }

    /// Adds an interceptor, after those added before.
    pub fn interceptor(mut self, interceptor: impl Interceptor) -> Self {
        self.interceptors.push(Box::new(interceptor));
        self
    }

    /// Shows `hook` the request and reply of each attempt, as they were on the wire. They hold all the call's data.
    pub fn on_exchange(mut self, hook: impl Fn(&Exchange) + Send + Sync + 'static) -> Self {
        self.on_exchange = Some(Arc::new(hook));
        self
    }

    /// Checks the settings. Nothing is sent.
    pub fn build(mut self) -> Result<C, Error> {
        let mut endpoint = self.http.parse_url(&self.endpoint)?;
        endpoint.set_fragment(None);
        let transport_may_resend = self.service.is_some() && !self.transport_sends_once;
        let has_custom_backend = self.service.is_some() || self.http_client.is_some();
        let backend = match (self.service, self.http_client) {
            (Some(service), http_client) => {
                let mut conflicts = self.http.connection_settings();
                if http_client.is_some() {
                    conflicts.push("http_client");
                }
                if !conflicts.is_empty() {
                    return Err(Error::invalid_config(format!(
                        "a custom `transport` makes its own connections, so it cannot honour `{}`",
                        conflicts.join("`, `")
                    )));
                }
                Backend::Service(service)
            }
            (None, Some(client)) => Backend::Reqwest(client),
            (None, None) => Backend::Reqwest(self.http.build_client(reqwest::Client::builder(), &endpoint)?),
        };
        let config = ClientConfig {
            transport: Transport { backend, runtime: self.runtime },
            endpoint,
            has_custom_backend,
            session: std::mem::take(&mut self.http.session),
            http: self.http,
            port: self.port,
            mtom: self.mtom.unwrap_or(self.port.mtom()),
            mtom_probe: self.mtom_probe,
            capabilities: Arc::default(),
            classifier: RetryClassifier { transport_may_resend, ..self.classifier },
            timeouts: self.timeouts,
            retry: self.retry,
            limits: self.limits,
            strictness: self.strictness,
            on_deviations: self.on_deviations,
            #[cfg(feature = "validate")]
            validates_requests: self.validates_requests,
            interceptors: self.interceptors.into(),
            on_exchange: self.on_exchange,
            process_id: Default::default(),
        };
        Ok(Client::new(config).into())
    }
}
