//! An XML writer that picks prefixes.
//!
//! It never declares a default namespace, so unqualified elements, QName values and fragments mean
//! the same wherever they land.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt::Write;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::blob::Blob;
use super::document::{Document, Part};
use super::error::{Result, XmlError};
use super::escape::{escape_attribute, escape_text};
use super::form::check_binding;
use super::fragment::Fragment;
use super::name::{Attribute, QName};
use super::namespaces::{XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE};
use crate::limits::Limits;

/// Binary values from this size up can travel as attachments. WCF draws the same line.
const ATTACHMENT_BYTES: usize = 768;

/// The outermost namespaces get these, and are found by a scan, which beats hashing.
const SHORT_PREFIXES: [&str; 6] = ["a:", "b:", "c:", "d:", "e:", "f:"];
const NO_DEFAULT_NAMESPACE: &str = " xmlns=\"\"";

#[derive(Default)]
pub(crate) struct Writer {
    out: String,
    binaries: Vec<(usize, Part)>,
    attached: Vec<Part>,
    /// The `xmime:contentType` of the open start tag.
    content_type: String,
    open: Vec<OpenElement>,
    /// The start tag still lacks its `>`.
    in_start_tag: bool,
    prefixes: Vec<Prefix>,
    prefix_by_namespace: HashMap<String, usize>,
    /// The attributes of the open start tag.
    attribute_names: HashSet<String>,
    /// Text waiting to go between children, for each open element with mixed content.
    mixed: Vec<MixedContent>,
    is_embedded: bool,
    /// Prefixes that values spell out, with how many elements are open outside the one that declares each.
    pinned: Vec<(usize, String)>,
}

struct OpenElement {
    name: Range<usize>,
    outer_prefixes: usize,
}

struct Prefix {
    namespace: String,
    with_colon: Cow<'static, str>,
}

struct MixedContent {
    depth: usize,
    children: usize,
    texts: VecDeque<(usize, String)>,
}

impl Writer {
    pub(crate) fn new() -> Self {
        Self { out: String::with_capacity(1024), ..Self::default() }
    }

    /// Writes for a place in someone else's document, with its prefixes and default namespace.
    #[cfg(feature = "yaserde")]
    pub(crate) fn set_embedded(&mut self) {
        self.is_embedded = true;
    }

    pub(crate) fn finish(self) -> Document {
        Document { xml: self.out.into(), binaries: self.binaries, attached: self.attached, is_verbatim: false }
    }

    /// Starts an element whose name is known to be valid.
    #[inline]
    pub(crate) fn start(&mut self, namespace: &str, local: &str) {
        self.before_child();
        self.out.push('<');
        let name_start = self.out.len();
        let outer_prefixes = self.prefixes.len();
        if !namespace.is_empty() {
            let prefix = self.find_or_add_prefix(namespace);
            self.out.push_str(&self.prefixes[prefix].with_colon);
        }
        self.out.push_str(local);
        self.open.push(OpenElement { name: name_start..self.out.len(), outer_prefixes });
        self.in_start_tag = true;
        self.declare_from(outer_prefixes);
        if self.is_embedded && namespace.is_empty() {
            self.out.push_str(NO_DEFAULT_NAMESPACE);
        }
    }

    /// Starts an element that declares these prefixes, as an attribute's value uses them. No name gets them.
    #[cold]
    pub(crate) fn start_declaring(&mut self, namespace: &str, local: &str, bindings: &[Attribute]) -> Result<()> {
        let depth = self.open.len();
        self.pinned.extend(bindings.iter().map(|binding| (depth, format!("{}:", binding.name.local))));
        self.start(namespace, local);
        for Attribute { name, value } in bindings {
            let is_new = self.attribute_names.insert(format!("xmlns:{}", name.local));
            if !is_new || !QName::is_valid_local(&name.local) || check_binding(&name.local, value).is_err() {
                return Err(self.error("a kept namespace declaration is not valid"));
            }
            self.out.extend([" xmlns:", &name.local, "=\""]);
            escape_attribute(&mut self.out, value);
            self.out.push('"');
        }
        Ok(())
    }

    pub(crate) fn start_checked(&mut self, name: &QName) -> Result<()> {
        self.check_name(name)?;
        self.start(&name.namespace, &name.local);
        Ok(())
    }

    #[inline]
    pub(crate) fn end(&mut self) {
        if !self.mixed.is_empty() {
            self.finish_mixed_content();
        }
        let Some(element) = self.open.pop() else { return };
        if self.in_start_tag {
            self.out.push('/');
            self.close_start_tag();
        } else {
            self.out.push_str("</");
            self.out.extend_from_within(element.name);
            self.out.push('>');
        }
        while self.pinned.pop_if(|(depth, _)| *depth == self.open.len()).is_some() {}
        while self.prefixes.len() > element.outer_prefixes {
            let (prefix, index) = (self.prefixes.pop(), self.prefixes.len());
            if let Some(prefix) = prefix.filter(|it| self.prefix_by_namespace.get(&it.namespace) == Some(&index)) {
                self.prefix_by_namespace.remove(&prefix.namespace);
            }
        }
    }

    pub(crate) fn attribute(&mut self, namespace: &str, local: &str, value: &str) -> Result<()> {
        if local == "contentType" && namespace.ends_with("/xmlmime") {
            value.clone_into(&mut self.content_type);
        }
        let name = self.prefixed(namespace, local);
        self.out.extend([" ", &name, "=\""]);
        escape_attribute(&mut self.out, value);
        self.out.push('"');
        if self.attribute_names.insert(name) {
            return Ok(());
        }
        Err(self.error(format!("the attribute {local} is given twice")))
    }

    pub(crate) fn attribute_checked(&mut self, Attribute { name, value }: &Attribute) -> Result<()> {
        if name.is("", "xmlns") || name.namespace == XMLNS_NAMESPACE {
            return Err(self.error("a namespace declaration cannot be given as an attribute"));
        }
        self.check_name(name)?;
        self.attribute(&name.namespace, &name.local, value)
    }

    pub(crate) fn xsi_type(&mut self, namespace: &str, local: &str) -> Result<()> {
        let name = self.prefixed(namespace, local);
        self.attribute(XSI_NAMESPACE, "type", &name)
    }

    /// `prefix:local`, with the prefix declared on the open start tag if need be.
    pub(crate) fn prefixed(&mut self, namespace: &str, local: &str) -> String {
        if namespace.is_empty() {
            return local.to_owned();
        }
        let known = self.prefixes.len();
        let prefix = self.find_or_add_prefix(namespace);
        self.declare_from(known);
        [self.prefixes[prefix].with_colon.as_ref(), local].concat()
    }

    pub(crate) fn check_name(&self, name: &QName) -> Result<()> {
        if QName::is_valid_local(&name.local) && name.namespace != XMLNS_NAMESPACE {
            return Ok(());
        }
        Err(self.error("a name is not a valid XML name"))
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        if !text.is_empty() {
            self.close_start_tag();
            escape_text(&mut self.out, text);
        }
    }

    pub(crate) fn attach(&mut self, content_id: String, content_type: String, data: Blob) {
        self.attached.push(Part { content_id, content_type, data });
    }

    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(crate) fn binary(&mut self, data: &Blob) {
        let content_type = std::mem::take(&mut self.content_type);
        self.close_start_tag();
        if data.external.is_none() && data.bytes.len() < ATTACHMENT_BYTES {
            STANDARD.encode_string(&data.bytes, &mut self.out);
        } else {
            self.binaries.push((self.out.len(), Part { content_id: String::new(), content_type, data: data.clone() }));
        }
    }

    pub(crate) fn fragment(&mut self, fragment: &Fragment) {
        self.before_child();
        self.out.push_str(&if self.is_embedded { fragment.embedded() } else { fragment.as_xml().into() });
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
            let name = &self.out[element.name.clone()];
            let _ = write!(path, "/{}", name.rsplit(':').next().unwrap_or_default());
        }
        XmlError::invalid(message).at_path(path)
    }

    #[inline]
    fn before_child(&mut self) {
        self.close_start_tag();
        if let Some(mixed) = self.mixed.last_mut().filter(|it| it.depth == self.open.len()) {
            while let Some((_, text)) = mixed.texts.front().filter(|it| it.0 <= mixed.children) {
                escape_text(&mut self.out, text);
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

    #[inline]
    fn close_start_tag(&mut self) {
        if self.in_start_tag {
            self.out.push('>');
            self.in_start_tag = false;
            if !self.attribute_names.is_empty() {
                (self.attribute_names, self.content_type) = Default::default();
            }
        }
    }

    #[inline]
    fn find_or_add_prefix(&mut self, namespace: &str) -> usize {
        if !self.pinned.is_empty() && namespace != XML_NAMESPACE {
            return self.find_or_add_unpinned_prefix(namespace);
        }
        let scanned = &self.prefixes[..self.prefixes.len().min(SHORT_PREFIXES.len())];
        let found = scanned.iter().rposition(|prefix| prefix.namespace == namespace);
        found.unwrap_or_else(|| self.look_up_or_add_prefix(namespace))
    }

    #[cold]
    fn find_or_add_unpinned_prefix(&mut self, namespace: &str) -> usize {
        let is_free = |prefix: &str| self.pinned.iter().all(|(_, pinned)| pinned != prefix);
        if let Some(found) = self.prefixes.iter().rposition(|it| it.namespace == namespace && is_free(&it.with_colon)) {
            return found;
        }
        let index = self.prefixes.len();
        let free = (0usize..).map(|attempt| format!("p{index}.{attempt}:")).find(|prefix| is_free(prefix));
        self.prefixes.push(Prefix { namespace: namespace.to_owned(), with_colon: free.unwrap_or_default().into() });
        index
    }

    fn look_up_or_add_prefix(&mut self, namespace: &str) -> usize {
        if let Some(&index) = self.prefix_by_namespace.get(namespace) {
            return index;
        }
        let index = self.prefixes.len();
        let with_colon = match (namespace, SHORT_PREFIXES.get(index)) {
            (XML_NAMESPACE, _) => "xml:".into(),
            (XSI_NAMESPACE, _) => "xsi:".into(),
            _ if self.is_embedded => format!("rt{index}:").into(),
            (_, Some(&letter)) => letter.into(),
            (_, None) => format!("n{index}:").into(),
        };
        self.prefixes.push(Prefix { namespace: namespace.to_owned(), with_colon });
        if index >= SHORT_PREFIXES.len() {
            self.prefix_by_namespace.insert(namespace.to_owned(), index);
        }
        index
    }

    #[inline]
    fn declare_from(&mut self, first: usize) {
        for prefix in self.prefixes[first..].iter().filter(|it| it.namespace != XML_NAMESPACE) {
            self.out.extend([" xmlns:", prefix.with_colon.trim_end_matches(':'), "=\""]);
            escape_attribute(&mut self.out, &prefix.namespace);
            self.out.push('"');
        }
    }
}
