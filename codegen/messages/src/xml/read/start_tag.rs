//! Reading a start tag, with its namespace declarations, `xsi:nil` and `xsi:type`, and telling what it says.

use std::borrow::Cow;

use super::instance_attributes::{is_any_xsi, is_draft_nil, parse_nil};
use super::reader::{OpenElement, Reader};
use super::scopes::{BindingId, Scopes};
use super::tag::RawAttribute;
use crate::xml::error::Result;
use crate::xml::error::XmlErrorKind::{Invalid, Limit, Malformed};
use crate::xml::name::{QName, is_type_name, split_prefixed};
use crate::xml::namespaces::{LONGEST_NAMESPACE, XSI_NAMESPACE};
use crate::xml::syntax::markup;
use crate::xml::syntax::markup::{BAD_ATTRIBUTE, BAD_NAME, SyntaxError, UNDECLARED_PREFIX};
use crate::xml::syntax::space::{skip_space, trim};
use crate::xml::syntax::swar::{bloom_bit, bytes_eq};
use crate::xml::syntax::well_formed::{WellFormedness, check_binding};

const REPEATED: SyntaxError = (Malformed, "an attribute occurs twice");
/// Up to this many attributes are compared each with each, which beats sorting.
const MAX_PAIRWISE_ATTRIBUTES: usize = 12;

type Parsed<T> = std::result::Result<T, SyntaxError>;

impl<'a> Reader<'a> {
    pub(super) fn read_start_tag(&mut self) -> Result<()> {
        let input = self.input;
        let start = self.position;
        let Some(name) = markup::name(input, start + 1, self.uses_fast_paths) else {
            return Err(self.syntax_error_in_tag(BAD_NAME));
        };
        if self.open.len() >= self.max_depth {
            return Err(self.too_deep());
        }
        let outer_bindings = self.scopes.len();
        let tag = &mut self.tag;
        tag.attributes.clear();
        tag.xsi_type = None;
        tag.is_nil = false;
        tag.may_be_reference = false;
        tag.is_aliased = false;
        let (end, is_empty) = match input.as_bytes().get(name.end) {
            Some(b'>') => (name.end + 1, false),
            _ => self.read_attributes(name.end).map_err(|syntax_error| self.syntax_error_in_tag(syntax_error))?,
        };
        self.tag.binding = match self.scopes.find_for_tag(name.prefix(input)) {
            Some(binding) => binding,
            None => undeclared(&mut self.checks, name.prefix(input)).map_err(|p| self.syntax_error(p))?,
        };
        self.tag.local = name.local(input);
        self.tag.start = start;
        self.open.push(OpenElement { name: &input[name.start..name.end], outer_bindings, ordinal: 0 });
        self.position = end;
        self.is_pending = true;
        self.is_empty = is_empty;
        Ok(())
    }

    /// Reads the rest of the tag from `at`. Gives where it ends, and whether it is all of its element.
    #[inline(never)]
    fn read_attributes(&mut self, mut at: usize) -> Parsed<(usize, bool)> {
        let input = self.input;
        let bytes = self.input.as_bytes();
        let after_name = at;
        let outer_bindings = self.scopes.len();
        let mut bloom_filter = 0;
        let mut may_repeat = false;
        let mut has_prefixes = false;
        let ending = loop {
            let start = match bytes[at..] {
                [b' ', b'!'..=u8::MAX, ..] => at + 1,
                _ => skip_space(bytes, at),
            };
            match bytes[start..] {
                [b'>', ..] => break (start + 1, false),
                [b'/', b'>', ..] => break (start + 2, true),
                _ if start == after_name => return Err(BAD_NAME),
                _ if start == at && !self.checks.is_lax => return Err(BAD_ATTRIBUTE),
                _ => {}
            }
            let name = markup::name(input, start, self.uses_fast_paths).ok_or(BAD_ATTRIBUTE)?;
            let (raw, is_plain);
            (raw, is_plain, at) =
                markup::attribute_value(input, name.end, self.uses_fast_paths).ok_or(BAD_ATTRIBUTE)?;
            let value = if is_plain { Cow::Borrowed(raw) } else { self.attribute_text(raw)? };
            match (name.prefix(input), name.local(input)) {
                ("", "xmlns") => self.declare("", value, outer_bindings)?,
                ("xmlns", declared) => self.declare(declared, value, outer_bindings)?,
                (prefix, local) => {
                    let bit = bloom_bit(local.as_bytes());
                    may_repeat |= bloom_filter & bit != 0;
                    bloom_filter |= bit;
                    has_prefixes |= !prefix.is_empty();
                    self.tag.may_be_reference |= matches!(local.as_bytes(), b"href" | b"Ref" | b"ref");
                    self.tag.attributes.push(RawAttribute { prefix, binding: Scopes::NONE, local, value });
                }
            }
        };
        let nil = if has_prefixes { self.resolve_attributes()? } else { None };
        if may_repeat && self.repeats_an_attribute() {
            return Err(REPEATED);
        }
        // XSD 1.0 part 1, section 2.6.2.
        if let Some(index) = nil {
            self.tag.is_nil =
                parse_nil(&self.tag.attributes[index].value).ok_or((Invalid, "xsi:nil is not a boolean"))?;
        }
        Ok(ending)
    }

    /// Literal tabs and line ends are spaces, and referenced ones are not (XML 1.0, section 3.3.3).
    fn attribute_text(&mut self, raw: &'a str) -> Parsed<Cow<'a, str>> {
        match memchr::memchr2(b'\t', b'\n', raw.as_bytes()) {
            None => self.checks.unescape(raw),
            Some(_) => Ok(Cow::Owned(self.checks.unescape(&raw.replace(['\t', '\n'], " "))?.into_owned())),
        }
    }

    fn declare(&mut self, prefix: &'a str, namespace: Cow<'a, str>, outer_bindings: usize) -> Parsed<()> {
        if namespace.len() > LONGEST_NAMESPACE {
            return Err((Limit, "a namespace URI is longer than the limit of 2048 bytes"));
        }
        if !self.checks.is_lax {
            check_binding(prefix, &namespace)?;
        }
        match self.scopes.declare(prefix, namespace) {
            Some(hidden) if hidden >= outer_bindings => Err(REPEATED),
            _ => Ok(()),
        }
    }

    /// A prefix may be declared after its use, so this waits for the end of the tag. Gives which is `xsi:nil`.
    #[inline(always)]
    fn resolve_attributes(&mut self) -> Parsed<Option<usize>> {
        let mut nil = None;
        for (index, attribute) in self.tag.attributes.iter_mut().enumerate().filter(|(_, it)| !it.prefix.is_empty()) {
            attribute.binding = match self.scopes.find(attribute.prefix) {
                Some(binding) => binding,
                None => undeclared(&mut self.checks, attribute.prefix)?,
            };
            match attribute.local {
                "type" if is_any_xsi(&self.scopes, attribute.binding) => self.tag.xsi_type = Some(index),
                "nil" if self.scopes.is_namespace(attribute.binding, XSI_NAMESPACE) => nil = Some(index),
                "nil" | "null" => self.tag.is_nil |= is_draft_nil(&self.scopes, attribute),
                _ => {}
            }
        }
        Ok(nil)
    }

    /// By their expanded names (Namespaces in XML 1.0, section 6.3).
    #[inline(never)]
    fn repeats_an_attribute(&self) -> bool {
        let all = &self.tag.attributes;
        let namespace = |it: &RawAttribute<'_>| self.scopes.namespace(it.binding);
        if all.len() <= MAX_PAIRWISE_ATTRIBUTES {
            let is_duplicate = |one: &RawAttribute<'_>, other: &RawAttribute<'_>| {
                bytes_eq(one.local, other.local) && namespace(one) == namespace(other)
            };
            return (1..all.len()).any(|index| all[..index].iter().any(|earlier| is_duplicate(earlier, &all[index])));
        }
        let mut names: Vec<_> = all.iter().map(|it| (it.local, namespace(it))).collect();
        names.sort_unstable();
        names.windows(2).any(|pair| pair[0] == pair[1])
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
        bytes_eq(self.local(), local) && self.is_in(namespace)
    }

    #[inline(always)]
    pub(crate) fn is_in(&self, namespace: &'static str) -> bool {
        self.scopes.is_namespace(self.tag.binding, namespace)
    }

    #[inline]
    pub(crate) fn is_nil(&self) -> bool {
        self.tag.is_nil
    }

    #[inline]
    pub(crate) fn may_be_reference(&self) -> bool {
        self.tag.may_be_reference
    }

    /// The offset of the latest start tag.
    pub fn tag_offset(&self) -> usize {
        self.tag.start
    }

    /// How many attributes the latest start tag has, namespace declarations aside.
    #[inline]
    pub fn attribute_count(&self) -> usize {
        self.tag.attributes.len()
    }

    /// The namespace, local name and value of one attribute of the latest start tag.
    #[inline]
    pub fn attribute_at(&self, index: usize) -> (&str, &'a str, &str) {
        self.tag.attributes.get(index).map_or(("", "", ""), |attribute| {
            (self.scopes.namespace(attribute.binding), attribute.local, &attribute.value)
        })
    }

    /// The value of one attribute, which outlasts the tag.
    #[inline]
    pub(crate) fn value_at(&self, index: usize) -> Cow<'a, str> {
        self.tag.attributes.get(index).map(|attribute| attribute.value.clone()).unwrap_or_default()
    }

    /// [Each attribute](Self::attribute_at) of the latest start tag.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &'a str, &str)> {
        (0..self.attribute_count()).map(|index| self.attribute_at(index))
    }

    /// The value of that attribute of the latest start tag.
    #[inline]
    pub fn attribute(&self, namespace: &str, local: &str) -> Option<&str> {
        self.attribute_index(namespace, local).map(|index| &*self.tag.attributes[index].value)
    }

    #[inline]
    pub(crate) fn attribute_index(&self, namespace: &str, local: &str) -> Option<usize> {
        let is_it = |it: &RawAttribute<'_>| it.local == local && self.scopes.namespace(it.binding) == namespace;
        self.tag.attributes.iter().position(is_it)
    }

    /// Which attribute is `xsi:type`.
    #[inline]
    pub(crate) fn type_index(&self) -> Option<usize> {
        self.tag.xsi_type
    }

    /// `xsi:type`, as it is written.
    #[inline]
    pub(crate) fn xsi_type(&self) -> Option<&str> {
        Some(&self.tag.attributes.get(self.tag.xsi_type?)?.value)
    }

    /// A fast path: `true` only if `xsi:type` is this name, which must be valid. After `false`, resolve it.
    #[inline]
    pub(crate) fn has_type(&self, namespace: &'static str, local: &str) -> bool {
        let written = self.xsi_type().unwrap_or_default().as_bytes();
        let Some((before, end)) = written.split_at_checked(written.len().wrapping_sub(local.len())) else {
            return false;
        };
        let prefix = match before {
            _ if !self.uses_fast_paths || local.is_empty() || !bytes_eq(end, local) => return false,
            [] => before,
            [prefix @ .., b':'] if prefix.first().is_some_and(u8::is_ascii_alphabetic) => prefix,
            _ => return false,
        };
        self.scopes.find_bytes(prefix).is_some_and(|binding| self.scopes.is_namespace(binding, namespace))
    }

    /// Resolves `prefix:local` in the innermost open element. `None` if that cannot be done.
    pub fn resolve<'t>(&self, prefixed: &'t str) -> Option<(&str, &'t str)> {
        let (prefix, local) = split_prefixed(trim(prefixed))?;
        Some((self.scopes.namespace(self.scopes.find(prefix)?), local))
    }

    /// As [`resolve`](Self::resolve), for an `xsi:type`. Servers send names such as `Order$Line` there, as their contracts have them.
    pub(crate) fn resolve_type<'t>(&self, prefixed: &'t str) -> Option<(&str, &'t str)> {
        let prefixed = trim(prefixed);
        let (prefix, local) = prefixed.split_once(':').unwrap_or(("", prefixed));
        if prefixed.starts_with(':') || !is_type_name(local) {
            return None;
        }
        Some((self.scopes.namespace(self.scopes.find(prefix)?), local))
    }

    /// What `prefix` stands for in the innermost open element.
    pub(crate) fn namespace_of(&self, prefix: &str) -> Option<&str> {
        Some(self.scopes.namespace(self.scopes.find(prefix)?))
    }

    /// An owned copy of what [`resolve`](Self::resolve) gives.
    pub(crate) fn resolve_owned(&mut self, prefixed: &str) -> Result<Option<QName>> {
        let name = self.resolve(prefixed).map(|(namespace, local)| QName::new(namespace, local));
        let copied = name.as_ref().map_or(0, |name| name.namespace.len());
        self.charge_copy(copied)?;
        self.charge_decoded(copied)?;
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
}

#[cold]
fn undeclared<'a>(checks: &mut WellFormedness<'a>, prefix: &'a str) -> Parsed<BindingId> {
    checks.undeclared_prefix = prefix;
    *checks.tolerated_prefixes.as_mut().ok_or(UNDECLARED_PREFIX)? += 1;
    Ok(Scopes::NONE)
}
