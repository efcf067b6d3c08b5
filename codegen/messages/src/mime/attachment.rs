//! A part of a multipart message.

use std::fmt;

use bytes::Bytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::file_name::file_name;
use crate::xml::{Blob, Streamed};

/// A MIME part. As a member of a generated type, it travels beside the envelope.
///
/// The `Content-Disposition` and `Content-Location` of a received part are not compared, stored through serde, or sent on.
#[derive(Clone, Default, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_deserializing, skip_serializing_if = "Option::is_none", serialize_with = "refuse")
    )]
    pub(crate) streamed: Option<Streamed>,
    // Formats such as bincode could not open a stored attachment if its serde form gained a field.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) content_disposition: Option<String>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) content_location: Option<String>,
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Self) -> bool {
        self.content_id == other.content_id
            && self.content_type == other.content_type
            && self.transfer_encoding == other.transfer_encoding
            && self.data == other.data
            && self.streamed == other.streamed
    }
}

#[cfg(feature = "serde")]
fn refuse<S: serde::Serializer>(_: &Option<Streamed>, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("the attachment is streamed, so it is not in memory"))
}

/// What an [`Attachment`] is made from.
pub struct Content(pub(crate) Blob);

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// Whether text can stand in a MIME header without ending it.
pub(crate) fn is_valid_header_value(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// How the `Content-ID` of the message part `name` starts.
pub(crate) fn id_prefix(name: &str) -> String {
    if name.is_empty() { String::new() } else { format!("{}=", utf8_percent_encode(name, ESCAPED)) }
}

pub(crate) fn new_id() -> String {
    format!("{}@wsdl-runtime", uuid::Uuid::new_v4())
}

/// RFC 2392, section 2.
pub(crate) fn href_of(content_id: &str) -> String {
    format!("cid:{}", content_id.replace('%', "%25"))
}

impl Attachment {
    /// A part with a new ID. `data` is bytes, or an upload.
    pub fn new(content_type: impl Into<String>, data: impl Into<Content>) -> Self {
        let Blob { bytes, streamed } = data.into().0;
        Self {
            content_id: Some(new_id()),
            content_type: Some(content_type.into()),
            data: bytes,
            streamed,
            ..Self::default()
        }
    }

    /// The name that the sender suggests for the file, from `Content-Disposition` or else `Content-Type`.
    ///
    /// It is never a path. Folders are taken off, and `_` stands for a character that Windows forbids or that would
    /// not show. The sender still chooses the name and its extension, so do not let it replace a file of yours.
    pub fn file_name(&self) -> Option<String> {
        file_name(self.content_disposition.as_deref(), self.content_type.as_deref())
    }

    /// The `Content-Disposition`, as it came.
    pub fn content_disposition(&self) -> Option<&str> {
        self.content_disposition.as_deref()
    }

    /// The `Content-Location`, by which an `href` may refer to the part.
    pub fn content_location(&self) -> Option<&str> {
        self.content_location.as_deref()
    }

    /// Its `cid:` URL, which is what a `swaRef` holds.
    pub fn href(&self) -> Option<String> {
        self.content_id.as_deref().map(href_of)
    }

    /// Whether `href` is a `cid:` URL of this part, however it is escaped, or is its `Content-Location`.
    pub fn is_at(&self, href: &str) -> bool {
        let id =
            href.trim().split_at_checked(4).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("cid:")).map(|it| it.1);
        let own = self.content_id.as_deref();
        id.is_some_and(|id| own == Some(id) || own == Some(&percent_decode_str(id).decode_utf8_lossy()))
            || self.content_location() == Some(href.trim())
    }

    /// Whether its content goes from a file or to one, in which case `data` is empty.
    pub fn is_streamed(&self) -> bool {
        self.streamed.is_some()
    }

    /// What a clone copies. It shares the content.
    pub(crate) fn header_bytes(&self) -> usize {
        [&self.content_id, &self.content_type, &self.content_disposition, &self.content_location]
            .into_iter()
            .flatten()
            .map(String::len)
            .sum()
    }

    pub(crate) fn blob(&self) -> Blob {
        Blob { bytes: self.data.clone(), streamed: self.streamed.clone() }
    }
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attachment({} bytes)", self.blob().length())
    }
}
