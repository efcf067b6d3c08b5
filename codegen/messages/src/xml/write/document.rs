//! Written XML that is not yet framed for the wire.

use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;

use crate::xml::blob::{Blob, Streamed};
use crate::xml::error::{Result, XmlError};
use crate::xml::raw::fragment::Fragment;
use crate::xml::syntax::markup;

/// Written XML whose large binary values are set aside, to become base64 or attachments later.
#[derive(Clone, Default)]
pub struct Document {
    pub(crate) xml: Bytes,
    /// Each value, and the offset in `xml` where it belongs.
    pub(crate) binaries: Vec<(usize, Part)>,
    /// What goes beside the XML whatever the format, as in SOAP with Attachments.
    pub(crate) attached: Vec<Part>,
    /// It is someone else's XML, and goes byte for byte.
    pub(crate) is_verbatim: bool,
}

/// Binary content, with the MIME headers that it has so far. Either may be empty.
#[derive(Clone)]
pub(crate) struct Part {
    pub(crate) content_id: String,
    pub(crate) content_type: String,
    pub(crate) data: Blob,
}

impl Document {
    pub fn attached_bytes(&self) -> usize {
        self.binaries.iter().map(|(_, part)| part.data.length()).sum()
    }

    /// Its size as text.
    pub fn length(&self) -> usize {
        self.xml.len() + self.attached_bytes().div_ceil(3) * 4
    }

    pub fn streamed_contents(&self) -> impl Iterator<Item = &Streamed> {
        self.binaries.iter().map(|(_, part)| part).chain(&self.attached).filter_map(|part| part.data.streamed.as_ref())
    }

    pub fn of_fragments(fragments: &[Fragment]) -> Self {
        Self {
            xml: fragments.iter().map(Fragment::as_xml).collect::<String>().into(),
            is_verbatim: true,
            ..Self::default()
        }
    }

    /// The offset of each element's text that starts with white space.
    pub(crate) fn leading_spaces(&self) -> Vec<usize> {
        if self.is_verbatim {
            return Vec::new();
        }
        let xml = std::str::from_utf8(&self.xml).unwrap_or_default();
        let mut found = Vec::new();
        let mut position = 0;
        while let Some(start) = xml[position..].find('<').map(|at| position + at) {
            position = match xml.as_bytes().get(start + 1) {
                Some(b'!' | b'?') => start + markup::comment_pi_or_cdata(&xml[start..]).map_or(1, |(length, _)| length),
                Some(b'/') => start + 1,
                _ => {
                    let Some(length) = markup::tag_length(&xml[start..]) else { break };
                    let (before, content) = xml.split_at(start + length);
                    let is_space = content.starts_with([' ', '\t', '\n']) || content.starts_with("&#");
                    let is_leaf = || content.find('<').is_some_and(|end| content[end..].starts_with("</"));
                    if !before.ends_with("/>") && is_space && is_leaf() {
                        found.push(before.len());
                    }
                    before.len()
                }
            };
        }
        found
    }

    pub(crate) fn into_text(self) -> Result<String> {
        if !self.attached.is_empty() {
            return Err(XmlError::invalid("a value with an attachment can only be written in a message"));
        }
        // Every piece was cut from a string, between characters.
        let piece = |range: Range<usize>| String::from_utf8_lossy(&self.xml[range]);
        let mut text = String::with_capacity(self.xml.len());
        let mut copied_to = 0;
        for (offset, Part { data, .. }) in &self.binaries {
            text.push_str(&piece(copied_to..*offset));
            STANDARD.encode_string(&data.bytes, &mut text);
            copied_to = *offset;
        }
        text.push_str(&piece(copied_to..self.xml.len()));
        Ok(text)
    }
}
