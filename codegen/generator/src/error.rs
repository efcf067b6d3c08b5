//! Why generating failed, and where.

use std::fmt;
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A line of a document.
#[derive(Debug, Clone, Default)]
pub(crate) struct Place {
    pub(crate) document: Arc<str>,
    pub(crate) line: usize,
}

/// Where a definition stands is no part of its meaning.
impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.document, self.line)
    }
}

impl Place {
    pub(crate) fn invalid(&self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Invalid, format!("{self}: {message}"))
    }

    pub(crate) fn unsupported(&self, construct: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Unsupported, format!("{self}: {construct} is not supported"))
    }
}

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or a URL cannot be read, or the output cannot be written.
    Io,
    /// There is no contract at the entry: an HTTP error status, a web page, other XML.
    NotAContract,
    /// The settings do not allow reading a document.
    Refused,
    /// The contract is damaged, or contradicts itself.
    Invalid,
    /// The contract uses a construct that the generator lacks.
    Unsupported,
    /// The contract passes a limit.
    Limit,
    /// The settings are wrong.
    Settings,
}

/// A failure, with its cause and place in the message.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// Leaving out what it is about would only hide it.
    is_fatal: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: printable(&message.into()), is_fatal: false }
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display()))
    }

    pub(crate) fn settings(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Settings, message)
    }

    /// Adds what led here. Past the entry, a document that is not a contract is a broken import.
    pub(crate) fn context(self, context: impl fmt::Display) -> Self {
        let kind = if self.kind == ErrorKind::NotAContract { ErrorKind::Invalid } else { self.kind };
        Self::new(kind, format!("{}\n  {context}", self.message))
    }

    pub(crate) fn fatal(self) -> Self {
        Self { is_fatal: true, ..self }
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.is_fatal
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Text from a contract must not steer the terminal that shows it.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|it| if it.is_control() && it != '\n' { '\u{FFFD}' } else { it }).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The message alone, as a build script's `main` prints this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
