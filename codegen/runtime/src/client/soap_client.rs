//! The client as its users hold it: typed calls, and copies with headers of their own.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use http::header::{HeaderName, HeaderValue};
use tracing::field::Empty;
use tracing::{Instrument, Span};
use wsdl_messages::__internal::{
    Document, OperationInfoExt, Path, Record, Value, WriteOptions, attachments_document, write_message,
};
use wsdl_messages::edition2::Operation;
use wsdl_messages::{Attachment, Deviation, Fragment, OperationInfo, SoapHeaders};

use crate::call::attempt::{Call, MakeHeaders};
use crate::call::attempt_headers::AttemptHeaders;
use crate::call::config::{ClientConfig, RequestExtras};
use crate::call::reply::{AnyReply, Reply, ReplyTypes};
use crate::error::{Error, ErrorKind};
use crate::streaming::download::Download;
use crate::streaming::sink::Sink;

pub(crate) type Boxed<'a, T> = std::pin::Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;

/// A client for one endpoint. Clones are cheap, and share connections.
#[derive(Clone)]
pub struct Client {
    pub(super) config: Arc<ClientConfig>,
    pub(super) extras: Arc<RequestExtras>,
}

impl Client {
    pub(crate) fn new(config: ClientConfig) -> Self {
        Self { config: Arc::new(config), extras: Arc::default() }
    }

    fn with_sink(&self, sink: Arc<Sink>) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extras).sink = Some(sink);
        copy
    }

    /// A copy that adds this raw SOAP header to each request, on the same connections.
    #[must_use]
    pub fn with_soap_header(&self, header: Fragment) -> Self {
        let mut copy = self.clone();
        let extras = Arc::make_mut(&mut copy.extras);
        extras.typed.remove(header.name());
        extras.soap.push(header);
        copy
    }

    pub(super) fn with_default_headers(&self, headers: Arc<dyn SoapHeaders>) -> Self {
        let mut copy = self.clone();
        let RequestExtras { typed, soap, .. } = Arc::make_mut(&mut copy.extras);
        typed.set(headers);
        soap.retain(|raw| !typed.contains(raw.name()));
        copy
    }

    /// A copy that sends these MIME parts with each request, for a `swaRef` member to hold their [`href`](Attachment::href)s.
    pub fn with_attachments(&self, attachments: &[Attachment]) -> Result<Self, Error> {
        let attached = attachments_document(attachments).ok_or_else(|| {
            Error::invalid_config("an attachment has no ID, or its ID or type is not printable ASCII")
        })?;
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extras).attached = attached;
        Ok(copy)
    }

    /// A copy that adds this HTTP header to each request, on the same connections.
    pub fn with_http_header(&self, name: &str, value: &str) -> Result<Self, Error> {
        let name =
            HeaderName::try_from(name).map_err(|_| Error::invalid_config("that is not the name of an HTTP header"))?;
        if matches!(name.as_str(), "content-type" | "content-length" | "transfer-encoding") {
            return Err(Error::invalid_config(format!("the client sets the HTTP header {name} itself")));
        }
        let invalid = |_| Error::invalid_config(format!("the value of the HTTP header {name} has a control character"));
        let mut value = HeaderValue::try_from(value).map_err(invalid)?;
        value.set_sensitive(true);
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.extras).http.insert(name, value);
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
        self.validate_headers(headers).map_err(|error| error.with_operation(O::INFO.name()))?;
        let written = || self.extras.typed.write_after(headers, self.write_options(O::INFO)).map(AttemptHeaders::new);
        self.call_typed::<O>(request, &written).await
    }

    /// Sends `body` as it is, and takes any result. An interceptor or `on_exchange` has to read that.
    pub(crate) async fn call_raw(&self, info: OperationInfo, body: &[Fragment]) -> Result<(), Error> {
        let make_headers = &|| Ok(AttemptHeaders::new(Document::default()));
        let types = ReplyTypes::of::<(), (), ()>();
        let call = Call {
            config: &self.config,
            extras: &self.extras,
            info,
            body: Document::of_fragments(body),
            make_headers,
            types,
        };
        call.run().await.map(drop).map_err(|error| error.with_operation(info.name()).with_url(&self.config.endpoint))
    }

    /// Another name for [`call_with_attempt_headers`](Self::call_with_attempt_headers).
    pub async fn call_stamped<O: Operation>(
        &self,
        request: &O::Request,
        make_headers: impl Fn() -> AttemptHeaders<O::RequestHeaders> + Sync,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        self.call_with_attempt_headers::<O>(request, make_headers).await
    }

    /// Calls the operation `O`, with fresh headers from `make_headers` for each attempt.
    pub async fn call_with_attempt_headers<O: Operation>(
        &self,
        request: &O::Request,
        make_headers: impl Fn() -> AttemptHeaders<O::RequestHeaders> + Sync,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let written = || {
            let AttemptHeaders { headers, correlation_id, secrets } = make_headers();
            Ok(AttemptHeaders {
                headers: self.extras.typed.write_after(&headers, self.write_options(O::INFO))?,
                correlation_id,
                secrets,
            })
        };
        self.call_typed::<O>(request, &written).await
    }

    async fn call_typed<O: Operation>(
        &self,
        request: &O::Request,
        make_headers: MakeHeaders<'_>,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let types = ReplyTypes::of::<O::Response, O::ResponseHeaders, O::Fault>();
        let reply: Box<dyn Any + Send> = self.call_erased(O::INFO, request, make_headers, types).await?;
        reply
            .downcast()
            .map(|reply| *reply)
            .map_err(|_| Error::invalid_config("the reply has another type than was asked for"))
    }

    /// Boxed, so that each generated method stays a small future that is quick to compile.
    fn call_erased<'a>(
        &'a self,
        info: OperationInfo,
        request: &'a (dyn Value + Sync),
        make_headers: MakeHeaders<'a>,
        types: ReplyTypes,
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
                Ok(body) => {
                    Call { config: &self.config, extras: &self.extras, info, body, make_headers, types }.run().await
                }
                Err(error) => Err(error),
            };
            self.report(info, result.as_ref().map_or_else(Error::deviations, |reply| reply.deviations()));
            Span::current().record("elapsed_ms", started.elapsed().as_secs_f64() * 1000.0);
            tracing::debug!(succeeded = result.is_ok(), "call finished");
            result.map_err(|error| error.with_operation(info.name()).with_url(&self.config.endpoint))
        };
        Box::pin(call.instrument(span))
    }

    fn write_options(&self, info: OperationInfo) -> WriteOptions {
        WriteOptions { is_for_dotnet: self.config.port.is_dotnet(), ..info.write_options(self.config.port.version()) }
    }

    fn write(&self, info: OperationInfo, request: &dyn Value) -> Result<Document, Error> {
        self.validate(request, info.request_path())?;
        write_message(request, info.request_path(), WriteOptions { may_stream: true, ..self.write_options(info) })
            .map_err(|error| Error::new(ErrorKind::Encode(error)))
    }

    fn validate_headers(&self, own: &(impl Value + Record)) -> Result<(), Error> {
        self.validate(own, &[])?;
        self.extras.typed.values(own).try_for_each(|(header, path)| self.validate(header, path))
    }

    #[cfg(feature = "validate")]
    fn validate(&self, value: &dyn Value, path: Path) -> Result<(), Error> {
        let checked =
            if self.config.validates_requests { wsdl_messages::__internal::validate_at(value, path) } else { Ok(()) };
        checked.map_err(|violations| Error::new(ErrorKind::Invalid(violations)))
    }

    #[cfg(not(feature = "validate"))]
    fn validate(&self, _: &dyn Value, _: Path) -> Result<(), Error> {
        Ok(())
    }

    fn report(&self, info: OperationInfo, deviations: &[Deviation]) {
        if let [first, ..] = deviations {
            tracing::warn!(operation = info.name(), count = deviations.len(), %first, "the reply departs from the contract");
            if let Some(hook) = &self.config.on_deviations {
                hook(info.name(), deviations);
            }
        }
    }
}

impl<Output: Send + 'static> Download<Output> {
    /// A copy of a generated client, or of a [`Client`], whose reply's binary value comes here.
    pub fn through<C: AsRef<Client> + From<Client>>(&self, client: &C) -> C {
        client.as_ref().with_sink(Arc::clone(&self.sink)).into()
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
        let origin = self.config.endpoint.origin().ascii_serialization();
        f.debug_struct("Client").field("origin", &origin).finish_non_exhaustive()
    }
}
