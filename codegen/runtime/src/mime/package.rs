//! An HTTP body as its XML document and its attachments.

use std::collections::HashMap;
use std::fmt;

use bytes::Bytes;
use percent_encoding::percent_decode_str;

use super::ContentType;
use super::parts::{Parts, malformed, split, without_brackets};
use crate::Limits;
use crate::soap::MessageError;

/// A MIME part.
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// The `Content-ID`, without its angle brackets.
    pub content_id: Option<String>,
    /// The `Content-Type`.
    pub content_type: Option<String>,
    /// The `Content-Transfer-Encoding`, in lower case.
    pub transfer_encoding: Option<String>,
    /// The content, with that encoding undone.
    pub data: Bytes,
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attachment({} bytes)", self.data.len())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Attachments {
    all: Vec<Attachment>,
    by_id: HashMap<String, usize>,
}

impl Attachments {
    /// The part that a `cid:` URL names.
    pub(crate) fn find(&self, href: &str) -> Option<&Bytes> {
        let id = href.get(4..).filter(|_| href[..4].eq_ignore_ascii_case("cid:"))?;
        // Some servers leave a `%` of the ID unescaped in the URL.
        let index =
            self.by_id.get(percent_decode_str(id).decode_utf8_lossy().as_ref()).or_else(|| self.by_id.get(id))?;
        self.all.get(*index).map(|attachment| &attachment.data)
    }
}

/// An HTTP body, unpacked by its own `Content-Type`: plain XML, MTOM, or SOAP with Attachments.
pub struct Package {
    root: Attachment,
    pub(crate) attachments: Attachments,
    pub(crate) size: usize,
    pub(crate) is_whole: bool,
}

impl Package {
    /// Unpacks a body. Parts share its memory.
    pub fn parse(content_type: &str, body: Bytes, limits: Limits) -> Result<Self, MessageError> {
        Some(Self::parse_even_if_cut(content_type, body, limits)?)
            .filter(|it| it.is_whole)
            .ok_or(MessageError::Truncated)
    }

    pub(crate) fn parse_even_if_cut(content_type: &str, body: Bytes, limits: Limits) -> Result<Self, MessageError> {
        let (parsed, size) = (ContentType::parse(content_type), body.len());
        if size > limits.message_bytes {
            return Err(MessageError::TooLarge { limit: limits.message_bytes });
        }
        if !parsed.is_multipart() {
            let root = Attachment { content_type: Some(content_type.to_owned()), data: body, ..Default::default() };
            return Ok(Self { root, attachments: Attachments::default(), size, is_whole: true });
        }
        let boundary = parsed.parameter("boundary").filter(|boundary| !boundary.is_empty());
        let boundary = boundary.ok_or_else(|| malformed("the Content-Type has no boundary"))?;
        let Parts { whole: mut all, is_closed } = split(&body, boundary, limits.mime_parts)?;
        if all.is_empty() {
            return Err(if is_closed { malformed("there are no parts") } else { MessageError::Truncated });
        }
        // RFC 2387 makes the first part the root where `start` is absent. Some servers get it wrong.
        let start = parsed.parameter("start").map(without_brackets);
        let root =
            all.remove(all.iter().position(|part| start.is_some() && part.content_id.as_deref() == start).unwrap_or(0));
        let mut by_id = HashMap::new();
        for (index, id) in all.iter().enumerate().filter_map(|(index, part)| Some((index, part.content_id.clone()?))) {
            if by_id.insert(id, index).is_some() {
                return Err(malformed("two parts have the same Content-ID"));
            }
        }
        Ok(Self { root, attachments: Attachments { all, by_id }, size, is_whole: is_closed })
    }

    /// The part that holds the XML: for a plain body, all of it.
    pub fn root(&self) -> &Attachment {
        &self.root
    }

    /// The other parts, in order.
    pub fn attachments(&self) -> &[Attachment] {
        &self.attachments.all
    }
}

impl fmt::Debug for Package {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Package({} bytes, {} attachments)", self.size, self.attachments.all.len())
    }
}
