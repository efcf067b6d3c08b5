//! The client as its users hold it: typed calls, and copies with headers of their own.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use reqwest::header::{HeaderName, HeaderValue};
use tracing::field::Empty;
use tracing::{Instrument, Span};

use crate::attempt::{Call, Stamper};
use crate::error::{Error, ErrorKind};
use crate::reply::{AnyReply, Reply, Types};
use crate::shared::{Extras, Shared};
use crate::sink::Sink;
use crate::stamp::Stamp;
use wsdl_messages::codec::{Path, Value, Writing, write_message};
use wsdl_messages::soap::wire::{only_attachments, write_headers};
use wsdl_messages::xml::Document;
use wsdl_messages::{Attachment, Deviation, Fragment, Operation, OperationInfo};

type Boxed<'a, T> = std::pin::Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// A client for one endpoint. Clones are cheap, and share connections.
#[derive(Clone)]
pub struct Client {
    shared: Arc<Shared>,
    extra: Arc<Extras>,
}

impl Client {
    pub(crate) fn new(shared: Shared) -> Self {
        Self { shared: Arc::new(shared), extra: Arc::default() }
    }

    pub(crate) fn with_sink(&self, sink: Arc<Sink>) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extra).sink = Some(sink);
        copy
    }

    /// A copy that adds this raw SOAP header to each request, on the same connections.
    #[must_use]
    pub fn with_soap_header(&self, header: Fragment) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extra).soap.push(header);
        copy
    }

    /// A copy that sends these MIME parts with each request, for a `swaRef` member to hold their [`href`](Attachment::href)s.
    pub fn with_attachments(&self, attachments: &[Attachment]) -> Result<Self, Error> {
        let attached = only_attachments(attachments)
            .ok_or_else(|| Error::config("an attachment has no ID, or its ID or type is not printable ASCII"))?;
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extra).attached = attached;
        Ok(copy)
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

impl Client {
    /// Calls the operation `O`.
    pub async fn call<O: Operation>(
        &self,
        request: &O::Request,
        headers: &O::RequestHeaders,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        self.validate(headers, &[]).map_err(|error| error.in_operation(O::INFO.name()))?;
        self.call_typed::<O>(request, &|| write_headers(headers, self.writing(O::INFO)).map(Stamp::new)).await
    }

    /// What a generated method does if the reply has no headers. It is boxed so that the compiler
    /// has a plain type to check in each of them.
    #[doc(hidden)]
    pub fn call_for_body<'a, O: Operation>(
        &'a self,
        request: &'a O::Request,
        headers: &'a O::RequestHeaders,
    ) -> Boxed<'a, O::Response> {
        Box::pin(async move { Ok(self.call::<O>(request, headers).await?.body) })
    }

    /// Sends `body` as it is, and takes any result. An interceptor or `on_exchange` has to read that.
    #[doc(hidden)]
    pub async fn call_raw(&self, info: OperationInfo, body: &[Fragment]) -> Result<(), Error> {
        let (stamp, types) = (&|| Ok(Stamp::new(Document::default())), Types::of::<(), (), ()>());
        let call =
            Call { shared: &self.shared, extra: &self.extra, info, body: Document::of_fragments(body), stamp, types };
        call.run().await.map(drop).map_err(|error| error.in_operation(info.name()).at(&self.shared.endpoint))
    }

    /// Calls the operation `O`, with fresh headers from `stamp` for each attempt.
    pub async fn call_stamped<O: Operation>(
        &self,
        request: &O::Request,
        stamp: impl Fn() -> Stamp<O::RequestHeaders> + Sync,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let written = || {
            let Stamp { headers, echo, secrets } = stamp();
            Ok(Stamp { headers: write_headers(&headers, self.writing(O::INFO))?, echo, secrets })
        };
        self.call_typed::<O>(request, &written).await
    }

    async fn call_typed<O: Operation>(
        &self,
        request: &O::Request,
        stamp: Stamper<'_>,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let types = Types::of::<O::Response, O::ResponseHeaders, O::Fault>();
        let reply: Box<dyn Any + Send> = self.call_erased(O::INFO, request, stamp, types).await?;
        reply.downcast().map(|reply| *reply).map_err(|_| Error::config("the reply has another type than was asked for"))
    }

    /// Boxed, so that each generated method stays a small future that is quick to compile.
    fn call_erased<'a>(
        &'a self,
        info: OperationInfo,
        request: &'a (dyn Value + Sync),
        stamp: Stamper<'a>,
        types: Types,
    ) -> Boxed<'a, Box<dyn AnyReply>> {
        let span = tracing::info_span!(
            "soap_call",
            operation = info.name(),
            request_id = Empty,
            status = Empty,
            request_bytes = Empty,
            reply_bytes = Empty,
            attempts = Empty,
            elapsed_ms = Empty,
        );
        let call = async move {
            let started = Instant::now();
            let result = match self.write(info, request) {
                Ok(body) => Call { shared: &self.shared, extra: &self.extra, info, body, stamp, types }.run().await,
                Err(error) => Err(error),
            };
            self.report(info, result.as_ref().map_or_else(Error::deviations, |reply| reply.deviations()));
            Span::current().record("elapsed_ms", started.elapsed().as_secs_f64() * 1000.0);
            tracing::debug!(succeeded = result.is_ok(), "call finished");
            result.map_err(|error| error.in_operation(info.name()).at(&self.shared.endpoint))
        };
        Box::pin(call.instrument(span))
    }

    fn writing(&self, info: OperationInfo) -> Writing {
        Writing { is_for_dotnet: self.shared.port.is_dotnet(), ..info.writing(self.shared.port.version()) }
    }

    fn write(&self, info: OperationInfo, request: &dyn Value) -> Result<Document, Error> {
        self.validate(request, info.request_path())?;
        write_message(request, info.request_path(), Writing { may_stream: true, ..self.writing(info) })
            .map_err(|error| Error::new(ErrorKind::Encode(error)))
    }

    #[cfg(feature = "validate")]
    fn validate(&self, value: &dyn Value, path: Path) -> Result<(), Error> {
        let checked = if self.shared.validates_requests { wsdl_messages::validate_at(value, path) } else { Ok(()) };
        checked.map_err(|violations| Error::new(ErrorKind::Invalid(violations)))
    }

    #[cfg(not(feature = "validate"))]
    fn validate(&self, _: &dyn Value, _: Path) -> Result<(), Error> {
        Ok(())
    }

    fn report(&self, info: OperationInfo, deviations: &[Deviation]) {
        if let [first, ..] = deviations {
            tracing::warn!(operation = info.name(), count = deviations.len(), %first, "the reply departs from the contract");
            self.shared.on_deviations.iter().for_each(|hook| hook(info.name(), deviations));
        }
    }
}

impl AsRef<Self> for Client {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A path or a query may hold a key.
        let origin = self.shared.endpoint.origin().ascii_serialization();
        f.debug_struct("Client").field("origin", &origin).finish_non_exhaustive()
    }
}
