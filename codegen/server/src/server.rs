//! The server as its users hold it: its settings, and the tower `Service`.

use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use http::header::{ALLOW, CONNECTION};
use http::{HeaderValue, Method, StatusCode};
use wsdl_messages::{Limits, Mtom, Port, QName, Strictness};

use crate::endpoint::Endpoint;
use crate::exchange::Exchange;
use crate::http_message::{HttpResponse, empty_response};
use crate::message::Fault;
use crate::metadata::Metadata;
use crate::rejection::Rejection;
use crate::request_body;
use crate::route::Routes;

/// A SOAP endpoint, as a tower `Service` that runs on tokio. Clones are cheap, and share the service.
#[derive(Clone)]
#[must_use]
pub struct Server(pub(crate) Arc<Endpoint>);

impl Server {
    pub(crate) fn from_routes<S>(routes: Routes<S>, ports: &'static [Port], metadata: Metadata) -> Self {
        Self(Arc::new(Endpoint {
            routes: routes.all.into(),
            ports,
            metadata: Some(metadata),
            address: None,
            limits: Limits::default().message_bytes(16 << 20),
            read_timeout: Duration::from_secs(10),
            strictness: Strictness::Strict,
            mtom: Mtom::Auto,
            dispatches_by_local_name: false,
            requires_action: false,
            understands: |_| false,
            on_rejection: None,
            #[cfg(feature = "security")]
            requirements: None,
        }))
    }

    fn with(mut self, change: impl FnOnce(&mut Endpoint)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// Its own URL, for the contract that it gives. The default is the one that each request came to.
    pub fn address(self, url: impl Into<String>) -> Self {
        self.with(|it| it.address = Some(url.into()))
    }

    /// Gives its contract to nobody.
    pub fn hide_contract(self) -> Self {
        self.with(|it| it.metadata = None)
    }

    /// Bounds on a request. The default is a client's, but with messages of at most 16 MiB.
    pub fn limits(self, limits: Limits) -> Self {
        self.with(|it| it.limits = limits)
    }

    /// How long a sender may be idle, or slower than 1 KiB a second. The default is 10 seconds.
    pub fn read_timeout(self, read_timeout: Duration) -> Self {
        self.with(|it| it.read_timeout = read_timeout)
    }

    /// Another name for [`read_timeout`](Self::read_timeout).
    pub fn patience(self, patience: Duration) -> Self {
        self.read_timeout(patience)
    }

    /// The preset for replacing a service whose callers cannot be changed, and the default of edition 2.
    ///
    /// It reads what [`Strictness::Lenient`] reads, and dispatches a body in another namespace where only one operation
    /// fits. A method finds what departed from the contract in [`Request::deviations`](crate::Request::deviations).
    pub fn for_existing_callers(self) -> Self {
        self.strictness(Strictness::Lenient).with(|it| it.dispatches_by_local_name = true)
    }

    /// How far a request may depart from the contract. With no edition the default is [`Strictness::Strict`], which
    /// also undoes [`for_existing_callers`](Self::for_existing_callers).
    pub fn strictness(self, strictness: Strictness) -> Self {
        self.with(|it| it.strictness = strictness)
    }

    /// When to answer in MTOM. With `Never`, a request in it gets 415.
    ///
    /// The default is `Auto`: if the request was, or if there are large binary values and the port's policy has MTOM.
    pub fn mtom(self, mtom: Mtom) -> Self {
        self.with(|it| it.mtom = mtom)
    }

    /// Refuses a request whose action is unknown, as WCF does, in place of going by its element.
    pub fn require_action(self) -> Self {
        self.with(|it| it.requires_action = true)
    }

    /// Tells which headers the methods handle, besides the contract's and WS-Addressing's.
    pub fn understands(self, understands: fn(&QName) -> bool) -> Self {
        self.with(|it| it.understands = understands)
    }

    /// Lets `hook` replace the fault for a request that reaches no method.
    pub fn on_rejection(self, hook: impl Fn(Rejection, wsdl_messages::Fault) -> Fault + Send + Sync + 'static) -> Self {
        self.with(|it| it.on_rejection = Some(Arc::new(hook)))
    }

    /// Refuses a request that lacks this WS-Security, before its body is decoded.
    #[cfg(feature = "security")]
    pub fn require(self, requirements: wsdl_security::Requirements) -> Self {
        self.with(|it| it.requirements = Some(requirements))
    }

    /// Answers one request.
    pub async fn respond<B: http_body::Body>(&self, request: http::Request<B>) -> HttpResponse {
        let (http, body) = request.into_parts();
        let endpoint = Arc::clone(&self.0);
        let with_header = |status, name, value| {
            let mut response = empty_response(status);
            response.headers_mut().insert(name, HeaderValue::from_static(value));
            response
        };
        match http.method {
            Method::POST => {}
            Method::GET | Method::HEAD => return endpoint.serve_contract(&http),
            _ => return with_header(StatusCode::METHOD_NOT_ALLOWED, ALLOW, "GET, HEAD, POST"),
        }
        let Some(request_format) = endpoint.request_format(&http) else {
            return empty_response(StatusCode::UNSUPPORTED_MEDIA_TYPE);
        };
        let body = match request_body::read(body, endpoint.limits.max_message_bytes(), endpoint.read_timeout).await {
            Ok(body) => body,
            Err(status) => return with_header(status, CONNECTION, "close"),
        };
        // In a task of its own, a method runs to its end though the client goes, and its panic ends nothing else.
        let task = tokio::spawn(async move { Exchange::new(&endpoint, request_format).answer(http, body).await });
        task.await.unwrap_or_else(|_| Exchange::new(&self.0, request_format).internal_error())
    }
}

impl<B: http_body::Body<Data: Send> + Send + 'static> tower_service::Service<http::Request<B>> for Server {
    type Response = HttpResponse;
    type Error = Infallible;
    type Future = Pin<Box<dyn Future<Output = Result<HttpResponse, Infallible>> + Send>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<B>) -> Self::Future {
        let server = self.clone();
        Box::pin(async move { Ok(server.respond(request).await) })
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("operations", &self.0.routes.len()).finish_non_exhaustive()
    }
}
