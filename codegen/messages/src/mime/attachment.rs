//! A part of a multipart message.

use std::fmt;

use bytes::Bytes;

use crate::xml::{Blob, External};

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
    pub(crate) external: Option<External>,
}

impl Attachment {
    /// Whether its content goes from a file or to one, in which case `data` is empty.
    pub fn is_streamed(&self) -> bool {
        self.external.is_some()
    }

    pub(crate) fn blob(&self) -> Blob {
        Blob { bytes: self.data.clone(), external: self.external.clone() }
    }
}

impl fmt::Debug for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attachment({} bytes)", self.blob().length())
    }
}
