//! A namespace-aware pull reader over a whole document.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use super::budget::DecodingBudget;
use super::location::{LineIndex, PathPrefix};
use super::scopes::Scopes;
use super::tag::Tag;
use crate::fast_paths;
use crate::limits::Limits;
use crate::xml::error::Result;
use crate::xml::error::XmlErrorKind::Malformed;
use crate::xml::syntax::markup;
use crate::xml::syntax::markup::{ENDS_EARLY, SyntaxError};
use crate::xml::syntax::space::{is_space, skip_space, trim};
use crate::xml::syntax::swar::find;
use crate::xml::syntax::well_formed::{WellFormedness, check_comment_or_pi};

/// What comes next in an element's content.
pub enum Node<'a> {
    /// A child. The reader describes its start tag until [`Reader::enter`].
    Element,
    /// A run of text. Comments and CDATA sections divide runs.
    Text(Cow<'a, str>),
    /// The end tag, which [`Reader::close`] consumes.
    End,
}

/// A pull reader over a whole document. It refuses a DTD, so it expands no entity and fetches nothing.
pub struct Reader<'a> {
    pub(in crate::xml) input: &'a str,
    pub(in crate::xml) position: usize,
    pub(in crate::xml) scopes: Scopes<'a>,
    pub(in crate::xml) open: Vec<OpenElement<'a>>,
    pub(in crate::xml) tag: Tag<'a>,
    /// The latest start tag has been seen, and nobody has entered it yet.
    pub(super) is_pending: bool,
    /// The innermost element was written `<a/>`.
    pub(in crate::xml) is_empty: bool,
    /// Errors are about to be thrown away, so finding their place would be wasted time.
    pub(super) is_speculative: bool,
    pub(crate) uses_fast_paths: bool,
    pub(super) max_depth: usize,
    /// How many more bytes may be copied out that the document contains only once.
    pub(super) copy_budget: usize,
    pub(crate) budget: DecodingBudget,
    pub(super) checks: WellFormedness<'a>,
    /// Made for the first error or fork.
    pub(super) lines: OnceCell<Arc<LineIndex>>,
    pub(super) path_prefix: PathPrefix,
}

pub(in crate::xml) struct OpenElement<'a> {
    pub(in crate::xml) name: &'a str,
    pub(in crate::xml) outer_bindings: usize,
    /// Its place in a list, from 1, for error paths. Zero outside lists.
    pub(super) ordinal: usize,
}

impl<'a> Reader<'a> {
    /// `input` must have LF line ends, as [`decode_document`](crate::xml::decode_document) gives.
    pub fn new(input: &'a str, limits: Limits) -> Self {
        let mut reader = Self {
            input,
            position: 0,
            scopes: Scopes::new(),
            open: Vec::with_capacity(16),
            tag: Tag::default(),
            is_pending: false,
            is_empty: false,
            is_speculative: false,
            uses_fast_paths: fast_paths::are_enabled(),
            max_depth: limits.depth,
            copy_budget: 1 << 20,
            budget: DecodingBudget { limit: limits.decoding_budget(input.len()), used: input.len() },
            checks: WellFormedness::default(),
            lines: OnceCell::new(),
            path_prefix: PathPrefix::default(),
        };
        reader.extend_copy_budget(input.len());
        reader
    }

    /// Puts up with ill-formed markup whose meaning is plain, such as `--` in a comment.
    #[must_use]
    pub fn lax(mut self) -> Self {
        self.checks.is_lax = true;
        self
    }

    /// Moves to the root element.
    pub fn root(&mut self) -> Result<()> {
        if let Err((offset, syntax_error)) = self.checks.prescan(self.input) {
            self.position = offset;
            return Err(self.syntax_error(syntax_error));
        }
        if self.skip_outside_root()? {
            return self.read_start_tag();
        }
        Err(self.syntax_error(ENDS_EARLY))
    }

    /// Checks that nothing but comments follows the root element.
    pub fn finish(&mut self) -> Result<()> {
        if self.skip_outside_root()? {
            return Err(self.syntax_error((Malformed, "there is more after the root element")));
        }
        Ok(())
    }

    /// Returns whether a tag follows.
    pub(in crate::xml) fn skip_outside_root(&mut self) -> Result<bool> {
        const TEXT: SyntaxError = (Malformed, "this is not XML: there is text outside any element");
        loop {
            self.position = skip_space(self.input.as_bytes(), self.position);
            match self.rest().as_bytes() {
                [] => return Ok(false),
                [b'<', b'!' | b'?', ..] if self.read_comment_pi_or_cdata()?.is_none() => {}
                [b'<', b'!' | b'?', ..] => return Err(self.syntax_error(TEXT)),
                [b'<', ..] => return Ok(true),
                _ => return Err(self.syntax_error(TEXT)),
            }
        }
    }

    #[inline]
    fn rest(&self) -> &'a str {
        &self.input[self.position..]
    }

    /// What comes next in the entered element.
    #[inline]
    pub fn next_node(&mut self) -> Result<Node<'a>> {
        if self.is_pending {
            return Ok(Node::Element);
        }
        if self.is_empty {
            return Ok(Node::End);
        }
        loop {
            match &self.input.as_bytes()[self.position..] {
                [b'<', b'/', ..] => return Ok(Node::End),
                [b'<', b'!' | b'?', ..] => {
                    if let Some(text) = self.read_comment_pi_or_cdata()? {
                        return Ok(Node::Text(Cow::Borrowed(text)));
                    }
                }
                [b'<', ..] => return self.read_start_tag().map(|()| Node::Element),
                _ => return self.read_text_run().map(Node::Text),
            }
        }
    }

    /// Moves to the next child, in content where text has no place. `false` at the end tag.
    #[inline]
    pub(crate) fn next_child(&mut self) -> Result<bool> {
        if self.is_pending || self.is_empty {
            return Ok(self.is_pending);
        }
        // In what programs write, a tag nearly always follows at once, or after indentation.
        let at = skip_space(self.input.as_bytes(), self.position);
        match self.input.as_bytes()[at..] {
            [b'<', b'!' | b'?', ..] => self.next_child_slow(),
            [b'<', next, ..] if self.uses_fast_paths => {
                self.position = at;
                if next == b'/' { Ok(false) } else { self.read_start_tag().map(|()| true) }
            }
            _ => self.next_child_slow(),
        }
    }

    fn next_child_slow(&mut self) -> Result<bool> {
        loop {
            match self.next_node()? {
                Node::Element => return Ok(true),
                Node::End => return Ok(false),
                Node::Text(text) if trim(&text).is_empty() => {}
                Node::Text(_) => {
                    return Err(self.invalid("there is text where only elements belong").mark_invalid_value());
                }
            }
        }
    }

    /// Goes into the element whose start tag was just seen.
    #[inline]
    pub fn enter(&mut self) {
        self.is_pending = false;
    }

    /// Consumes the end tag that [`Node::End`] announced.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        let Some(element) = self.open.last() else { return Ok(()) };
        if !self.is_empty {
            let end = markup::end_tag(self.input.as_bytes(), self.position, element.name, self.uses_fast_paths);
            self.position = end.map_err(|p| self.syntax_error(p))?;
        }
        self.is_empty = false;
        self.scopes.truncate(element.outer_bindings);
        self.open.pop();
        Ok(())
    }

    /// All the text up to the next tag, and whether that tag starts a child.
    #[inline]
    pub(crate) fn text_until_tag(&mut self) -> Result<(Cow<'a, str>, bool)> {
        let mut text = Cow::Borrowed("");
        loop {
            match self.next_node()? {
                Node::Text(run) if text.is_empty() => text = run,
                Node::Text(run) => text.to_mut().push_str(&run),
                Node::Element => return Ok((text, true)),
                Node::End => return Ok((text, false)),
            }
        }
    }

    /// The text of an element that must have no children. The element stays open.
    #[inline]
    pub(crate) fn text(&mut self) -> Result<Cow<'a, str>> {
        // Nearly every value is one run with no reference in it, and then the end tag.
        let bytes = self.input.as_bytes();
        let start = self.position;
        if self.uses_fast_paths & !(self.is_empty | self.is_pending | self.checks.has_cdata_end) {
            let end = find(bytes, start, |word| word.is(b'<') | word.is(b'&'));
            if let [b'<', b'/', ..] = bytes[end..] {
                self.position = end;
                return Ok(Cow::Borrowed(&self.input[start..end]));
            }
        }
        self.text_slow()
    }

    fn text_slow(&mut self) -> Result<Cow<'a, str>> {
        match self.text_until_tag()? {
            (text, false) => Ok(text),
            (_, true) => Err(self.invalid("there is an element where only text belongs").mark_invalid_value()),
        }
    }

    #[inline]
    fn read_text_run(&mut self) -> Result<Cow<'a, str>> {
        let rest = self.rest();
        let ends_early = || self.syntax_error(ENDS_EARLY);
        let mut end = memchr::memchr2(b'<', b'&', rest.as_bytes()).ok_or_else(ends_early)?;
        let text = if rest.as_bytes()[end] == b'<' {
            Cow::Borrowed(&rest[..end])
        } else {
            end = memchr::memchr(b'<', rest.as_bytes()).ok_or_else(ends_early)?;
            self.checks.unescape(&rest[..end]).map_err(|syntax_error| self.syntax_error(syntax_error))?
        };
        if self.checks.has_cdata_end && rest[..end].contains("]]>") {
            return Err(self.syntax_error((Malformed, "text has `]]>` in it")));
        }
        self.position += end;
        Ok(text)
    }

    fn read_comment_pi_or_cdata(&mut self) -> Result<Option<&'a str>> {
        let (length, text) = markup::comment_pi_or_cdata(self.rest()).map_err(|p| self.syntax_error(p))?;
        if !self.checks.is_lax {
            // Servers do put white space before the declaration.
            let is_first = self.open.is_empty() && self.input[..self.position].bytes().rev().all(is_space);
            check_comment_or_pi(&self.rest()[..length], is_first).map_err(|p| self.syntax_error(p))?;
        }
        self.position += length;
        Ok(text)
    }

    /// How far it has read, in bytes.
    pub fn offset(&self) -> usize {
        self.position
    }

    /// Reads an undeclared prefix as no namespace from here on, if `tolerates`. Gives whether one has been.
    pub(crate) fn tolerate_undeclared_prefixes(&mut self, tolerates: bool) -> bool {
        let count = if tolerates { Some(0) } else { None };
        std::mem::replace(&mut self.checks.tolerated_prefixes, count).is_some_and(|count| count > 0)
    }

    /// Whether a character has come as two references so far.
    pub(crate) fn has_joined_surrogates(&self) -> bool {
        self.checks.has_surrogate_pair
    }

    /// Numbers the pending element, from 0, in error paths.
    #[inline]
    pub(crate) fn set_list_index(&mut self, index: usize) {
        if let Some(element) = self.open.last_mut() {
            element.ordinal = index + 1;
        }
    }

    /// Returns the earlier setting.
    pub(crate) fn set_speculative(&mut self, is_speculative: bool) -> bool {
        std::mem::replace(&mut self.is_speculative, is_speculative)
    }
}
