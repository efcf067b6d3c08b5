//! A reader's errors, with the element's path and the line.

use std::fmt::Write;
use std::sync::Arc;

use super::location::{LineIndex, PathPrefix};
use super::reader::{OpenElement, Reader};
use crate::xml::error::{XmlError, XmlErrorKind};
use crate::xml::syntax::markup;
use crate::xml::syntax::markup::{ENDS_EARLY, SyntaxError, UNDECLARED_PREFIX};

/// How many elements of a path are shown, from the innermost.
const MAX_PATH_STEPS: usize = 24;
/// A longer prefix is shown in a path, as if it were the name.
const MAX_PREFIX_BYTES: usize = 100;

impl Reader<'_> {
    #[cold]
    pub(crate) fn invalid(&self, message: impl Into<String>) -> XmlError {
        self.error(XmlErrorKind::Invalid, message)
    }

    #[cold]
    pub(super) fn syntax_error(&self, (kind, message): SyntaxError) -> XmlError {
        // In a message, the prefix may be stray markup in a value.
        if self.checks.is_lax && (kind, message) == UNDECLARED_PREFIX {
            return self
                .error(kind, format!("the namespace prefix `{:.100}` is not declared", self.checks.undeclared_prefix));
        }
        self.error(kind, message)
    }

    /// Whatever is wrong with a tag that has no end, the cause is that it is cut.
    #[cold]
    pub(super) fn syntax_error_in_tag(&self, syntax_error: SyntaxError) -> XmlError {
        self.syntax_error(markup::tag_length(&self.input[self.position..]).map_or(ENDS_EARLY, |_| syntax_error))
    }

    #[cold]
    pub(super) fn too_deep(&self) -> XmlError {
        self.error(XmlErrorKind::Limit, format!("elements nest deeper than the limit of {}", self.max_depth))
    }

    pub(crate) fn undeclared_prefix(&self) -> XmlError {
        self.syntax_error(UNDECLARED_PREFIX)
    }

    #[cold]
    pub(crate) fn error(&self, kind: XmlErrorKind, message: impl Into<String>) -> XmlError {
        if self.is_speculative {
            return XmlError::new(kind, message);
        }
        let line = self.line_index().line_at(self.input.as_bytes(), self.position);
        // A pending tag may be stray markup in a value, so its name is left out.
        XmlError::new(kind, message).at_path(self.entered_path()).at(line.number + 1, self.position - line.start + 1)
    }

    pub(super) fn line_index(&self) -> &Arc<LineIndex> {
        self.lines.get_or_init(|| Arc::new(LineIndex::of(self.input.as_bytes())))
    }

    pub(crate) fn entered_path(&self) -> String {
        self.path_of(&self.open[..self.open.len().saturating_sub(usize::from(self.is_pending))])
    }

    /// With the pending element, if there is one.
    pub(crate) fn path(&self) -> String {
        self.path_of(&self.open)
    }

    fn path_of(&self, elements: &[OpenElement<'_>]) -> String {
        let own = elements.get(self.path_prefix.hidden_levels..).unwrap_or_default();
        let mut path = if own.len() > MAX_PATH_STEPS { "…".to_owned() } else { self.path_prefix.path.clone() };
        for element in &own[own.len().saturating_sub(MAX_PATH_STEPS)..] {
            // A name can be as long as the message, and be in the path of every error.
            let colon = element.name.bytes().take(MAX_PREFIX_BYTES).position(|byte| byte == b':');
            let _ = write!(path, "/{:.100}", &element.name[colon.map_or(0, |at| at + 1)..]);
            if element.ordinal > 0 {
                let _ = write!(path, "[{}]", element.ordinal);
            }
        }
        path
    }

    /// Makes paths start with `path`, in place of the outermost `hidden_levels` elements.
    pub(crate) fn set_path_prefix(&mut self, path: String, hidden_levels: usize) {
        self.path_prefix = PathPrefix { path, hidden_levels };
    }
}
