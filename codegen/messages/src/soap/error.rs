//! Why a body is not a readable SOAP message.

use std::fmt;

use crate::mime::MimeError;
use crate::xml::{XmlError, XmlErrorKind};

/// A body that cannot be read as a SOAP message. It never quotes a value.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageError {
    /// It is something else, such as a web page.
    NotSoap,
    /// It stops before its end.
    Truncated,
    /// Its MIME framing is damaged, in the way described.
    Mime(&'static str),
    /// It is larger than [`Limits::message_bytes`](crate::Limits::message_bytes).
    TooLarge {
        /// The limit, in bytes.
        limit: usize,
    },
    /// It has more parts than [`Limits::mime_parts`](crate::Limits::mime_parts).
    TooManyParts {
        /// The limit.
        limit: usize,
    },
    /// Its XML is damaged, or does not fit the contract.
    Xml(XmlError),
}

impl From<XmlError> for MessageError {
    fn from(error: XmlError) -> Self {
        if error.kind() == XmlErrorKind::Truncated { Self::Truncated } else { Self::Xml(error) }
    }
}

impl From<MimeError> for MessageError {
    fn from(error: MimeError) -> Self {
        match error {
            MimeError::Truncated => Self::Truncated,
            MimeError::Malformed(cause) => Self::Mime(cause),
            MimeError::TooManyParts { limit } => Self::TooManyParts { limit },
        }
    }
}

impl fmt::Display for MessageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotSoap => f.write_str("the message is not a SOAP envelope"),
            Self::Truncated => f.write_str("the message is cut short: its closing tag or MIME delimiter is missing"),
            Self::Mime(cause) => write!(f, "the multipart message is damaged: {cause}"),
            Self::TooLarge { limit } => {
                write!(f, "the message is larger than the limit of {limit} bytes; `Limits::message_bytes` raises it")
            }
            Self::TooManyParts { limit } => {
                write!(f, "the message has more MIME parts than the limit of {limit}; `Limits::mime_parts` raises it")
            }
            Self::Xml(error) => write!(f, "{error}"),
        }
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for MessageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for MessageError {}
