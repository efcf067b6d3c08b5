//! The reader's fast path for the commonest element, `<p:name>text</p:name>`, where the caller knows the names.
//!
//! It gives up at anything else, so every error comes from the slow path.

use super::reader::Reader;
use super::scopes::{BindingId, Scopes};
use crate::xml::namespaces::XSI_NAMESPACE;
use crate::xml::syntax::space::skip_space;
use crate::xml::syntax::swar::{bytes_eq, find};

/// A run of such elements, all with the prefix of the latest start tag.
pub(crate) struct LeafReader<'r, 'a> {
    input: &'a str,
    position: &'r mut usize,
    scopes: &'r Scopes<'a>,
    prefix: &'a [u8],
    binding: BindingId,
}

/// Whether `rest` of a start tag, from its local name on, has that name and then `>` or a space.
#[inline(always)]
pub(crate) fn is_tag_of(rest: &[u8], local: &str) -> bool {
    matches!(rest.get(local.len()), Some(b'>' | b' ')) && bytes_eq(&rest[..local.len()], local)
}

impl<'a> Reader<'a> {
    /// The content of the entered element must have no place for text.
    #[inline(always)]
    pub(crate) fn leaf_reader(&mut self) -> Option<LeafReader<'_, 'a>> {
        let needs_slow_path =
            self.is_pending | self.is_empty | self.checks.has_cdata_end | (self.open.len() >= self.max_depth);
        if needs_slow_path | !self.uses_fast_paths {
            return None;
        }
        let Self { input, position, scopes, .. } = self;
        let (prefix, binding) = scopes.latest()?;
        Some(LeafReader { input, position, scopes, prefix: prefix.as_bytes(), binding })
    }
}

impl<'a> LeafReader<'_, 'a> {
    /// Passes any indentation. Gives the input from the local name of the start tag that follows.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> Option<&'a [u8]> {
        *self.position = skip_space(self.input.as_bytes(), *self.position);
        match self.input.as_bytes().get(*self.position..)? {
            [b'<', b'/', ..] => None,
            [b'<', rest @ ..] if self.prefix.is_empty() => Some(rest),
            [b'<', rest @ ..] => match rest.split_at_checked(self.prefix.len())? {
                (prefix, [b':', rest @ ..]) if bytes_eq(prefix, self.prefix) => Some(rest),
                _ => None,
            },
            _ => None,
        }
    }

    /// Consumes the element that [`peek`](Self::peek) gave `rest` of, if it is in `namespace`, has plain text
    /// and no more, and that text `is_taken`. It may say that it is of `own_type`. [`is_tag_of`] must hold of `local`.
    #[inline(always)]
    pub(crate) fn take(
        &mut self,
        rest: &[u8],
        (namespace, local): (&'static str, &str),
        own_type: impl FnOnce() -> Option<(&'static str, &'static str)>,
        is_taken: impl FnOnce(&str) -> bool,
    ) -> Option<()> {
        let bytes = self.input.as_bytes();
        let after_name = rest.get(local.len()..)?;
        let name = bytes.get(*self.position + 1..bytes.len() - after_name.len())?;
        let content = after_name.strip_prefix(b">").or_else(|| self.after_type(after_name, own_type()?))?;
        let start = bytes.len() - content.len();
        let length = find(content, 0, |word| word.is(b'<') | word.is(b'&'));
        let (closing, [b'>', after @ ..]) = content[length..].strip_prefix(b"</")?.split_at_checked(name.len())? else {
            return None;
        };
        let is_leaf = length > 0 && bytes_eq(closing, name) && self.scopes.is_namespace(self.binding, namespace);
        if !is_leaf || !is_taken(self.input.get(start..start + length)?) {
            return None;
        }
        *self.position = bytes.len() - after.len();
        Some(())
    }

    /// What follows ` xsi:type="p:local">`, whatever the two prefixes are.
    fn after_type<'b>(&self, rest: &'b [u8], (namespace, local): (&'static str, &str)) -> Option<&'b [u8]> {
        let after_prefix = |rest: &'b [u8], namespace| {
            let (prefix, rest) = rest.split_at(find(rest, 0, |word| word.is(b':') | word.is(b'>')));
            if !prefix.first()?.is_ascii_alphabetic() {
                return None;
            }
            let binding = self.scopes.find_bytes(prefix)?;
            if self.scopes.is_namespace(binding, namespace) { rest.strip_prefix(b":") } else { None }
        };
        let value = after_prefix(rest.strip_prefix(b" ")?, XSI_NAMESPACE)?.strip_prefix(b"type=\"")?;
        let (written, rest) = after_prefix(value, namespace)?.split_at_checked(local.len())?;
        if bytes_eq(written, local) { rest.strip_prefix(b"\">") } else { None }
    }
}
