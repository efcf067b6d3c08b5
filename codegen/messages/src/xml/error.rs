//! What goes wrong with XML. Messages name elements and places, and never quote a value.

use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, XmlError>;

/// The class of an [`XmlError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum XmlErrorKind {
    /// The bytes are not text in the stated encoding.
    Encoding,
    /// The text is not well-formed XML, or has a DTD.
    Malformed,
    /// The document ends early.
    Truncated,
    /// The XML, or the value to write, does not fit the contract.
    Invalid,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
}

/// XML that cannot be read or written, with the cause and the place.
#[derive(Clone, PartialEq, Eq)]
pub struct XmlError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: XmlErrorKind,
    message: String,
    path: String,
    position: Option<(usize, usize)>,
    /// A setting or a name that gets past it. It is empty if there is known to be none.
    hint: Option<String>,
    /// One element's own value is invalid, and no member has yet recovered from that or added a hint.
    is_invalid_value: bool,
}

impl XmlError {
    #[cold]
    pub(crate) fn new(kind: XmlErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            path: String::new(),
            position: None,
            hint: None,
            is_invalid_value: false,
        }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(XmlErrorKind::Invalid, message)
    }

    pub(crate) fn at_path(mut self, path: String) -> Self {
        self.0.path = path;
        self
    }

    pub(crate) fn in_attribute(mut self, local: &str) -> Self {
        self.0.path.extend(["/@", local]);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        let hint = hint.into();
        self.0.hint = Some(match self.0.hint.take() {
            Some(earlier) if !earlier.is_empty() => format!("{hint}; {earlier}"),
            _ => hint,
        });
        self
    }

    /// Whether it has been settled what gets past it.
    pub(crate) fn has_hint(&self) -> bool {
        self.0.hint.is_some()
    }

    pub(crate) fn mark_invalid_value(mut self) -> Self {
        self.0.is_invalid_value = true;
        self
    }

    pub(crate) fn take_invalid_value_mark(&mut self) -> bool {
        std::mem::take(&mut self.0.is_invalid_value)
    }

    pub(super) fn at(mut self, line: usize, column: usize) -> Self {
        self.0.position = Some((line, column));
        self
    }

    /// Places the error just after `before`, the start of the document.
    pub(crate) fn after(self, before: &[u8]) -> Self {
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        self.at(line, before.len() - line_start + 1)
    }

    /// The class of the error.
    pub fn kind(&self) -> XmlErrorKind {
        self.0.kind
    }

    /// The element's path, such as `/Order/Lines/Line[2]/Price`. Empty outside the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The line and the column in bytes, both from 1, where reading stopped.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }
}

impl fmt::Display for XmlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)?;
        if !self.0.path.is_empty() {
            write!(f, " at {}", self.0.path)?;
        }
        if let Some((line, column)) = self.0.position {
            write!(f, " (line {line}, column {column})")?;
        }
        if let Some(hint) = self.0.hint.as_ref().filter(|hint| !hint.is_empty()) {
            write!(f, "; {hint}")?;
        }
        Ok(())
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for XmlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for XmlError {}
