//! `multipart/related` (RFC 2387): a root, and the parts that it refers to.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use bytes::Bytes;
use percent_encoding::percent_decode_str;

use super::attachment::Attachment;
use super::content_type::ContentType;
use super::error::MimeError::{self, Malformed};
use super::location::{base_of, resolve};
use super::parts::{Split, split, without_brackets};
use crate::xml::{Blob, PartResolver, Streamed};

/// A place in `others`, or `None` for a name that several parts have.
type PartIndex = HashMap<String, Option<usize>>;

pub(crate) struct Related {
    pub(crate) root: Attachment,
    pub(crate) others: Vec<Attachment>,
    by_id: PartIndex,
    /// By the absolute URL.
    by_location: PartIndex,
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
        Self {
            root,
            others: Vec::new(),
            by_id: HashMap::new(),
            by_location: HashMap::new(),
            is_whole: true,
            streamed: Vec::new(),
        }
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
        let base = base_of(root.content_location());
        let by_id = index_by(&others, |part| part.content_id.clone());
        let by_location = index_by(&others, |part| Some(resolve(base, part.content_location()?)));
        Ok(Self { root, others, by_id, by_location, is_whole: is_closed, streamed: Vec::new() })
    }

    pub(crate) fn has_duplicate_ids(&self) -> bool {
        self.by_id.values().any(Option::is_none)
    }

    /// Whether another part has the `Content-ID` of this one.
    pub(crate) fn is_ambiguous(&self, part: &Attachment) -> bool {
        part.content_id.as_ref().is_some_and(|id| self.by_id.get(id) == Some(&None))
    }
}

fn index_by(parts: &[Attachment], name_of: impl Fn(&Attachment) -> Option<String>) -> PartIndex {
    let mut index = PartIndex::new();
    for (place, part) in parts.iter().enumerate() {
        if let Some(name) = name_of(part) {
            index.entry(name).and_modify(|shared| *shared = None).or_insert(Some(place));
        }
    }
    index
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

    /// The one part that `href` names.
    pub(crate) fn referred(&self, href: &str) -> Option<&Attachment> {
        self.others.get((*self.look_up(href)?)?)
    }

    /// Whether `href` names any part, or several.
    pub(crate) fn is_named(&self, href: &str) -> bool {
        self.look_up(href).is_some()
    }

    fn look_up(&self, href: &str) -> Option<&Option<usize>> {
        // Some servers leave a `%` of the ID unescaped in the URL.
        let with_id = |id: &str| {
            self.by_id.get(percent_decode_str(id).decode_utf8_lossy().as_ref()).or_else(|| self.by_id.get(id))
        };
        let at_location = || self.by_location.get(&resolve(base_of(self.root.content_location()), href));
        match href.split_at_checked(4) {
            _ if self.others.is_empty() => None,
            Some((scheme, id)) if scheme.eq_ignore_ascii_case("cid:") => with_id(id).or_else(at_location),
            // Axis 1 may leave out the scheme.
            _ => at_location().or_else(|| with_id(without_brackets(href))),
        }
    }
}
