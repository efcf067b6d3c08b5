//! Going back and skipping ahead, for messages that cannot be read in one pass.

use std::borrow::Cow;

use super::reader::{Node, Reader};
use super::scopes::Scopes;
use crate::xml::error::Result;
use crate::xml::syntax::escape::unescape;
use crate::xml::syntax::markup::comment_pi_or_cdata;
use crate::xml::syntax::space::{skip_space, trim};

/// A place in an element's content.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) offset: usize,
    /// How many elements are open there.
    depth: usize,
}

impl<'a> Reader<'a> {
    /// The place before the pending element, or else where reading has come to.
    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        let offset = if self.is_pending { self.tag.start } else { self.position };
        Mark { offset, depth: self.open.len() - usize::from(self.is_pending) }
    }

    /// The element around `mark` must still be open, and must have an end tag.
    pub(crate) fn go_to(&mut self, mark: Mark) {
        if let Some(outermost) = self.open.get(mark.depth) {
            self.scopes.truncate(outermost.outer_bindings);
        }
        self.open.truncate(mark.depth);
        self.position = mark.offset;
        self.is_pending = false;
        self.is_empty = false;
    }

    /// Makes the child of the entered element that starts at `offset` pending.
    pub(crate) fn go_to_child(&mut self, offset: usize) -> Result<()> {
        self.go_to(Mark { offset, ..self.mark() });
        self.read_start_tag()
    }

    /// Makes the element at `mark` pending again.
    pub(crate) fn return_to(&mut self, mark: Mark) -> Result<()> {
        self.go_to(mark);
        self.read_start_tag()
    }

    /// Consumes the pending element, and gives whether it has nothing in it but white space.
    pub(crate) fn skip(&mut self) -> Result<bool> {
        let outer = self.open.len().saturating_sub(1);
        let mut is_blank = true;
        self.enter();
        while self.open.len() > outer {
            match self.next_node()? {
                Node::Element => {
                    is_blank = false;
                    self.enter();
                }
                Node::Text(text) => is_blank = is_blank && trim(&text).is_empty(),
                Node::End => self.close()?,
            }
        }
        Ok(is_blank)
    }

    /// Whether the pending element has no child, and no text but white space. It does not move.
    pub(crate) fn is_blank(&self) -> bool {
        if self.is_empty {
            return true;
        }
        let mut rest = &self.input[self.position..];
        loop {
            rest = &rest[skip_space(rest.as_bytes(), 0)..];
            let length = match rest.as_bytes() {
                [b'<', b'/', ..] => return true,
                [b'<', b'!' | b'?', ..] => match comment_pi_or_cdata(rest) {
                    Ok((length, text)) if trim(text.unwrap_or_default()).is_empty() => length,
                    _ => return false,
                },
                [b'&', ..] => match rest.find(';') {
                    Some(end) if unescape(&rest[..=end]).is_some_and(|text| trim(&text).is_empty()) => end + 1,
                    _ => return false,
                },
                _ => return false,
            };
            rest = &rest[length..];
        }
    }

    /// Lets the pending element pass for one of another name.
    pub(crate) fn alias(&mut self, namespace: &'static str, local: &'static str) {
        // That is no valid prefix, and the binding ends with the element.
        self.scopes.declare("#", Cow::Borrowed(namespace));
        self.tag.binding = self.scopes.len() - 1;
        self.tag.local = local;
        self.tag.is_aliased = true;
    }

    pub(crate) fn forget_tag(&mut self) {
        self.tag.is_nil = false;
        self.tag.may_be_reference = false;
    }

    pub(crate) fn set_nil(&mut self, is_nil: bool) {
        self.tag.is_nil = is_nil;
    }

    pub(crate) fn is_pending(&self) -> bool {
        self.is_pending
    }

    /// How many elements are open, the pending one among them.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn root_offset(&self) -> usize {
        // A name is a part of the input, and follows its `<`.
        self.open.first().map_or(0, |root| root.name.as_ptr().addr() - self.input.as_ptr().addr() - 1)
    }

    /// Takes the element at `offset` for the root.
    pub(crate) fn root_at(&mut self, offset: usize) -> Result<()> {
        // A start tag that failed may have left its declarations.
        self.scopes.truncate(Scopes::BUILT_IN);
        self.return_to(Mark { offset, depth: 0 })
    }

    pub(crate) fn input(&self) -> &'a str {
        self.input
    }

    /// Another reader of the same document, at its start.
    pub(crate) fn fork(&self) -> Self {
        let mut fork = Self::new(self.input, Default::default());
        fork.max_depth = self.max_depth;
        fork.checks = self.checks;
        fork.lines = self.line_index().clone().into();
        fork
    }

    /// Goes on with what is left of the limits of `other`, whose pending element this one's stands for.
    pub(crate) fn borrow_limits(&mut self, other: &Self) {
        self.max_depth = self.open.len() + other.max_depth.saturating_sub(other.open.len());
        self.copy_budget = other.copy_budget;
        self.budget = other.budget;
    }

    pub(crate) fn return_limits(&mut self, other: &mut Self) {
        other.copy_budget = self.copy_budget;
        other.budget = self.budget;
        self.max_depth = usize::MAX;
    }
}
