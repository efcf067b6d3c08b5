//! From an HTTP reply to a result.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::echo::Echo;
use crate::error::{Error, ErrorKind};
use crate::head::HttpHead;
use crate::http::HttpReply;
use crate::interceptor::{IncomingReply, Interceptor};
use wsdl_messages::codec::{Record, Value};
use wsdl_messages::soap::wire::{Opened, open};
use wsdl_messages::soap::{Attachment, ContentType, MessageError, Package, Strictness};
use wsdl_messages::{Fragment, Limits, OperationInfo};

/// A successful reply, with all that came with its body.
#[non_exhaustive]
pub struct Reply<Body, Headers> {
    /// The content of `Body`.
    pub body: Body,
    /// The headers that the contract declares.
    pub headers: Headers,
    /// Every SOAP header, declared or not.
    pub raw_headers: Vec<Fragment>,
    /// Every MIME part but the envelope. Those that MTOM refers to are in `body` too.
    pub attachments: Vec<Attachment>,
    /// The HTTP status and headers.
    pub http: HttpHead,
}

impl<Body: fmt::Debug, Headers> fmt::Debug for Reply<Body, Headers> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").field("body", &self.body).finish_non_exhaustive()
    }
}

/// A reply with its types erased, so that a call is compiled once for all operations.
pub(crate) trait AnyReply: Any + Send {
    fn typed_parts(&mut self) -> (&mut dyn Value, &mut dyn Record);
    fn set_raw_parts(&mut self, raw_headers: Vec<Fragment>, attachments: Vec<Attachment>);
    fn set_http(&mut self, head: HttpHead);
}

impl<Body: Value + Send + 'static, Headers: Record + Send + 'static> AnyReply for Reply<Body, Headers> {
    fn typed_parts(&mut self) -> (&mut dyn Value, &mut dyn Record) {
        (&mut self.body, &mut self.headers)
    }

    fn set_raw_parts(&mut self, raw_headers: Vec<Fragment>, attachments: Vec<Attachment>) {
        (self.raw_headers, self.attachments) = (raw_headers, attachments);
    }

    fn set_http(&mut self, head: HttpHead) {
        self.http = head;
    }
}

pub(crate) fn empty_reply<Body, Headers>() -> Box<dyn AnyReply>
where
    Body: Value + Default + Send + 'static,
    Headers: Record + Default + Send + 'static,
{
    let (body, headers, http) = (Body::default(), Headers::default(), HttpHead::default());
    Box::new(Reply { body, headers, raw_headers: Vec::new(), attachments: Vec::new(), http })
}

/// All that reading a reply needs, owned, so that it can move to another thread.
pub(crate) struct Expectation {
    pub(crate) operation: OperationInfo,
    pub(crate) empty_reply: fn() -> Box<dyn AnyReply>,
    pub(crate) echo: Option<Echo>,
    pub(crate) limits: Limits,
    pub(crate) interceptors: Option<Arc<[Box<dyn Interceptor>]>>,
}

impl Expectation {
    pub(crate) fn read(&self, http: &mut HttpReply) -> Result<Box<dyn AnyReply>, Error> {
        let result = http.decompress(self.limits.max_message_bytes()).and_then(|()| match &self.interceptors {
            None => self.decode(http).map_err(Error::new),
            Some(interceptors) => self.decode(&self.intercepted(http, interceptors)?).map_err(Error::new),
        });
        let mut reply = result.map_err(|error| error.with_http(http.head.clone()).with_body(&http.body))?;
        reply.set_http(http.head.clone());
        Ok(reply)
    }

    /// A copy, so that the reply as it came is what errors and `on_exchange` show.
    fn intercepted(&self, http: &HttpReply, interceptors: &[Box<dyn Interceptor>]) -> Result<HttpReply, Error> {
        let mut copy = http.clone();
        let mut reply = IncomingReply { operation: self.operation, body: copy.body, head: &mut copy.head };
        interceptors.iter().rev().try_for_each(|it| it.reply(&mut reply)).map_err(Error::from_interceptor)?;
        copy.body = reply.body;
        Ok(copy)
    }

    fn decode(&self, http: &HttpReply) -> Result<Box<dyn AnyReply>, ErrorKind> {
        let (status, is_success, content_type) =
            (http.head.status(), http.head.is_success(), http.head.text("content-type"));
        let not_soap = || {
            let essence = ContentType::parse(&content_type).essence().chars().take(100).collect();
            ErrorKind::Http { status, content_type: essence }
        };
        let mut reply = (self.empty_reply)();
        if http.body.trim_ascii().is_empty() {
            return match (is_success, self.operation.response_path()) {
                (true, None) => Ok(reply),
                (true, Some(_)) if http.ends_at_close && status == 200 => Err(ErrorKind::Truncated),
                (true, Some(_)) => Err(ErrorKind::EmptyReply),
                (false, _) => Err(not_soap()),
            };
        }
        // The body is read before the status is judged, as a fault can come with any status.
        let unreadable = |error: MessageError| match error {
            MessageError::NotSoap => not_soap(),
            error if is_success || status == 500 => error.into(),
            _ => not_soap(),
        };
        let mut package =
            Package::parse_even_if_cut(&content_type, http.body.clone(), self.limits).map_err(unreadable)?;
        http.diverted.iter().for_each(|(content_id, external)| package.mark_external(content_id, external));
        let (body, headers) = reply.typed_parts();
        let body = self.operation.response_path().filter(|_| is_success).map(|path| (body, path));
        let opened = open(&package, body, headers, self.limits, Strictness::Lenient).map_err(|error| {
            // A reply to another request is likely of another operation too, and that is the cause.
            let headers_only = open(&package, None, &mut (), self.limits, Strictness::Lenient);
            match headers_only {
                Ok(opened) if self.is_for_another(&opened) => ErrorKind::RequestIdMismatch,
                _ => unreadable(error),
            }
        })?;
        match opened {
            Opened { fault: None, .. } if !is_success => Err(not_soap()),
            opened if self.is_for_another(&opened) => Err(ErrorKind::RequestIdMismatch),
            Opened { fault: Some(fault), .. } => Err(ErrorKind::Fault(Box::new(fault))),
            Opened { headers, .. } => {
                reply.set_raw_parts(headers, package.attachments().to_vec());
                Ok(reply)
            }
        }
    }

    fn is_for_another(&self, opened: &Opened) -> bool {
        self.echo.as_ref().is_some_and(|echo| !echo.is_in(opened))
    }
}
