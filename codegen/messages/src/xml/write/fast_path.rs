//! The writer's fast paths: a tag or an attribute that needs no declaration and no escaping, in one unchecked write.
//!
//! Each gives `None` at anything else, and has then written nothing of it.

use super::output::MAX_UNCHECKED_WRITE;
use super::prefixes::ShortPrefix;
use super::writer::{OpenElement, Writer};
use crate::xml::syntax::escape::needs_no_escape;

/// Room for the brackets, the quotes and two prefixes.
const MAX_MARKUP_BYTES: usize = 20;

impl Writer {
    #[inline(always)]
    fn fast_prefix(&self, namespace: &'static str) -> Option<ShortPrefix> {
        if self.uses_fast_paths { self.prefixes.short(namespace) } else { None }
    }

    #[inline(always)]
    pub(super) fn fast_start(&mut self, namespace: &'static str, local: &str) -> Option<()> {
        let prefix = self.fast_prefix(namespace)?;
        let start = self.out.len() + 1;
        if local.len() + MAX_MARKUP_BYTES > MAX_UNCHECKED_WRITE {
            return None;
        }
        let mut cursor = self.out.cursor()?;
        cursor.literal(b"<");
        cursor.padded(&prefix.bytes, prefix.length);
        cursor.text(local);
        drop(cursor);
        self.open.push(OpenElement { name: start..self.out.len(), outer_prefixes: self.prefixes.all.len() });
        self.in_start_tag = true;
        Some(())
    }

    #[inline(always)]
    pub(super) fn fast_leaf(&mut self, namespace: &'static str, local: &str, text: &str) -> Option<()> {
        let prefix = self.fast_prefix(namespace)?;
        if text.is_empty()
            || 2 * local.len() + text.len() + MAX_MARKUP_BYTES > MAX_UNCHECKED_WRITE
            || !self.mixed.is_empty()
            || !needs_no_escape(text)
        {
            return None;
        }
        self.close_start_tag();
        let mut cursor = self.out.cursor()?;
        cursor.literal(b"<");
        cursor.padded(&prefix.bytes, prefix.length);
        cursor.text(local);
        cursor.literal(b">");
        cursor.text(text);
        cursor.literal(b"</");
        cursor.padded(&prefix.bytes, prefix.length);
        cursor.text(local);
        cursor.literal(b">");
        Some(())
    }

    /// One in no namespace, whose name is new to the tag.
    #[inline(always)]
    pub(super) fn fast_attribute(&mut self, local: &str, value: &str) -> Option<()> {
        let start = self.out.len() + 1;
        if !self.uses_fast_paths
            || local.len() + value.len() + MAX_MARKUP_BYTES > MAX_UNCHECKED_WRITE
            || !needs_no_escape(value)
            || !self.attributes.add_if_surely_new(local, start)
        {
            return None;
        }
        let mut cursor = self.out.cursor()?;
        cursor.literal(b" ");
        cursor.text(local);
        cursor.literal(b"=\"");
        cursor.text(value);
        cursor.literal(b"\"");
        Some(())
    }

    #[inline(always)]
    pub(super) fn fast_xsi_type(&mut self, namespace: &'static str, local: &str) -> Option<()> {
        let prefix = self.fast_prefix(namespace)?;
        let start = self.out.len() + 1;
        if local.len() + MAX_MARKUP_BYTES > MAX_UNCHECKED_WRITE
            || !self.prefixes.has_xsi()
            || !self.attributes.add_if_surely_new("xsi:type", start)
        {
            return None;
        }
        let mut cursor = self.out.cursor()?;
        cursor.literal(b" xsi:type=\"");
        cursor.padded(&prefix.bytes, prefix.length);
        cursor.text(local);
        cursor.literal(b"\"");
        Some(())
    }
}
