//! A short cut through the commonest element, `<p:name>text</p:name>`, for a caller that knows what names to expect.
//!
//! It gives up at anything else and has then moved nothing, so each error still comes from the one general way.

use super::reader::Reader;
use super::scan::{find, is_same};
use super::scopes::BindingId;

/// A start tag that has not been read, with the same prefix as the latest.
#[derive(Clone, Copy)]
pub(crate) struct Glimpse<'a> {
    /// The offsets of its name, and of the name after its prefix.
    name: usize,
    local: usize,
    binding: BindingId,
    /// The input from its local name on.
    pub(crate) rest: &'a [u8],
}

/// Whether `rest` is that of a tag with this local name and no attributes.
#[inline(always)]
pub(crate) fn is_bare_tag(rest: &[u8], local: &str) -> bool {
    rest.get(local.len()) == Some(&b'>') && is_same(&rest[..local.len()], local)
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(crate) fn glimpse(&self) -> Option<Glimpse<'a>> {
        if self.is_pending | self.is_empty | self.form.has_cdata_end | (self.open.len() >= self.max_depth) {
            return None;
        }
        let (bytes, (prefix, binding), name) = (self.input.as_bytes(), self.scopes.latest()?, self.after_indent() + 1);
        let (local, rest) = match bytes.get(name - 1..)? {
            [b'<', b'/', ..] => return None,
            [b'<', rest @ ..] if prefix.is_empty() => (name, rest),
            [b'<', rest @ ..] => match rest.split_at_checked(prefix.len())? {
                (written, [b':', rest @ ..]) if is_same(written, prefix) => (name + prefix.len() + 1, rest),
                _ => return None,
            },
            _ => return None,
        };
        Some(Glimpse { name, local, binding, rest })
    }

    /// The text of the element, and where the element ends, if it is in `namespace` and has plain text and no more.
    ///
    /// [`is_bare_tag`] must hold of `local`.
    #[inline(always)]
    pub(crate) fn leaf(&self, tag: Glimpse<'a>, namespace: &'static str, local: &str) -> Option<(&'a str, usize)> {
        let (bytes, start) = (self.input.as_bytes(), tag.local + local.len() + 1);
        let end = find(bytes, start, |word| word.is(b'<') | word.is(b'&'));
        let after = end + 2 + (start - tag.name);
        let [b'<', b'/', closing @ ..] = bytes.get(end..after)? else { return None };
        let is_leaf = end > start && is_same(closing, &bytes[tag.name..start]);
        (is_leaf && self.scopes.is_namespace(tag.binding, namespace)).then(|| (&self.input[start..end], after))
    }

    /// Consumes the [`leaf`](Self::leaf) that ends at `end`.
    #[inline(always)]
    pub(crate) fn pass_leaf(&mut self, end: usize) {
        self.position = end;
    }
}
