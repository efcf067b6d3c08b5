//! A namespace-aware pull reader over a whole document.

use std::borrow::Cow;
use std::cell::Cell;

use quick_xml::events::attributes::Attributes;

use super::error::Result;
use super::error::XmlErrorKind::{Invalid, Limit, Malformed};
use super::escape::{unescape, unescape_attribute};
use super::form::{Form, check_binding, check_special};
use super::markup::{self, ENDS_EARLY, Problem};
use super::name::{QName, split_prefixed};
use super::namespaces::{LONGEST_NAMESPACE, XSI_NAMESPACE};
use super::place::{Line, StandIn};
use super::scopes::{BindingId, Scopes};
use super::space::{is_space, trim};
use crate::limits::Limits;

const BAD_REFERENCE: Problem = (Malformed, "a bare `&`, or an entity that XML does not predefine");
pub(super) const UNDECLARED_PREFIX: Problem = (Malformed, "a namespace prefix is not declared");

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
    pub(super) input: &'a str,
    pub(super) position: usize,
    pub(super) scopes: Scopes<'a>,
    pub(super) open: Vec<OpenElement<'a>>,
    pub(super) tag: Tag<'a>,
    /// The latest start tag has been seen, and nobody has entered it yet.
    pub(super) is_pending: bool,
    /// The innermost element was written `<a/>`.
    pub(super) is_empty: bool,
    /// Errors are about to be thrown away, so finding their place would be wasted time.
    pub(super) is_trying: bool,
    pub(super) max_depth: usize,
    /// How many more bytes may be copied out that the document spells only once.
    pub(super) copy_budget: usize,
    pub(super) form: Form<'a>,
    pub(super) line: Cell<Line>,
    pub(super) stand_in: StandIn,
}

pub(super) struct OpenElement<'a> {
    pub(super) name: &'a str,
    pub(super) outer_bindings: usize,
    /// Its place in a list, from 1, for error paths. Zero outside lists.
    pub(super) ordinal: usize,
}

/// The latest start tag.
#[derive(Default)]
pub(super) struct Tag<'a> {
    pub(super) start: usize,
    pub(super) binding: BindingId,
    pub(super) local: &'a str,
    pub(super) attributes: Vec<RawAttribute<'a>>,
    pub(super) is_nil: bool,
    /// It has an attribute that could point to its real content.
    pub(super) may_refer: bool,
    pub(super) is_aliased: bool,
}

pub(super) struct RawAttribute<'a> {
    pub(super) prefix: &'a str,
    pub(super) binding: BindingId,
    pub(super) local: &'a str,
    pub(super) value: Cow<'a, str>,
}

impl<'a> Reader<'a> {
    /// `input` must have LF line ends, as [`decode_document`](super::decode_document) gives.
    pub fn new(input: &'a str, limits: Limits) -> Self {
        let mut reader = Self {
            input,
            position: 0,
            scopes: Scopes::new(),
            open: Vec::with_capacity(16),
            tag: Tag::default(),
            is_pending: false,
            is_empty: false,
            is_trying: false,
            max_depth: limits.depth,
            copy_budget: 1 << 20,
            form: Form::default(),
            line: Cell::default(),
            stand_in: StandIn::default(),
        };
        reader.allow_copies_of(input.len());
        reader
    }

    /// Puts up with ill-formed markup whose meaning is plain, such as `--` in a comment.
    #[must_use]
    pub fn lax(mut self) -> Self {
        self.form.is_lax = true;
        self
    }

    /// Moves to the root element.
    pub fn root(&mut self) -> Result<()> {
        if let Err((offset, problem)) = self.form.survey(self.input) {
            self.position = offset;
            return Err(self.problem(problem));
        }
        if self.skip_outside_root()? {
            return self.read_start_tag();
        }
        Err(self.problem(ENDS_EARLY))
    }

    /// Checks that nothing but comments follows the root element.
    pub fn finish(&mut self) -> Result<()> {
        if self.skip_outside_root()? {
            return Err(self.problem((Malformed, "there is more after the root element")));
        }
        Ok(())
    }

    /// Returns whether a tag follows.
    pub(super) fn skip_outside_root(&mut self) -> Result<bool> {
        const TEXT: Problem = (Malformed, "this is not XML: there is text outside any element");
        loop {
            self.position += self.rest().bytes().take_while(|&byte| is_space(byte)).count();
            match self.rest().as_bytes() {
                [] => return Ok(false),
                [b'<', b'!' | b'?', ..] if self.read_special()?.is_none() => {}
                [b'<', b'!' | b'?', ..] => return Err(self.problem(TEXT)),
                [b'<', ..] => return Ok(true),
                _ => return Err(self.problem(TEXT)),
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
                    if let Some(text) = self.read_special()? {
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
        // In what programs write, a tag nearly always follows at once.
        match &self.input.as_bytes()[self.position..] {
            _ if self.is_pending || self.is_empty => Ok(self.is_pending),
            [b'<', b'/', ..] => Ok(false),
            [b'<', b'a'..=b'z' | b'A'..=b'Z', ..] => self.read_start_tag().map(|()| true),
            _ => self.next_child_after_text(),
        }
    }

    fn next_child_after_text(&mut self) -> Result<bool> {
        loop {
            match self.next_node()? {
                Node::Element => return Ok(true),
                Node::End => return Ok(false),
                Node::Text(text) if trim(&text).is_empty() => {}
                Node::Text(_) => return Err(self.invalid("there is text where only elements belong").unfit()),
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
            let length = markup::end_tag(self.rest(), element.name).map_err(|p| self.problem(p))?;
            self.position += length;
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
        let rest = self.rest();
        if let Some(end) = memchr::memchr2(b'<', b'&', rest.as_bytes()).filter(|_| !self.is_empty && !self.is_pending)
            && rest.as_bytes()[end..].starts_with(b"</")
            && !self.form.has_cdata_end
        {
            self.position += end;
            return Ok(Cow::Borrowed(&rest[..end]));
        }
        self.text_in_pieces()
    }

    fn text_in_pieces(&mut self) -> Result<Cow<'a, str>> {
        match self.text_until_tag()? {
            (text, false) => Ok(text),
            (_, true) => Err(self.invalid("there is an element where only text belongs").unfit()),
        }
    }

    #[inline]
    fn read_text_run(&mut self) -> Result<Cow<'a, str>> {
        let rest = self.rest();
        let ends_early = || self.problem(ENDS_EARLY);
        let mut end = memchr::memchr2(b'<', b'&', rest.as_bytes()).ok_or_else(ends_early)?;
        let text = if rest.as_bytes()[end] == b'<' {
            Cow::Borrowed(&rest[..end])
        } else {
            end = memchr::memchr(b'<', rest.as_bytes()).ok_or_else(ends_early)?;
            unescape(&rest[..end]).ok_or_else(|| self.problem(BAD_REFERENCE))?
        };
        if self.form.has_cdata_end && rest[..end].contains("]]>") {
            return Err(self.problem((Malformed, "text has `]]>` in it")));
        }
        self.position += end;
        Ok(text)
    }

    fn read_special(&mut self) -> Result<Option<&'a str>> {
        let (length, text) = markup::special(self.rest()).map_err(|p| self.problem(p))?;
        if !self.form.is_lax {
            // Servers do put white space before the declaration.
            let is_first = self.open.is_empty() && trim(&self.input[..self.position]).is_empty();
            check_special(&self.rest()[..length], is_first).map_err(|p| self.problem(p))?;
        }
        self.position += length;
        Ok(text)
    }

    pub(super) fn read_start_tag(&mut self) -> Result<()> {
        let tag = markup::start_tag(self.rest()).map_err(|p| self.problem(p))?;
        if self.open.len() >= self.max_depth {
            let message = format!("elements nest deeper than the limit of {}", self.max_depth);
            return Err(self.error(Limit, message));
        }
        let outer_bindings = self.scopes.len();
        self.tag.attributes.clear();
        (self.tag.is_nil, self.tag.may_refer, self.tag.is_aliased) = (false, false, false);
        if !tag.attributes.is_empty() {
            self.read_attributes(tag.attributes).map_err(|p| self.problem(p))?;
        }
        self.tag.binding = match self.scopes.find_for_tag(tag.prefix) {
            Some(binding) => binding,
            None => undeclared(&mut self.form, tag.prefix).map_err(|p| self.problem(p))?,
        };
        self.tag.local = tag.local;
        self.tag.start = self.position;
        self.open.push(OpenElement { name: tag.name, outer_bindings, ordinal: 0 });
        self.position += tag.length;
        self.is_pending = true;
        self.is_empty = tag.is_empty;
        Ok(())
    }

    fn read_attributes(&mut self, source: &'a str) -> std::result::Result<(), Problem> {
        const MALFORMED: Problem = (Malformed, "an attribute is malformed");
        const REPEATED: Problem = (Malformed, "an attribute occurs twice");
        let outer_bindings = self.scopes.len();
        // quick-xml finds repeats by name as written; they are found below by namespace.
        for attribute in Attributes::new(source, 0).with_checks(false) {
            let attribute = attribute.map_err(|_| MALFORMED)?;
            let key = attribute.key.into_inner();
            let before = &source[..key.as_ptr().addr() - source.as_ptr().addr()];
            let is_apart = self.form.is_lax || before.bytes().next_back().is_some_and(is_space);
            let (prefix, local) = split_prefixed(key).filter(|_| is_apart).ok_or(MALFORMED)?;
            let Cow::Borrowed(raw) = attribute.value else { return Err(MALFORMED) };
            if raw.contains('<') {
                return Err(MALFORMED);
            }
            let value = unescape_attribute(raw).ok_or(BAD_REFERENCE)?;
            let declared = match (prefix, local) {
                ("", "xmlns") => "",
                ("xmlns", declared) => declared,
                _ => {
                    self.tag.may_refer |= matches!(local, "href" | "Ref" | "ref");
                    self.tag.attributes.push(RawAttribute { prefix, binding: Scopes::NONE, local, value });
                    continue;
                }
            };
            if value.len() > LONGEST_NAMESPACE {
                return Err((Limit, "a namespace URI is longer than the limit of 2048 bytes"));
            }
            if !self.form.is_lax {
                check_binding(declared, &value)?;
            }
            if self.scopes.declare(declared, value).is_some_and(|hidden| hidden >= outer_bindings) {
                return Err(REPEATED);
            }
        }
        for attribute in self.tag.attributes.iter_mut().filter(|it| !it.prefix.is_empty()) {
            attribute.binding =
                self.scopes.find(attribute.prefix).map_or_else(|| undeclared(&mut self.form, attribute.prefix), Ok)?;
        }
        if self.tag.attributes.len() > 1 {
            let mut names: Vec<_> = self.attributes().map(|(namespace, local, _)| (local, namespace)).collect();
            names.sort_unstable();
            if names.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(REPEATED);
            }
        }
        self.tag.is_nil = match self.attribute(XSI_NAMESPACE, "nil").map(trim) {
            None | Some("false" | "0") => false,
            Some("true" | "1") => true,
            Some(_) => return Err((Invalid, "xsi:nil is not a boolean")),
        };
        Ok(())
    }

    /// The namespace of the latest start tag.
    #[inline]
    pub fn namespace(&self) -> &str {
        self.scopes.namespace(self.tag.binding)
    }

    /// The name of the latest start tag, without its prefix.
    #[inline]
    pub fn local(&self) -> &'a str {
        self.tag.local
    }

    #[inline]
    pub(crate) fn is(&self, namespace: &'static str, local: &str) -> bool {
        self.local() == local && self.scopes.is_namespace(self.tag.binding, namespace)
    }

    #[inline]
    pub(crate) fn is_nil(&self) -> bool {
        self.tag.is_nil
    }

    /// How many attributes the latest start tag has, namespace declarations aside.
    #[inline]
    pub fn attribute_count(&self) -> usize {
        self.tag.attributes.len()
    }

    /// The namespace, local name and value of one attribute of the latest start tag.
    pub fn attribute_at(&self, index: usize) -> (&str, &'a str, &str) {
        self.tag.attributes.get(index).map_or(("", "", ""), |attribute| {
            (self.scopes.namespace(attribute.binding), attribute.local, &attribute.value)
        })
    }

    /// [Each attribute](Self::attribute_at) of the latest start tag.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &'a str, &str)> {
        (0..self.attribute_count()).map(|index| self.attribute_at(index))
    }

    /// The value of that attribute of the latest start tag.
    pub fn attribute(&self, namespace: &str, local: &str) -> Option<&str> {
        self.attributes().find(|it| it.1 == local && it.0 == namespace).map(|it| it.2)
    }

    /// Resolves `prefix:local` in the innermost open element. `None` if that cannot be done.
    pub fn resolve<'t>(&self, prefixed: &'t str) -> Option<(&str, &'t str)> {
        let (prefix, local) = split_prefixed(trim(prefixed))?;
        Some((self.scopes.namespace(self.scopes.find(prefix)?), local))
    }

    /// An owned copy of what [`resolve`](Self::resolve) gives.
    pub(crate) fn resolve_owned(&mut self, prefixed: &str) -> Result<Option<QName>> {
        let name = self.resolve(prefixed).map(|(namespace, local)| QName::new(namespace, local));
        self.charge_copy(name.as_ref().map_or(0, |name| name.namespace.len()))?;
        Ok(name)
    }

    /// The namespace declarations of the latest start tag.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        let first = self.open.last().map_or(0, |element| element.outer_bindings);
        (first..self.scopes.len()).map(|id| (self.scopes.prefix(id), self.scopes.namespace(id)))
    }

    pub(crate) fn name_as_written(&self) -> &'a str {
        self.open.last().map_or("", |element| element.name)
    }

    #[cfg(feature = "yaserde")]
    pub(crate) fn attributes_as_written(&self) -> impl Iterator<Item = (String, &str)> {
        self.tag.attributes.iter().map(|attribute| match attribute.prefix {
            "" => (attribute.local.to_owned(), attribute.value.as_ref()),
            prefix => (format!("{prefix}:{}", attribute.local), attribute.value.as_ref()),
        })
    }

    /// How much of the input has been consumed.
    /// How far it has read, in bytes.
    pub fn offset(&self) -> usize {
        self.position
    }

    /// The offset of the latest start tag.
    pub fn tag_offset(&self) -> usize {
        self.tag.start
    }

    #[inline]
    pub(crate) fn may_refer(&self) -> bool {
        self.tag.may_refer
    }

    /// Reads an undeclared prefix as no namespace from here on, if `forgives`. Gives whether one has been.
    pub(crate) fn forgive_prefixes(&mut self, forgives: bool) -> bool {
        std::mem::replace(&mut self.form.forgiven_prefixes, forgives.then_some(0)).is_some_and(|count| count > 0)
    }

    /// Numbers the pending element, from 0, in error paths.
    #[inline]
    pub(crate) fn set_list_index(&mut self, index: usize) {
        if let Some(element) = self.open.last_mut() {
            element.ordinal = index + 1;
        }
    }

    /// Returns the earlier setting.
    pub(crate) fn set_trying(&mut self, is_trying: bool) -> bool {
        std::mem::replace(&mut self.is_trying, is_trying)
    }

    pub(crate) fn allow_copies_of(&mut self, bytes: usize) {
        self.copy_budget = self.copy_budget.saturating_add(bytes.saturating_mul(32));
    }

    /// A namespace or an attachment is written once and can be referred to without end, so
    /// copies of them are counted, to keep memory in proportion to the message.
    pub fn charge_copy(&mut self, bytes: usize) -> Result<()> {
        self.copy_budget = self.copy_budget.checked_sub(bytes).ok_or_else(|| {
            self.error(Limit, "what has to be copied or read again passes the limit of 32 times the document's size")
        })?;
        Ok(())
    }
}

#[cold]
fn undeclared<'a>(form: &mut Form<'a>, prefix: &'a str) -> std::result::Result<BindingId, Problem> {
    form.undeclared_prefix = prefix;
    *form.forgiven_prefixes.as_mut().ok_or(UNDECLARED_PREFIX)? += 1;
    Ok(Scopes::NONE)
}
