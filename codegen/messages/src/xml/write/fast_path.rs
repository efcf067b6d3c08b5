//! A writer's short cuts: a tag or an attribute that needs no declaration and no escaping, in one stroke.
//!
//! Each gives `None` at anything else, and has then written nothing of it.

use super::output::STROKE;
use super::writer::{OpenElement, Writer};
use crate::xml::syntax::escape::is_plain;

/// Room for the brackets, the quotes and two prefixes.
const MARKS: usize = 20;

impl Writer {
    #[inline(always)]
    pub(super) fn quick_start(&mut self, namespace: &'static str, local: &str) -> Option<()> {
        let (prefix, start) = (self.prefixes.short(namespace)?, self.out.len() + 1);
        if local.len() + MARKS > STROKE {
            return None;
        }
        let mut pen = self.out.pen()?;
        pen.mark(b"<");
        pen.padded(&prefix.bytes, prefix.length);
        pen.text(local);
        drop(pen);
        self.open.push(OpenElement { name: start..self.out.len(), outer_prefixes: self.prefixes.all.len() });
        self.in_start_tag = true;
        Some(())
    }

    #[inline(always)]
    pub(super) fn quick_leaf(&mut self, namespace: &'static str, local: &str, text: &str) -> Option<()> {
        let prefix = self.prefixes.short(namespace)?;
        if text.is_empty() || 2 * local.len() + text.len() + MARKS > STROKE || !self.mixed.is_empty() || !is_plain(text)
        {
            return None;
        }
        self.close_start_tag();
        let mut pen = self.out.pen()?;
        pen.mark(b"<");
        pen.padded(&prefix.bytes, prefix.length);
        pen.text(local);
        pen.mark(b">");
        pen.text(text);
        pen.mark(b"</");
        pen.padded(&prefix.bytes, prefix.length);
        pen.text(local);
        pen.mark(b">");
        Some(())
    }

    /// One in no namespace, whose name is new to the tag.
    #[inline(always)]
    pub(super) fn quick_attribute(&mut self, local: &str, value: &str) -> Option<()> {
        let start = self.out.len() + 1;
        if local.len() + value.len() + MARKS > STROKE
            || !is_plain(value)
            || !self.attributes.add_if_unlike(local, start)
        {
            return None;
        }
        let mut pen = self.out.pen()?;
        pen.mark(b" ");
        pen.text(local);
        pen.mark(b"=\"");
        pen.text(value);
        pen.mark(b"\"");
        Some(())
    }

    #[inline(always)]
    pub(super) fn quick_type(&mut self, namespace: &'static str, local: &str) -> Option<()> {
        let (prefix, start) = (self.prefixes.short(namespace)?, self.out.len() + 1);
        if local.len() + MARKS > STROKE || !self.prefixes.has_xsi() || !self.attributes.add_if_unlike("xsi:type", start)
        {
            return None;
        }
        let mut pen = self.out.pen()?;
        pen.mark(b" xsi:type=\"");
        pen.padded(&prefix.bytes, prefix.length);
        pen.text(local);
        pen.mark(b"\"");
        Some(())
    }
}
