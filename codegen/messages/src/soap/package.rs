//! An HTTP body as its XML document and its attachments.

use std::fmt;

use bytes::Bytes;

use super::error::MessageError;
use crate::limits::Limits;
use crate::mime::{Attachment, ContentType, Related};
use crate::xml::Streamed;

/// An HTTP body, unpacked by its own `Content-Type`: plain XML, MTOM, or SOAP with Attachments.
pub struct Package {
    pub(super) parts: Related,
    pub(super) size: usize,
}

impl Package {
    /// Unpacks a body. Parts share its memory.
    pub fn parse(content_type: &str, body: Bytes, limits: Limits) -> Result<Self, MessageError> {
        Some(Self::parse_even_if_cut(content_type, body, limits)?)
            .filter(|it| it.parts.is_whole)
            .ok_or(MessageError::Truncated)
    }

    /// A fault can be read from a message that lacks its end.
    pub(crate) fn parse_even_if_cut(content_type: &str, body: Bytes, limits: Limits) -> Result<Self, MessageError> {
        let parsed = ContentType::parse(content_type);
        let size = body.len();
        if size > limits.message_bytes {
            return Err(MessageError::TooLarge { limit: limits.message_bytes });
        }
        let parts = if parsed.is_multipart() {
            Related::parse(&parsed, &body, limits.mime_parts)?
        } else {
            Related::of_root(Attachment {
                content_type: Some(content_type.to_owned()),
                data: body,
                ..Default::default()
            })
        };
        Ok(Self { parts, size })
    }

    /// The parts of a body that is multipart, though its `Content-Type` does not say so.
    pub(super) fn reframed(&self, limits: Limits) -> Option<Result<Self, MessageError>> {
        let body = Some(&self.parts.root.data).filter(|body| body.len() == self.size)?;
        let rest = body.trim_ascii_start().strip_prefix(b"--")?;
        let boundary = std::str::from_utf8(&rest[..memchr::memchr(b'\n', rest)?]).ok()?.trim_end();
        let is_closed = memchr::memmem::rfind(rest, format!("\n--{boundary}--").as_bytes()).is_some();
        let content_type = format!("multipart/related; boundary=\"{boundary}\"");
        if is_closed { Some(Self::parse(&content_type, body.clone(), limits)) } else { None }
    }

    /// Notes that a part is empty as its content has gone elsewhere.
    pub(crate) fn mark_streamed(&mut self, content_id: &str, streamed: &Streamed) {
        let is_emptied =
            |part: &&mut Attachment| part.content_id.as_deref() == Some(content_id) && part.data.is_empty();
        if let Some(part) = self.parts.others.iter_mut().find(is_emptied) {
            part.streamed = Some(streamed.clone());
        }
    }

    /// Gives the content that a placeholder of the base64 splitter stands for.
    pub(crate) fn add_streamed(&mut self, href: &str, content: Streamed) {
        self.parts.add_streamed(href, content);
    }

    /// Whether a binary member has taken that content.
    pub(crate) fn has_decoded(&self, href: &str) -> bool {
        self.parts.has_decoded(href)
    }

    /// The part that holds the XML: for a plain body, all of it.
    pub fn root(&self) -> &Attachment {
        &self.parts.root
    }

    /// The other parts, in order.
    pub fn attachments(&self) -> &[Attachment] {
        &self.parts.others
    }
}

impl fmt::Debug for Package {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Package({} bytes, {} attachments)", self.size, self.parts.others.len())
    }
}
