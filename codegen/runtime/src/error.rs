//! Why a call failed.

use std::any::Any;
use std::fmt;
use std::time::Duration;

use bytes::Bytes;
use url::Url;
use wsdl_messages::Deviation;
use wsdl_messages::soap::{Fault, FaultDetail, MessageError};
use wsdl_messages::xml::{XmlError, XmlErrorKind};

use crate::http_head::HttpHead;

pub(crate) type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// How much of a reply is kept for diagnosis.
const KEPT_BODY: usize = 64 << 10;

/// The cause of an [`Error`].
#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The client's settings are wrong, in the way described. Nothing was sent.
    Config(String),
    /// The request cannot be written as XML. Nothing was sent.
    Encode(XmlError),
    /// No connection could be made.
    Connect,
    /// The connection failed before a reply began.
    Transport,
    /// The call took too long.
    Timeout,
    /// The reply stops before its end.
    Truncated,
    /// The server answered with a SOAP fault.
    Fault(Box<Fault>),
    /// The reply is not a SOAP result: an error status, a redirect, or a web page.
    #[non_exhaustive]
    Http {
        /// The HTTP status.
        status: u16,
        /// The reply's media type, empty if it has none.
        content_type: String,
    },
    /// The reply has a success status and no body.
    EmptyReply,
    /// The reply passes one of the [`Limits`](crate::Limits), as described.
    Limit(String),
    /// The reply's compression or MIME framing is damaged, in the way described.
    Framing(String),
    /// The reply's XML is damaged, or does not fit the contract.
    Decode(XmlError),
    /// The reply names another request, or none, so it is not used.
    RequestIdMismatch,
    /// An [`Interceptor`](crate::Interceptor) ended the call. Its error is the `source`.
    Interceptor,
    /// A bearer token could not be renewed, so nothing was sent. The `source` says why.
    Renewal,
    /// An upload cannot be read, or a download cannot be written. The `source` is the I/O error.
    File,
    /// The request breaks the contract's facets or counts. Nothing was sent.
    #[cfg(feature = "validate")]
    Invalid(wsdl_messages::Violations),
}

/// A failed call. Its `Display` and `Debug` hold no value or secret, the server's fault text aside.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    operation: Option<&'static str>,
    request_id: Option<String>,
    http: Option<HttpHead>,
    /// What else the reader should know: where the request went, or the way forward.
    remark: Option<String>,
    deviations: Vec<Deviation>,
    is_outcome_unknown: bool,
    body: Option<Bytes>,
    payload: Option<Box<dyn Any + Send + Sync>>,
    source: Option<BoxError>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self(Box::new(Details {
            kind,
            operation: None,
            request_id: None,
            http: None,
            remark: None,
            deviations: Vec::new(),
            is_outcome_unknown: false,
            body: None,
            payload: None,
            source: None,
        }))
    }

    pub(crate) fn invalid_config(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Config(message.into()))
    }

    #[must_use]
    pub(crate) fn with_operation(mut self, operation: &'static str) -> Self {
        self.0.operation = Some(operation);
        self
    }

    /// Lets a client of your own hand something back with the error. It is redacted.
    #[must_use]
    pub(crate) fn with_payload(mut self, value: impl Any + Send + Sync) -> Self {
        self.0.payload = Some(Box::new(value));
        self
    }

    pub(crate) fn payload<T: Any>(&self) -> Option<&T> {
        self.0.payload.as_ref()?.downcast_ref()
    }

    pub(crate) fn into_payload<T: Any>(self) -> Option<T> {
        self.0.payload?.downcast().ok().map(|value| *value)
    }

    /// A failure of reqwest's, before the reply's body.
    pub(crate) fn from_reqwest(error: reqwest::Error) -> Self {
        let kind = match &error {
            error if error.is_connect() => ErrorKind::Connect,
            error if error.is_timeout() => ErrorKind::Timeout,
            _ => ErrorKind::Transport,
        };
        Self::new(kind).caused_by(error)
    }

    fn with_source(kind: ErrorKind, source: BoxError) -> Self {
        let mut error = Self::new(kind);
        error.0.source = Some(source);
        error
    }

    pub(crate) fn from_interceptor(error: BoxError) -> Self {
        Self::with_source(ErrorKind::Interceptor, error)
    }

    pub(crate) fn from_renewal(error: BoxError) -> Self {
        Self::with_source(ErrorKind::Renewal, error)
    }

    /// A failure of a custom transport's. If that wraps reqwest, the URL is left out as elsewhere.
    pub(crate) fn from_service(kind: ErrorKind, error: BoxError) -> Self {
        match error.downcast::<reqwest::Error>() {
            Ok(error) => Self::new(kind).caused_by(*error),
            Err(error) => Self::with_source(kind, error),
        }
    }

    pub(crate) fn from_file(error: std::io::Error) -> Self {
        Self::with_source(ErrorKind::File, Box::new(error))
    }

    /// Says where the request went, if that may be what is wrong. A query can hold a key, so it is left out.
    #[must_use]
    pub(crate) fn with_url(mut self, url: &Url) -> Self {
        let may_be_wrong_url = matches!(
            self.0.kind,
            ErrorKind::Connect | ErrorKind::Transport | ErrorKind::Http { status: 200..400 | 404 | 405, .. }
        );
        let place = |url: &Url| format!("{}{}", url.origin().ascii_serialization(), url.path());
        let target = self.http().and_then(|head| url.join(head.header("location")?).ok());
        let location = match target {
            _ if !may_be_wrong_url => None,
            Some(target) => Some(format!("{} points to {:.300}", place(url), place(&target))),
            None => Some(format!("at {}", place(url))),
        };
        self.0.remark = self.0.remark.take().or(location).or_else(|| self.http()?.describe_challenge());
        self
    }

    /// Whether the cause is transient, whatever the outcome of the request.
    pub(crate) fn has_transient_cause(&self) -> bool {
        matches!(self.0.kind, ErrorKind::Connect | ErrorKind::Transport | ErrorKind::Truncated)
            || matches!(self.status(), Some(408 | 429 | 502..=504))
    }

    /// Whether the same call is worth making later, and safe to: the network or the server failed
    /// for the moment, and the outcome is not unknown.
    pub fn is_transient(&self) -> bool {
        (self.has_transient_cause() || matches!(self.0.kind, ErrorKind::Timeout)) && !self.0.is_outcome_unknown
    }

    pub(crate) fn caused_by(mut self, error: reqwest::Error) -> Self {
        self.0.source = Some(Box::new(error.without_url()));
        self
    }

    pub(crate) fn with_remark(mut self, remark: Option<String>) -> Self {
        self.0.remark = remark;
        self
    }

    pub(crate) fn with_deviations(mut self, deviations: Vec<Deviation>) -> Self {
        self.0.deviations = deviations;
        self
    }

    pub(crate) fn with_request_id(mut self, request_id: Option<&str>) -> Self {
        self.0.request_id = request_id.map(str::to_owned);
        self
    }

    pub(crate) fn with_http(mut self, head: HttpHead) -> Self {
        self.0.http = Some(head);
        self
    }

    pub(crate) fn with_body(mut self, body: &[u8]) -> Self {
        self.0.body = Some(Bytes::copy_from_slice(&body[..body.len().min(KEPT_BODY)]));
        self
    }

    pub(crate) fn with_unknown_outcome(mut self, is_unknown: bool) -> Self {
        self.0.is_outcome_unknown = is_unknown;
        self
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The operation's name. `None` for an error in building a client.
    pub fn operation(&self) -> Option<&'static str> {
        self.0.operation
    }

    /// The ID of the last attempt, where requests have one.
    pub fn request_id(&self) -> Option<&str> {
        self.0.request_id.as_deref()
    }

    /// The HTTP status, if a reply began.
    pub fn status(&self) -> Option<u16> {
        self.http().map(HttpHead::status)
    }

    /// The HTTP status and headers, if a reply began.
    pub fn http(&self) -> Option<&HttpHead> {
        self.0.http.as_ref()
    }

    /// The wait that the reply's `Retry-After` asked for.
    pub fn retry_after(&self) -> Option<Duration> {
        self.http()?.retry_after()
    }

    /// The SOAP fault, if that is the cause.
    pub fn fault(&self) -> Option<&Fault> {
        match &self.0.kind {
            ErrorKind::Fault(fault) => Some(fault),
            _ => None,
        }
    }

    /// The fault's typed detail. `D` is the operation's `Fault` type.
    pub fn fault_detail<D: FaultDetail>(&self) -> Option<D> {
        self.fault()?.detail()
    }

    /// As [`fault_detail`](Self::fault_detail), but a detail that is there and cannot be read gives the reason.
    pub fn try_fault_detail<D: FaultDetail>(&self) -> Option<Result<D, XmlError>> {
        self.fault()?.try_detail()
    }

    /// Where a fault departs from the contract.
    pub fn deviations(&self) -> &[Deviation] {
        &self.0.deviations
    }

    /// Whether the call may have changed data on the server. If so, check before sending it again.
    pub fn is_outcome_unknown(&self) -> bool {
        self.0.is_outcome_unknown
    }

    /// The first 64 KiB of the reply, for diagnosis. It may hold personal data: do not log it.
    pub fn reply_body(&self) -> Option<&[u8]> {
        self.0.body.as_deref()
    }
}

/// A failure of reqwest's, in the reply's body.
pub(crate) fn body_error(error: reqwest::Error) -> Error {
    Error::new(if error.is_timeout() { ErrorKind::Timeout } else { ErrorKind::Truncated }).caused_by(error)
}

impl From<MessageError> for ErrorKind {
    fn from(error: MessageError) -> Self {
        match error {
            MessageError::Truncated => Self::Truncated,
            MessageError::TooLarge { .. } | MessageError::TooManyParts { .. } => Self::Limit(error.to_string()),
            MessageError::Xml(error) if error.kind() == XmlErrorKind::Limit => Self::Limit(error.to_string()),
            MessageError::Xml(error) => Self::Decode(error),
            _ => Self::Framing(error.to_string()),
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Config(message) => f.write_str(message),
            Self::Encode(error) => write!(f, "the request cannot be written: {error}"),
            Self::Connect => f.write_str("cannot connect"),
            Self::Transport => f.write_str("the connection failed before a reply came"),
            Self::Timeout => f.write_str("the call timed out"),
            Self::Truncated => f.write_str("the reply was cut short"),
            Self::Fault(fault) => fault.fmt(f),
            Self::Http { status: status @ (200..300 | 500), content_type } if content_type == "application/dime" => {
                write!(
                    f,
                    "HTTP {status} ({content_type}): the reply is DIME, which is not supported; ask the service for MIME attachments or base64"
                )
            }
            Self::Http { status, content_type } => {
                let content_type = if content_type.is_empty() { "no content type" } else { content_type };
                write!(f, "HTTP {status} ({content_type}): {}", explain_status(*status))
            }
            Self::Interceptor => f.write_str("an interceptor ended the call"),
            Self::Renewal => f.write_str("the token cannot be renewed"),
            Self::File => f.write_str("the upload or download failed"),
            #[cfg(feature = "validate")]
            Self::Invalid(violations) => write!(f, "the request is not valid: {violations}"),
            Self::EmptyReply => f.write_str("the reply is empty"),
            Self::Limit(message) | Self::Framing(message) => write!(f, "the reply is refused: {message}"),
            Self::Decode(error) => write!(f, "the reply cannot be read: {error}"),
            Self::RequestIdMismatch => f.write_str("the reply does not carry this request's ID, so it is not used"),
        }
    }
}

fn explain_status(status: u16) -> &'static str {
    match status {
        200..300 => "the reply is not SOAP; check the endpoint, and whether a proxy or a sign-in page answered",
        300..400 => "the server redirects, which is never followed; check the endpoint",
        400 => "the server could not read the request",
        401 | 403 | 407 => "the server or a proxy refused access",
        404 | 405 => "there is no SOAP service at this endpoint",
        413 => "the request is too large for the server; send less at a time",
        415 => "the server does not take this content type; check the MTOM setting and the SOAP version",
        429 => "the server asks for fewer requests",
        502..=504 => "the service is unavailable",
        _ => "the server answered with no SOAP fault",
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(operation) = self.0.operation {
            write!(f, "{operation} failed")?;
            if let Some(request_id) = &self.0.request_id {
                write!(f, " (request {request_id})")?;
            }
            f.write_str(": ")?;
        }
        match (&self.0.kind, &self.0.source) {
            (ErrorKind::Interceptor | ErrorKind::File, Some(cause)) => write!(f, "{}: {cause}", self.0.kind)?,
            (kind, _) => kind.fmt(f)?,
        }
        if let Some(remark) = &self.0.remark {
            write!(f, " ({remark})")?;
        }
        if self.0.is_outcome_unknown {
            f.write_str("; the outcome is unknown, as the server may have processed the request")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_with_causes(self, f)
    }
}

/// An error's `Debug`, which is what a `main` that returns it prints: its text, and what led to it.
pub fn write_with_causes(error: &dyn std::error::Error, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut text = error.to_string();
    for cause in std::iter::successors(error.source(), |cause| cause.source()).map(ToString::to_string) {
        if !text.contains(&cause) {
            text.extend(["\n  caused by: ", &cause]);
        }
    }
    f.write_str(&text)
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
