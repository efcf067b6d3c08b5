//! An XML writer that picks prefixes.
//!
//! It never declares a default namespace, so unqualified elements, QName values and fragments mean
//! the same wherever they land.

use std::collections::VecDeque;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::attribute_set::AttributeSet;
use super::document::{Document, Part};
use super::output::Output;
use super::prefixes::{Namespace, Prefixes};
use crate::fast_paths;
use crate::limits::Limits;
use crate::xml::blob::Blob;
use crate::xml::error::{Result, XmlError, XmlErrorKind};
use crate::xml::name::{Attribute, QName, is_type_name};
use crate::xml::namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
use crate::xml::raw::fragment::Fragment;
use crate::xml::syntax::escape::{EscapeContext, escape_in_pieces, needs_no_escape};
use crate::xml::syntax::well_formed::check_binding;

/// Binary values from this size up can travel as attachments. WCF draws the same line.
const ATTACHMENT_BYTES: usize = 768;

pub(crate) struct Writer {
    pub(crate) uses_fast_paths: bool,
    pub(super) out: Output,
    binaries: Vec<(usize, Part)>,
    attached: Vec<Part>,
    pub(super) open: Vec<OpenElement>,
    /// The start tag still lacks its `>`.
    pub(super) in_start_tag: bool,
    pub(super) attributes: AttributeSet,
    pub(super) prefixes: Prefixes,
    /// Text waiting to go between children, for each open element with mixed content.
    pub(super) mixed: Vec<MixedContent>,
}

pub(super) struct OpenElement {
    pub(super) name: Range<usize>,
    pub(super) outer_prefixes: usize,
}

pub(super) struct MixedContent {
    depth: usize,
    children: usize,
    texts: VecDeque<(usize, String)>,
}

fn push_escaped(out: &mut Output, text: &str, context: EscapeContext) {
    if fast_paths::are_enabled() && needs_no_escape(text) {
        out.push(text)
    } else {
        escape_in_pieces(text, context, &mut |piece| out.push(piece))
    }
}

fn push_value(out: &mut Output, value: &str) {
    out.push("=\"");
    push_escaped(out, value, EscapeContext::Attribute);
    out.push("\"");
}

impl Default for Writer {
    fn default() -> Self {
        Self::new()
    }
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self {
            uses_fast_paths: fast_paths::are_enabled(),
            out: Output::default(),
            binaries: Vec::new(),
            attached: Vec::new(),
            open: Vec::new(),
            in_start_tag: false,
            attributes: AttributeSet::default(),
            prefixes: Prefixes::default(),
            mixed: Vec::new(),
        }
    }

    /// Writes for a place in someone else's document, with its prefixes and default namespace.
    #[cfg(feature = "yaserde")]
    pub(crate) fn set_embedded(&mut self) {
        self.prefixes.is_embedded = true;
    }

    pub(crate) fn finish(self) -> Document {
        let xml = self.out.into_bytes().into();
        Document { xml, binaries: self.binaries, attached: self.attached, is_verbatim: false }
    }

    /// How many bytes have been written.
    #[inline]
    pub(crate) fn length(&self) -> usize {
        self.out.len()
    }

    /// Makes room for what is likely to come.
    pub(crate) fn reserve(&mut self, bytes: usize) {
        self.out.reserve(bytes);
    }

    /// Starts an element whose name is known to be valid.
    pub(crate) fn start(&mut self, namespace: &'static str, local: &str) {
        self.before_child();
        if self.fast_start(namespace, local).is_none() {
            self.open_tag(namespace.into(), local);
        }
    }

    #[inline(never)]
    fn open_tag(&mut self, namespace: Namespace, local: &str) {
        let start = self.out.len() + 1;
        let outer_prefixes = self.prefixes.all.len();
        let prefix = if namespace.is_empty() { None } else { Some(self.prefixes.find_or_add(namespace)) };
        self.out.push_all(["<", self.prefixes.with_colon(prefix), local]);
        self.open.push(OpenElement { name: start..self.out.len(), outer_prefixes });
        self.in_start_tag = true;
        self.declare_from(outer_prefixes);
        if self.prefixes.is_embedded && prefix.is_none() {
            self.out.push(" xmlns=\"\"");
        }
    }

    /// A whole element that has text and nothing else.
    pub(crate) fn leaf(&mut self, namespace: &'static str, local: &str, text: &str) {
        if self.fast_leaf(namespace, local, text).is_none() {
            self.leaf_slow(namespace, local, text);
        }
    }

    #[inline(never)]
    fn leaf_slow(&mut self, namespace: &'static str, local: &str, text: &str) {
        self.start(namespace, local);
        self.text(text);
        self.end();
    }

    /// Starts an element that declares these prefixes, as its text or an attribute's value uses them. No name gets them.
    #[cold]
    pub(crate) fn start_declaring(
        &mut self,
        namespace: &'static str,
        local: &str,
        bindings: &[Attribute],
    ) -> Result<()> {
        let depth = self.open.len();
        bindings.iter().for_each(|binding| self.prefixes.pin(depth, &binding.name.local));
        self.start(namespace, local);
        for Attribute { name, value } in bindings {
            let start = self.out.len() + 1;
            self.out.push_all([" xmlns:", &name.local]);
            let is_valid = QName::is_valid_local(&name.local) && check_binding(&name.local, value).is_ok();
            if !is_valid || !self.attributes.add(&self.out, start..self.out.len()) {
                return Err(self.error("a kept namespace declaration is not valid"));
            }
            push_value(&mut self.out, value);
        }
        Ok(())
    }

    pub(crate) fn start_checked(&mut self, name: &QName) -> Result<()> {
        self.check_name(name)?;
        self.before_child();
        self.open_tag(name.namespace.clone().into(), &name.local);
        Ok(())
    }

    pub(crate) fn end(&mut self) {
        if !self.mixed.is_empty() {
            self.finish_mixed_content();
        }
        let Some(element) = self.open.pop() else { return };
        if self.in_start_tag {
            self.out.push_byte(b'/');
            self.close_start_tag();
        } else if self.uses_fast_paths {
            self.out.push_end_tag(element.name);
        } else {
            self.out.push_end_tag_slow(element.name);
        }
        self.prefixes.leave(self.open.len(), element.outer_prefixes);
    }

    pub(crate) fn attribute(&mut self, namespace: &'static str, local: &str, value: &str) -> Result<()> {
        if namespace.is_empty() && self.fast_attribute(local, value).is_some() {
            return Ok(());
        }
        self.attribute_slow(namespace.into(), local, value)
    }

    #[inline(never)]
    fn attribute_slow(&mut self, namespace: Namespace, local: &str, value: &str) -> Result<()> {
        if local == "contentType" && namespace.ends_with("/xmlmime") {
            value.clone_into(&mut self.attributes.content_type);
        }
        let prefix = self.declare(namespace);
        let start = self.out.len() + 1;
        self.out.push_all([" ", self.prefixes.with_colon(prefix), local]);
        if !self.attributes.add(&self.out, start..self.out.len()) {
            return Err(self.error(format!("the attribute {local} is given twice")));
        }
        push_value(&mut self.out, value);
        Ok(())
    }

    pub(crate) fn attribute_checked(&mut self, Attribute { name, value }: &Attribute) -> Result<()> {
        if name.is("", "xmlns") || name.namespace == XMLNS_NAMESPACE {
            return Err(self.error("a namespace declaration cannot be given as an attribute"));
        }
        self.check_name(name)?;
        self.attribute_slow(name.namespace.clone().into(), &name.local, value)
    }

    /// `local` is a name from the contract, which need not be an XML name.
    pub(crate) fn xsi_type(&mut self, namespace: &'static str, local: &str) -> Result<()> {
        let needs_escaping = local.bytes().any(|byte| matches!(byte, b'<' | b'>' | b'&' | b'"'));
        if !needs_escaping && self.fast_xsi_type(namespace, local).is_some() {
            return Ok(());
        }
        self.declare(namespace.into());
        self.declare(XSI_NAMESPACE.into());
        if !needs_escaping && self.fast_xsi_type(namespace, local).is_some() {
            return Ok(());
        }
        let name = self.prefixed(namespace, local);
        self.attribute(XSI_NAMESPACE, "type", &name)
    }

    pub(crate) fn xsi_type_checked(&mut self, name: &QName) -> Result<()> {
        if !is_type_name(&name.local) || name.namespace == XMLNS_NAMESPACE {
            return Err(self.error("a name is not a valid XML name"));
        }
        let name = self.prefixed(name.namespace.clone(), &name.local);
        self.attribute(XSI_NAMESPACE, "type", &name)
    }

    /// `prefix:local`, with the prefix declared on the open start tag if need be.
    pub(crate) fn prefixed(&mut self, namespace: impl Into<Namespace>, local: &str) -> String {
        let prefix = self.declare(namespace.into());
        [self.prefixes.with_colon(prefix), local].concat()
    }

    pub(crate) fn prefixed_checked(&mut self, name: &QName) -> Result<String> {
        self.check_name(name)?;
        Ok(self.prefixed(name.namespace.clone(), &name.local))
    }

    /// Gives the place of its prefix, which is declared on the open start tag if need be.
    pub(crate) fn declare(&mut self, namespace: Namespace) -> Option<usize> {
        let known = self.prefixes.all.len();
        let prefix = if namespace.is_empty() { None } else { Some(self.prefixes.find_or_add(namespace)) };
        self.declare_from(known);
        prefix
    }

    fn check_name(&self, name: &QName) -> Result<()> {
        if QName::is_valid_local(&name.local) && name.namespace != XMLNS_NAMESPACE {
            return Ok(());
        }
        Err(self.error("a name is not a valid XML name"))
    }

    pub(crate) fn text(&mut self, text: &str) {
        if !text.is_empty() {
            self.close_start_tag();
            push_escaped(&mut self.out, text, EscapeContext::Text);
        }
    }

    pub(crate) fn attach(&mut self, content_id: String, content_type: String, data: Blob) {
        self.attached.push(Part { content_id, content_type, data });
    }

    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn binary(&mut self, data: &Blob) {
        let content_type = std::mem::take(&mut self.attributes.content_type);
        self.close_start_tag();
        if data.streamed.is_none() && data.bytes.len() < ATTACHMENT_BYTES {
            self.out.push(&STANDARD.encode(&data.bytes));
        } else {
            self.binaries.push((self.out.len(), Part { content_id: String::new(), content_type, data: data.clone() }));
        }
    }

    pub(crate) fn fragment(&mut self, fragment: &Fragment) {
        self.before_child();
        let xml = if self.prefixes.is_embedded { fragment.embedded() } else { fragment.as_xml().into() };
        self.out.push(&xml);
    }

    /// Spreads text among the open element's children: each after that many of them.
    pub(crate) fn mix_in(&mut self, texts: &[(usize, String)]) {
        let mut texts = texts.to_vec();
        texts.sort_by_key(|(place, _)| *place);
        self.mixed.push(MixedContent { depth: self.open.len(), children: 0, texts: texts.into() });
    }

    /// Stops a value that nests without end before it overflows the stack.
    #[inline]
    pub(crate) fn check_depth(&self) -> Result<()> {
        if self.open.len() < Limits::MAX_DEPTH {
            return Ok(());
        }
        let message = format!("the value nests deeper than the limit of {}", Limits::MAX_DEPTH);
        Err(XmlError::new(XmlErrorKind::Limit, message))
    }

    #[cold]
    pub(crate) fn error(&self, message: impl Into<String>) -> XmlError {
        let mut path = String::new();
        for element in &self.open {
            let name = String::from_utf8_lossy(self.out.get(element.name.clone()));
            path.extend(["/", name.rsplit(':').next().unwrap_or_default()]);
        }
        XmlError::invalid(message).at_path(path)
    }

    #[inline(always)]
    fn before_child(&mut self) {
        self.close_start_tag();
        if !self.mixed.is_empty() {
            self.write_text_before_child();
        }
    }

    fn write_text_before_child(&mut self) {
        if let Some(mixed) = self.mixed.last_mut().filter(|it| it.depth == self.open.len()) {
            while let Some((_, text)) = mixed.texts.front().filter(|it| it.0 <= mixed.children) {
                push_escaped(&mut self.out, text, EscapeContext::Text);
                mixed.texts.pop_front();
            }
            mixed.children += 1;
        }
    }

    fn finish_mixed_content(&mut self) {
        let depth = self.open.len();
        for (_, text) in self.mixed.pop_if(|it| it.depth == depth).into_iter().flat_map(|it| it.texts) {
            self.text(&text);
        }
    }

    #[inline(always)]
    pub(super) fn close_start_tag(&mut self) {
        if self.in_start_tag {
            self.out.push_byte(b'>');
            self.in_start_tag = false;
            self.attributes.clear();
        }
    }

    fn declare_from(&mut self, first: usize) {
        for prefix in self.prefixes.all[first..].iter().filter(|it| it.namespace != XML_NAMESPACE) {
            self.out.push_all([" xmlns:", prefix.with_colon.strip_suffix(':').unwrap_or_default()]);
            push_value(&mut self.out, &prefix.namespace);
        }
    }
}
