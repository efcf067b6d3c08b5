//! A part of a multipart message.

use std::fmt;

use bytes::Bytes;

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
