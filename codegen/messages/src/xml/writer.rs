//! An XML writer that picks prefixes.
//!
//! It never declares a default namespace, so unqualified elements, QName values and fragments mean
//! the same wherever they land.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::blob::Blob;
use super::document::{Document, Part};
use super::error::{Result, XmlError};
use super::escape::{Place, escape};
use super::form::check_binding;
use super::fragment::Fragment;
use super::name::{Attribute, QName};
use super::namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
use super::prefixes::{Namespace, Prefixes};
use super::scan::is_same;
use crate::limits::Limits;

/// Binary values from this size up can travel as attachments. WCF draws the same line.
const ATTACHMENT_BYTES: usize = 768;
/// Up to this many attributes are compared each with each, which beats hashing.
const FEW_ATTRIBUTES: usize = 16;

#[derive(Default)]
pub(crate) struct Writer {
    /// Always UTF-8.
    out: Vec<u8>,
    binaries: Vec<(usize, Part)>,
    attached: Vec<Part>,
    open: Vec<OpenElement>,
    /// The start tag still lacks its `>`.
    in_start_tag: bool,
    attributes: Attributes,
    prefixes: Prefixes,
    /// Text waiting to go between children, for each open element with mixed content.
    mixed: Vec<MixedContent>,
}

struct OpenElement {
    name: Range<usize>,
    outer_prefixes: usize,
}

/// Those of the open start tag.
#[derive(Default)]
struct Attributes {
    first_names: Vec<Range<usize>>,
    later_names: HashSet<Vec<u8>>,
    /// `xmime:contentType`.
    content_type: String,
}

struct MixedContent {
    depth: usize,
    children: usize,
    texts: VecDeque<(usize, String)>,
}

/// Appends `mark` and a name. Nearly every prefix is a letter or nothing, which takes no call to copy.
#[inline(always)]
fn push_name<const N: usize>(out: &mut Vec<u8>, mark: &[u8; N], prefix: &str, local: &str) {
    out.extend_from_slice(mark);
    match *prefix.as_bytes() {
        [] => {}
        [letter, colon] => out.extend_from_slice(&[letter, colon]),
        [x, s, i, colon] => out.extend_from_slice(&[x, s, i, colon]),
        _ => out.extend_from_slice(prefix.as_bytes()),
    }
    out.extend_from_slice(local.as_bytes());
}

#[inline(always)]
fn push_value(out: &mut Vec<u8>, value: &str) {
    out.extend_from_slice(b"=\"");
    escape(out, value, Place::Attribute);
    out.push(b'"');
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { out: Vec::with_capacity(1024), ..Self::default() }
    }

    /// Writes for a place in someone else's document, with its prefixes and default namespace.
    #[cfg(feature = "yaserde")]
    pub(crate) fn set_embedded(&mut self) {
        self.prefixes.is_embedded = true;
    }

    pub(crate) fn finish(self) -> Document {
        Document { xml: self.out.into(), binaries: self.binaries, attached: self.attached, is_verbatim: false }
    }

    /// How many bytes have been written.
    #[inline]
    pub(crate) fn length(&self) -> usize {
        self.out.len()
    }

    /// Makes room for what is likely to come. If there is none, that is found out when it does.
    pub(crate) fn expect(&mut self, bytes: usize) {
        let _ = self.out.try_reserve(bytes);
    }

    /// Starts an element whose name is known to be valid.
    #[inline]
    pub(crate) fn start(&mut self, namespace: &'static str, local: &str) {
        self.before_child();
        match self.prefixes.known(namespace).filter(|_| !self.prefixes.is_embedded) {
            Some(prefix) => {
                let start = self.out.len() + 1;
                push_name(&mut self.out, b"<", prefix, local);
                self.open.push(OpenElement { name: start..self.out.len(), outer_prefixes: self.prefixes.all.len() });
                self.in_start_tag = true;
            }
            None => self.open_tag(namespace.into(), local),
        }
    }

    #[inline(never)]
    fn open_tag(&mut self, namespace: Namespace, local: &str) {
        let (start, outer_prefixes) = (self.out.len() + 1, self.prefixes.all.len());
        let prefix = (!namespace.is_empty()).then(|| self.prefixes.find_or_add(namespace));
        push_name(&mut self.out, b"<", prefix.map_or("", |index| &self.prefixes.all[index].with_colon), local);
        self.open.push(OpenElement { name: start..self.out.len(), outer_prefixes });
        self.in_start_tag = true;
        self.declare_from(outer_prefixes);
        if self.prefixes.is_embedded && prefix.is_none() {
            self.out.extend_from_slice(b" xmlns=\"\"");
        }
    }

    /// A whole element that has text and nothing else.
    pub(crate) fn leaf(&mut self, namespace: &'static str, local: &str, text: &str) {
        if self.mixed.is_empty() && !self.prefixes.is_embedded && !text.is_empty() {
            self.close_start_tag();
            if let Some(prefix) = self.prefixes.known(namespace) {
                push_name(&mut self.out, b"<", prefix, local);
                self.out.push(b'>');
                escape(&mut self.out, text, Place::Text);
                push_name(&mut self.out, b"</", prefix, local);
                return self.out.push(b'>');
            }
        }
        self.leaf_by_steps(namespace, local, text);
    }

    #[inline(never)]
    fn leaf_by_steps(&mut self, namespace: &'static str, local: &str, text: &str) {
        self.start(namespace, local);
        self.text(text);
        self.end();
    }

    /// Starts an element that declares these prefixes, as an attribute's value uses them. No name gets them.
    #[cold]
    pub(crate) fn start_declaring(
        &mut self,
        namespace: &'static str,
        local: &str,
        bindings: &[Attribute],
    ) -> Result<()> {
        let depth = self.open.len();
        self.prefixes.pinned.extend(bindings.iter().map(|binding| (depth, format!("{}:", binding.name.local))));
        self.start(namespace, local);
        for Attribute { name, value } in bindings {
            let start = self.out.len() + 1;
            push_name(&mut self.out, b" ", "xmlns:", &name.local);
            let is_valid = QName::is_valid_local(&name.local) && check_binding(&name.local, value).is_ok();
            if !is_valid || !self.note_attribute(start..self.out.len()) {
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

    #[inline]
    pub(crate) fn end(&mut self) {
        if !self.mixed.is_empty() {
            self.finish_mixed_content();
        }
        let Some(element) = self.open.pop() else { return };
        if self.in_start_tag {
            self.out.push(b'/');
            self.close_start_tag();
        } else {
            self.out.extend_from_slice(b"</");
            self.out.extend_from_within(element.name);
            self.out.push(b'>');
        }
        self.prefixes.leave(self.open.len(), element.outer_prefixes);
    }

    pub(crate) fn attribute(&mut self, namespace: &'static str, local: &str, value: &str) -> Result<()> {
        match self.prefixes.known(namespace).filter(|_| local != "contentType") {
            Some(prefix) => {
                let start = self.out.len() + 1;
                push_name(&mut self.out, b" ", prefix, local);
                self.finish_attribute(start, local, value)
            }
            None => self.any_attribute(namespace.into(), local, value),
        }
    }

    #[inline(never)]
    fn any_attribute(&mut self, namespace: Namespace, local: &str, value: &str) -> Result<()> {
        if local == "contentType" && namespace.ends_with("/xmlmime") {
            value.clone_into(&mut self.attributes.content_type);
        }
        let (prefix, start) = (self.declare(namespace), self.out.len() + 1);
        push_name(&mut self.out, b" ", prefix.map_or("", |index| &self.prefixes.all[index].with_colon), local);
        self.finish_attribute(start, local, value)
    }

    /// The attribute's name has been written, from `start`.
    #[inline(always)]
    fn finish_attribute(&mut self, start: usize, local: &str, value: &str) -> Result<()> {
        if !self.note_attribute(start..self.out.len()) {
            return Err(self.given_twice(local));
        }
        push_value(&mut self.out, value);
        Ok(())
    }

    /// Gives whether the name that has been written there is new to the tag.
    #[inline(always)]
    fn note_attribute(&mut self, place: Range<usize>) -> bool {
        let (name, Attributes { first_names, later_names, .. }) = (&self.out[place.clone()], &mut self.attributes);
        if first_names.iter().any(|at| at.len() == name.len() && is_same(&self.out[at.clone()], name)) {
            return false;
        }
        if first_names.len() == FEW_ATTRIBUTES {
            return later_names.insert(name.to_owned());
        }
        first_names.push(place);
        true
    }

    #[cold]
    fn given_twice(&self, local: &str) -> XmlError {
        self.error(format!("the attribute {local} is given twice"))
    }

    pub(crate) fn attribute_checked(&mut self, Attribute { name, value }: &Attribute) -> Result<()> {
        if name.is("", "xmlns") || name.namespace == XMLNS_NAMESPACE {
            return Err(self.error("a namespace declaration cannot be given as an attribute"));
        }
        self.check_name(name)?;
        self.any_attribute(name.namespace.clone().into(), &name.local, value)
    }

    /// `local` is known to be valid.
    pub(crate) fn xsi_type(&mut self, namespace: &'static str, local: &str) -> Result<()> {
        let (start, known) = (self.out.len() + 1, self.prefixes.known(namespace));
        let Some((own, "xsi:")) = known.zip(self.prefixes.known(XSI_NAMESPACE)) else {
            let name = self.prefixed(namespace, local);
            return self.attribute(XSI_NAMESPACE, "type", &name);
        };
        let length = self.out.len() + " xsi:type".len();
        push_name(&mut self.out, b" xsi:type=\"", own, local);
        self.out.push(b'"');
        if self.note_attribute(start..length) { Ok(()) } else { Err(self.given_twice("type")) }
    }

    pub(crate) fn xsi_type_checked(&mut self, name: &QName) -> Result<()> {
        let name = self.prefixed_checked(name)?;
        self.attribute(XSI_NAMESPACE, "type", &name)
    }

    /// `prefix:local`, with the prefix declared on the open start tag if need be.
    pub(crate) fn prefixed(&mut self, namespace: impl Into<Namespace>, local: &str) -> String {
        let prefix = self.declare(namespace.into());
        [prefix.map_or("", |index| &self.prefixes.all[index].with_colon), local].concat()
    }

    pub(crate) fn prefixed_checked(&mut self, name: &QName) -> Result<String> {
        self.check_name(name)?;
        Ok(self.prefixed(name.namespace.clone(), &name.local))
    }

    /// Gives the place of its prefix, which is declared on the open start tag if need be.
    pub(crate) fn declare(&mut self, namespace: Namespace) -> Option<usize> {
        let known = self.prefixes.all.len();
        let prefix = (!namespace.is_empty()).then(|| self.prefixes.find_or_add(namespace));
        self.declare_from(known);
        prefix
    }

    fn check_name(&self, name: &QName) -> Result<()> {
        if QName::is_valid_local(&name.local) && name.namespace != XMLNS_NAMESPACE {
            return Ok(());
        }
        Err(self.error("a name is not a valid XML name"))
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        if !text.is_empty() {
            self.close_start_tag();
            escape(&mut self.out, text, Place::Text);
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
        if data.external.is_none() && data.bytes.len() < ATTACHMENT_BYTES {
            self.out.extend_from_slice(STANDARD.encode(&data.bytes).as_bytes());
        } else {
            self.binaries.push((self.out.len(), Part { content_id: String::new(), content_type, data: data.clone() }));
        }
    }

    pub(crate) fn fragment(&mut self, fragment: &Fragment) {
        self.before_child();
        let xml = if self.prefixes.is_embedded { fragment.embedded() } else { fragment.as_xml().into() };
        self.out.extend_from_slice(xml.as_bytes());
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
        if self.open.len() < Limits::DEPTH_CEILING {
            return Ok(());
        }
        let message = format!("the value nests deeper than the limit of {}", Limits::DEPTH_CEILING);
        Err(XmlError::new(super::error::XmlErrorKind::Limit, message))
    }

    #[cold]
    pub(crate) fn error(&self, message: impl Into<String>) -> XmlError {
        let mut path = String::new();
        for element in &self.open {
            let name = String::from_utf8_lossy(&self.out[element.name.clone()]);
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
                escape(&mut self.out, text, Place::Text);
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
    fn close_start_tag(&mut self) {
        if self.in_start_tag {
            self.out.push(b'>');
            self.in_start_tag = false;
            if self.attributes.first_names.len() == FEW_ATTRIBUTES {
                self.attributes.later_names = HashSet::new();
            }
            self.attributes.first_names.clear();
            self.attributes.content_type.clear();
        }
    }

    fn declare_from(&mut self, first: usize) {
        for prefix in self.prefixes.all[first..].iter().filter(|it| it.namespace != XML_NAMESPACE) {
            push_name(&mut self.out, b" xmlns:", "", prefix.with_colon.strip_suffix(':').unwrap_or_default());
            push_value(&mut self.out, &prefix.namespace);
        }
    }
}
