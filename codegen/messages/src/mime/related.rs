//! `multipart/related` (RFC 2387): a root, and the parts that it refers to.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use bytes::Bytes;
use percent_encoding::percent_decode_str;

use super::attachment::Attachment;
use super::content_type::ContentType;
use super::error::MimeError::{self, Malformed};
use super::parts::{Split, split, without_brackets};
use crate::xml::{Blob, PartResolver, Streamed};

pub(crate) struct Related {
    pub(crate) root: Attachment,
    pub(crate) others: Vec<Attachment>,
    by_id: HashMap<String, usize>,
    /// Whether the closing delimiter was there. If not, a part may be missing.
    pub(crate) is_whole: bool,
    streamed: Vec<StreamedValue>,
}

/// A base64 value that was split off from the root. It is no attachment, though an `xop:Include` stands for it.
struct StreamedValue {
    href: String,
    content: Streamed,
    is_decoded: AtomicBool,
}

impl Related {
    pub(crate) fn of_root(root: Attachment) -> Self {
        Self { root, others: Vec::new(), by_id: HashMap::new(), is_whole: true, streamed: Vec::new() }
    }

    pub(crate) fn parse(content_type: &ContentType, body: &Bytes, max_parts: usize) -> Result<Self, MimeError> {
        let boundary = content_type.parameter("boundary").filter(|boundary| !boundary.is_empty());
        let boundary = boundary.ok_or(Malformed("the Content-Type has no boundary"))?;
        let Split { whole: mut others, is_closed } = split(body, boundary, max_parts)?;
        if others.is_empty() {
            return Err(if is_closed { Malformed("there are no parts") } else { MimeError::Truncated });
        }
        // Section 3.2 makes the first part the root where `start` is absent. Some servers get it wrong.
        let start = content_type.parameter("start").map(without_brackets);
        let is_root = |part: &Attachment| start.is_some() && part.content_id.as_deref() == start;
        let root = others.remove(others.iter().position(is_root).unwrap_or(0));
        let mut by_id = HashMap::new();
        for (index, id) in others.iter().enumerate().filter_map(|(index, part)| Some((index, part.content_id.clone()?)))
        {
            if by_id.insert(id, index).is_some() {
                return Err(Malformed("two parts have the same Content-ID"));
            }
        }
        Ok(Self { root, others, by_id, is_whole: is_closed, streamed: Vec::new() })
    }
}

impl PartResolver for Related {
    fn find(&self, href: &str) -> Option<Blob> {
        match self.streamed.iter().find(|value| value.href == href) {
            Some(value) => Some(Blob { bytes: Bytes::new(), streamed: Some(value.content.clone()) }),
            None => self.referred(href).map(Attachment::blob),
        }
    }
}

impl Related {
    pub(crate) fn add_streamed(&mut self, href: &str, content: Streamed) {
        self.streamed.push(StreamedValue { href: href.to_owned(), content, is_decoded: AtomicBool::new(false) });
    }

    /// Notes that a binary member has taken `data`.
    pub(crate) fn note_decoded(&self, data: &Blob) {
        if let Some(value) = self.streamed.iter().find(|value| data.streamed.as_ref() == Some(&value.content)) {
            value.is_decoded.store(true, Ordering::Relaxed);
        }
    }

    pub(crate) fn has_decoded(&self, href: &str) -> bool {
        self.streamed.iter().any(|value| value.href == href && value.is_decoded.load(Ordering::Relaxed))
    }

    pub(crate) fn referred(&self, href: &str) -> Option<&Attachment> {
        let (scheme, id) = href.split_at_checked(4)?;
        if !scheme.eq_ignore_ascii_case("cid:") {
            return None;
        }
        // Some servers leave a `%` of the ID unescaped in the URL.
        let index =
            self.by_id.get(percent_decode_str(id).decode_utf8_lossy().as_ref()).or_else(|| self.by_id.get(id))?;
        self.others.get(*index)
    }
}
