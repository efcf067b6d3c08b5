//! From an HTTP reply to a result.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use wsdl_messages::__internal::{
    DeviationExt, EnvelopeParts, FaultExt, PackageExt, ReadOptions, Record, Value, read_message, strictness_allows,
    strictness_for_empty_body,
};
use wsdl_messages::soap::{Attachment, ContentType, Fault, FaultDetail, MessageError, Package};
use wsdl_messages::{Deviation, DeviationKind, Fragment, OperationInfo, QName, Strictness, Unknown, XmlError};

use super::correlation_id::CorrelationId;
use super::http_reply::HttpReply;
use crate::error::{Error, ErrorKind};
use crate::hooks::interceptor::{IncomingReply, Interceptor};
use crate::http_head::HttpHead;
use wsdl_messages::__internal::Placeholder;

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
    /// Where it departs from the contract. A valid reply has none.
    pub deviations: Vec<Deviation>,
    /// The attributes and the `xsi:type` of a body that is a simple value, and so has no `unknown` of its own.
    pub unknown: Unknown,
}

impl<Body, Headers> Reply<Body, Headers> {
    /// The MIME part that a `swaRef` member's `cid:` URL names, or that has this `Content-Location`. `None` if several do.
    pub fn attachment(&self, href: &str) -> Option<&Attachment> {
        let mut named = self.attachments.iter().filter(|part| part.is_at(href));
        match (named.next(), named.next()) {
            (Some(part), None) => Some(part),
            _ => None,
        }
    }
}

impl<Body: fmt::Debug, Headers> fmt::Debug for Reply<Body, Headers> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reply").field("body", &self.body).finish_non_exhaustive()
    }
}

/// A reply with its types erased, so that a call is compiled once for all operations.
pub(crate) trait AnyReply: Any + Send {
    fn typed_parts(&mut self) -> (&mut dyn Value, &mut dyn Record);
    fn set_raw_parts(&mut self, envelope_parts: EnvelopeParts);
    fn deviations(&self) -> &[Deviation];
    fn set_http(&mut self, head: HttpHead);
}

impl<Body: Value + Send + 'static, Headers: Record + Send + 'static> AnyReply for Reply<Body, Headers> {
    fn typed_parts(&mut self) -> (&mut dyn Value, &mut dyn Record) {
        (&mut self.body, &mut self.headers)
    }

    fn set_raw_parts(&mut self, EnvelopeParts { headers, attachments, deviations, unknown, .. }: EnvelopeParts) {
        self.raw_headers = headers;
        self.attachments = attachments;
        self.deviations = deviations;
        self.unknown = unknown;
    }

    fn deviations(&self) -> &[Deviation] {
        &self.deviations
    }

    fn set_http(&mut self, head: HttpHead) {
        self.http = head;
    }
}

/// What a call needs of its operation's types.
#[derive(Clone, Copy)]
pub(crate) struct ReplyTypes {
    empty_reply: fn() -> Box<dyn AnyReply>,
    /// Why the declared detail cannot be read, and where it deviates.
    try_detail: fn(&Fault) -> (Option<XmlError>, Vec<Deviation>),
}

impl ReplyTypes {
    pub(crate) fn of<Body, Headers, Detail>() -> Self
    where
        Body: Value + Placeholder + Send + 'static,
        Headers: Record + Default + Send + 'static,
        Detail: FaultDetail,
    {
        Self { empty_reply: empty_reply::<Body, Headers>, try_detail: try_detail::<Detail> }
    }
}

fn empty_reply<Body, Headers>() -> Box<dyn AnyReply>
where
    Body: Value + Placeholder + Send + 'static,
    Headers: Record + Default + Send + 'static,
{
    Box::new(Reply::<Body, Headers> {
        body: Body::placeholder(),
        headers: Headers::default(),
        raw_headers: Vec::new(),
        attachments: Vec::new(),
        http: HttpHead::default(),
        deviations: Vec::new(),
        unknown: Unknown::default(),
    })
}

fn try_detail<Detail: FaultDetail>(fault: &Fault) -> (Option<XmlError>, Vec<Deviation>) {
    fault.detail_and_deviations::<Detail>().map(|(detail, deviations)| (detail.err(), deviations)).unwrap_or_default()
}

/// All that reading a reply needs, owned, so that it can move to another thread.
pub(crate) struct ReplyDecoder {
    pub(crate) operation: OperationInfo,
    pub(crate) types: ReplyTypes,
    pub(crate) correlation_id: Option<CorrelationId>,
    pub(crate) read_options: ReadOptions,
    pub(crate) interceptors: Option<Arc<[Box<dyn Interceptor>]>>,
}

impl ReplyDecoder {
    pub(crate) fn read(&self, http: &mut HttpReply) -> Result<Box<dyn AnyReply>, Error> {
        let result =
            http.decompress(self.read_options.limits.max_message_bytes()).and_then(|()| match &self.interceptors {
                None => self.decode(http, &[]),
                Some(interceptors) => {
                    self.intercepted(http, interceptors).and_then(|(http, understood)| self.decode(&http, &understood))
                }
            });
        let mut reply = result.map_err(|error| error.with_http(http.head.clone()).with_body(&http.body))?;
        reply.set_http(http.head.clone());
        Ok(reply)
    }

    /// Decodes the start of a reply, for the base64 splitter to see what takes its placeholder.
    pub(crate) fn try_decoding(&self, package: &Package) {
        // The answer to another request must not reach the download.
        if self.correlation_id.is_some()
            && read_message(package, None, &mut (), self.read_options)
                .is_ok_and(|envelope_parts| self.answers_another_request(&envelope_parts))
        {
            return;
        }
        let mut reply = (self.types.empty_reply)();
        let (body, headers) = reply.typed_parts();
        // What is still to come is missing, so an error says nothing.
        let _ =
            read_message(package, self.operation.response_path().map(|path| (body, path)), headers, self.read_options);
    }

    /// A copy, so that the reply as it came is what errors and `on_exchange` show.
    fn intercepted(
        &self,
        http: &HttpReply,
        interceptors: &[Box<dyn Interceptor>],
    ) -> Result<(HttpReply, Vec<QName>), Error> {
        let mut copy = http.clone();
        let mut reply = IncomingReply {
            operation: self.operation,
            body: copy.body,
            limits: self.read_options.limits,
            head: &mut copy.head,
            understood: Vec::new(),
        };
        for interceptor in interceptors.iter().rev() {
            interceptor.reply(&mut reply).map_err(Error::from_interceptor)?;
        }
        let understood = reply.understood;
        copy.body = reply.body;
        Ok((copy, understood))
    }

    fn decode(&self, http: &HttpReply, understood: &[QName]) -> Result<Box<dyn AnyReply>, Error> {
        let status = http.head.status();
        let is_success = http.head.is_success();
        let content_type = http.head.text("content-type");
        let not_soap = || {
            let essence = ContentType::parse(&content_type).essence().chars().take(100).collect();
            Error::new(ErrorKind::Http { status, content_type: essence })
        };
        let mut reply = (self.types.empty_reply)();
        if http.body.trim_ascii().is_empty() {
            return if is_success { self.without_body(reply, http) } else { Err(not_soap()) };
        }
        // The body is read before the status is looked at, as a fault can come with any status.
        let unreadable = |error: MessageError| match error {
            MessageError::NotSoap => not_soap(),
            error if is_success || status == 500 => Error::new(error.into()),
            _ => not_soap(),
        };
        let mut package = Package::parse_even_if_cut(&content_type, http.body.clone(), self.read_options.limits)
            .map_err(unreadable)?;
        if let Some((content_id, streamed)) = &http.streamed_part {
            package.mark_streamed(content_id, streamed);
        }
        if let Some(value) = &http.streamed {
            package.add_streamed(&value.href, value.content.clone());
        }
        let (body, headers) = reply.typed_parts();
        let body = if is_success { self.operation.response_path().map(|path| (body, path)) } else { None };
        let envelope_parts = read_message(&package, body, headers, self.read_options).map_err(|error| {
            // A reply to another request is likely of another operation too, and that is the cause.
            match read_message(&package, None, &mut (), self.read_options) {
                Ok(envelope_parts) if self.answers_another_request(&envelope_parts) => {
                    Error::new(ErrorKind::RequestIdMismatch)
                }
                _ => unreadable(error),
            }
        })?;
        match envelope_parts {
            EnvelopeParts { fault: None, .. } if !is_success => Err(not_soap()),
            envelope_parts if self.answers_another_request(&envelope_parts) => {
                Err(Error::new(ErrorKind::RequestIdMismatch))
            }
            EnvelopeParts { fault: Some(fault), mut deviations, .. } => {
                let (unreadable, in_detail) = (self.types.try_detail)(&fault);
                deviations.extend(in_detail);
                let remark = unreadable.map(|cause| format!("its detail cannot be read: {cause}"));
                Err(Error::new(ErrorKind::Fault(Box::new(fault))).with_remark(remark).with_deviations(deviations))
            }
            _ if http.streamed.as_ref().is_some_and(|value| !package.has_decoded(&value.href)) => {
                Err(Error::from_file(std::io::Error::other("what was downloaded is no binary member of the reply")))
            }
            mut envelope_parts => {
                let is_correlation_header = |name: &QName| {
                    self.correlation_id
                        .as_ref()
                        .is_some_and(|correlation_id| name.is(correlation_id.namespace, correlation_id.local))
                };
                envelope_parts
                    .note_headers_not_understood(
                        reply.typed_parts().1,
                        |name| understood.contains(name) || is_correlation_header(name),
                        self.read_options,
                    )
                    .map_err(unreadable)?;
                reply.set_raw_parts(envelope_parts);
                Ok(reply)
            }
        }
    }

    fn without_body(&self, mut reply: Box<dyn AnyReply>, http: &HttpReply) -> Result<Box<dyn AnyReply>, Error> {
        let Some(path) = self.operation.response_path() else { return Ok(reply) };
        // An empty body cannot repeat the request's ID.
        let needed = if self.answers_another_request(&EnvelopeParts::default()) {
            None
        } else {
            strictness_for_empty_body(reply.typed_parts().0, path)
        };
        let may_be_truncated = http.ends_at_close && http.head.status() == 200;
        match needed {
            Some(Strictness::Tolerant) | None if may_be_truncated => Err(Error::new(ErrorKind::Truncated)),
            Some(needed) if strictness_allows(self.read_options.strictness, needed) => {
                reply.set_raw_parts(EnvelopeParts {
                    deviations: vec![Deviation::new("", DeviationKind::NoBody)],
                    ..EnvelopeParts::default()
                });
                Ok(reply)
            }
            _ => Err(Error::new(ErrorKind::EmptyReply)
                .with_remark(needed.map(|level| format!("`Strictness::{level:?}` reads it")))),
        }
    }

    fn answers_another_request(&self, envelope_parts: &EnvelopeParts) -> bool {
        self.correlation_id.as_ref().is_some_and(|correlation_id| !correlation_id.matches(envelope_parts))
    }
}
