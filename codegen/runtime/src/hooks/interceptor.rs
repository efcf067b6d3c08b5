//! Interceptors: user code that may change each request and reply.

use std::fmt;

use bytes::Bytes;
use http::header::HeaderMap;
use wsdl_messages::__internal::{Charset, with_prefix};
use wsdl_messages::soap::Attachment;
use wsdl_messages::{Limits, OperationInfo, QName, SoapVersion, XmlError};

use super::exchange::redacted;
use crate::http_head::HttpHead;

/// Why an interceptor ends a call. Its text is printed with the call's error.
pub type InterceptorError = Box<dyn std::error::Error + Send + Sync>;

/// Sees each attempt of each call, and may change what goes out and what comes in.
///
/// Requests pass the interceptors in the order that they were installed, and replies in reverse. One
/// cannot send anything or change a status, so it cannot make a write go twice.
pub trait Interceptor: Send + Sync + 'static {
    /// Runs before anything is sent. An error ends the call, with nothing changed.
    fn request(&self, _request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        Ok(())
    }

    /// Runs before the reply is read, whatever its status. An error ends the call.
    fn reply(&self, _reply: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
        Ok(())
    }

    /// Whether [`reply`](Self::reply) must see a base64 value that a [`Download`](crate::Download) would take, which
    /// keeps that value in memory. If no interceptor must, an `xop:Include` stands for it in the body.
    fn needs_whole_reply(&self) -> bool {
        true
    }

    /// Whether [`request`](Self::request) may add a secret, such as a password or a signature. If so,
    /// [`with_endpoint`](crate::ClientExt::with_endpoint) refuses a URL of another origin.
    fn sends_secrets(&self) -> bool {
        true
    }
}

/// A request that is about to be sent. It holds all the call's data, so `Debug` redacts it.
#[non_exhaustive]
pub struct OutgoingRequest<'a> {
    /// What is being called.
    pub operation: OperationInfo,
    /// The version of the envelope.
    pub version: SoapVersion,
    /// The HTTP headers. The client adds the length.
    pub headers: &'a mut HeaderMap,
    /// The envelope, which is sent as UTF-8 unless [`set_charset`](Self::set_charset) says otherwise.
    /// A comment stands for an [`Upload`](crate::Upload) that goes as base64.
    pub envelope: String,
    /// The other MIME parts. In MTOM, the envelope has an `xop:Include` for each.
    pub attachments: &'a [Attachment],
    pub(crate) secrets: &'a mut Vec<String>,
    pub(crate) charset: Option<Charset>,
}

impl OutgoingRequest<'_> {
    /// Gives the elements of `namespace` this prefix, for a server that insists on one.
    ///
    /// With `""`, it becomes their default namespace. An element keeps its prefix if it declares another default, or has an
    /// `xsi:type` with no prefix. Do not use `""` where those elements hold an `xs:QName` that has no namespace, as it would gain one.
    pub fn set_prefix(&mut self, namespace: &str, prefix: &str) -> Result<(), XmlError> {
        self.envelope = with_prefix(&self.envelope, namespace, prefix)?;
        Ok(())
    }

    /// Sends the envelope in this charset, such as `ISO-8859-1`, `windows-1252`, `Shift_JIS` or `UTF-16`.
    ///
    /// It is converted after the last interceptor. A character that the charset lacks becomes a reference. In a name, a
    /// comment or a processing instruction, where XML allows none, the call fails with nothing sent.
    pub fn set_charset(&mut self, name: &str) -> Result<(), XmlError> {
        self.charset = Some(Charset::named(name)?);
        Ok(())
    }

    /// Redacts `secret` wherever it occurs in this attempt's [`Exchange`](crate::Exchange).
    pub fn hide(&mut self, secret: impl Into<String>) {
        self.secrets.push(secret.into());
    }

    /// The envelope with the secrets redacted that are known so far.
    pub fn masked_envelope(&self) -> String {
        String::from_utf8_lossy(&redacted(self.envelope.as_bytes(), self.secrets)).into_owned()
    }
}

/// A reply that is about to be read. It holds all the call's data, so `Debug` redacts it.
#[non_exhaustive]
pub struct IncomingReply<'a> {
    /// What was called.
    pub operation: OperationInfo,
    /// The whole body, decompressed. With attachments, it is a multipart message.
    pub body: Bytes,
    /// The client's bounds on a reply.
    pub limits: Limits,
    pub(crate) head: &'a mut HttpHead,
    pub(crate) understood: Vec<QName>,
}

impl IncomingReply<'_> {
    /// The HTTP status and headers.
    pub fn http(&self) -> &HttpHead {
        self.head
    }

    /// States that SOAP headers of this name are handled, so that their `mustUnderstand` is no deviation.
    pub fn understand(&mut self, namespace: &str, local: &str) {
        self.understood.push(QName::new(namespace, local));
    }

    /// The HTTP headers, of which `Content-Type` says how the body is read.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.head.headers_mut()
    }
}

impl fmt::Debug for OutgoingRequest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutgoingRequest").field("operation", &self.operation.name()).finish_non_exhaustive()
    }
}

impl fmt::Debug for IncomingReply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IncomingReply").field("operation", &self.operation.name()).finish_non_exhaustive()
    }
}
