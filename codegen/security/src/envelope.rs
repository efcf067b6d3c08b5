//! An envelope as a tree that knows its text, so that edits leave every other byte alone.

use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bergshamra_xml::NodeSet;
use uppsala::{Document, NodeId, Parser};
use wsdl_messages::__internal::{is_for_ultimate_receiver, splice};
use wsdl_messages::Attachment;
use wsdl_messages::soap::{ContentType, Package};
use wsdl_messages::xml::decode_document;

use crate::error::{Error, Result, ensure};
use crate::uris::{WSSE, XOP};

/// Canonicalization recurses, and must do so on a thread's ordinary stack.
const MAX_DEPTH: u32 = 256;

pub(crate) struct Tree<'t>(pub(crate) Document<'t>);

impl<'t> Tree<'t> {
    pub(crate) fn parse(xml: &'t str, what: &str) -> Result<Self> {
        // The parser's own words can quote the input.
        let parsed = Parser::new().with_forbid_dtd(true).with_max_depth(MAX_DEPTH).parse(xml);
        parsed.map(Self).map_err(|_| {
            Error::new(format!("{what} is not well-formed XML, has a DTD, or nests over {MAX_DEPTH} deep"))
        })
    }

    pub(crate) fn root(&self) -> Result<NodeId> {
        self.0.document_element().ok_or_else(|| Error::new("the XML has no element"))
    }

    /// The namespace and the local name. Both are empty for what is no element.
    pub(crate) fn name(&self, node: NodeId) -> (&str, &str) {
        let name = self.0.element(node).map(|element| &element.name);
        name.map(|name| (name.namespace_uri.as_deref().unwrap_or_default(), &*name.local_name)).unwrap_or_default()
    }

    pub(crate) fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        self.0.children_iter(parent).filter(|child| self.0.element(*child).is_some())
    }

    /// The child of that name. A second could be taken for the first by another reader, so it is an error.
    pub(crate) fn optional_child(&self, parent: NodeId, namespace: &str, local: &str) -> Result<Option<NodeId>> {
        let mut found = self.children(parent).filter(|child| self.name(*child) == (namespace, local));
        match (found.next(), found.next()) {
            (first, None) => Ok(first),
            _ => Err(Error::new(format!("{:.40} has more than one {local}", self.name(parent).1))),
        }
    }

    pub(crate) fn required_child(&self, parent: NodeId, namespace: &str, local: &str) -> Result<NodeId> {
        self.optional_child(parent, namespace, local)?
            .ok_or_else(|| Error::new(format!("{:.40} has no {local}", self.name(parent).1)))
    }

    /// One with no namespace.
    pub(crate) fn attribute(&self, node: NodeId, local: &str) -> Option<&str> {
        let mut attributes = self.0.element(node)?.attributes.iter();
        attributes.find(|it| it.name.namespace_uri.is_none() && it.name.local_name == local).map(|it| &*it.value)
    }

    pub(crate) fn range(&self, node: NodeId) -> Result<Range<usize>> {
        self.0.node_range(node).ok_or_else(|| Error::new("an element has no place in the text"))
    }

    /// Where an attribute can go.
    pub(crate) fn after_name(&self, node: NodeId) -> Result<usize> {
        Ok(self.range(node)?.start + 1 + self.0.element(node).map_or(0, |it| it.name.prefixed_name().len()))
    }

    pub(crate) fn canonical(&self, node: NodeId, inclusive_prefixes: &[&str]) -> Result<Vec<u8>> {
        let nodes = NodeSet::tree_without_comments(node, &self.0);
        bergshamra_c14n::exclusive::canonicalize(&self.0, false, Some(&nodes), inclusive_prefixes)
            .map_err(|_| Error::new(format!("{:.40} has no canonical form", self.name(node).1)))
    }
}

pub(crate) struct Envelope<'t> {
    pub(crate) tree: Tree<'t>,
    pub(crate) soap: String,
    pub(crate) header: Option<NodeId>,
    pub(crate) body: NodeId,
}

impl<'t> Envelope<'t> {
    pub(crate) fn parse(xml: &'t str) -> Result<Self> {
        let tree = Tree::parse(xml, "the message")?;
        let root = tree.root()?;
        let (soap, local) = tree.name(root);
        ensure(local == "Envelope", "the message is no SOAP envelope")?;
        let header = tree.optional_child(root, soap, "Header")?;
        let body = tree.required_child(root, soap, "Body")?;
        Ok(Self { soap: soap.to_owned(), tree, header, body })
    }

    pub(crate) fn headers(&self) -> impl Iterator<Item = NodeId> {
        self.header.into_iter().flat_map(|header| self.tree.children(header))
    }

    /// The Security header of the ultimate receiver, which may have only one (WS-Security 1.1 §5).
    pub(crate) fn security(&self) -> Result<Option<NodeId>> {
        let role =
            |node| ["actor", "role"].into_iter().find_map(|it| self.tree.0.get_attribute_ns(node, &self.soap, it));
        let is_ours = |node| is_for_ultimate_receiver(role(node));
        let mut found = self.headers().filter(|node| self.tree.name(*node) == (WSSE, "Security") && is_ours(*node));
        let first = found.next();
        ensure(found.next().is_none(), "the message has more than one Security header")?;
        Ok(first)
    }
}

pub(crate) fn envelope_text(package: &Package) -> Result<String> {
    let content_type = ContentType::parse(package.root().content_type.as_deref().unwrap_or_default());
    let text = decode_document(&package.root().data, content_type.parameter("charset"));
    Ok(text.map_err(|error| Error::new(error.to_string()))?.trim_start().to_owned())
}

/// `xml` with each range replaced. The ranges do not overlap.
pub(crate) fn apply_edits(xml: &str, edits: Vec<(Range<usize>, String)>) -> Result<String> {
    let spliced = splice(xml, 0..xml.len(), edits.iter().collect());
    ensure(!spliced.has_overlap, "two edits of the message overlap")?;
    Ok(spliced.text)
}

/// The root element with each `xop:Include` as base64, which is what a signature over MTOM is of.
///
/// Every part must be included once: any other is not signed, and a repeat would multiply the message.
pub(crate) fn inline_xop(xml: &str, parts: &[Attachment]) -> Result<String> {
    if parts.is_empty()
        && !xml.contains("Include")
        && let Some(root) = bare_root(xml)
    {
        return Ok(root.to_owned());
    }
    let tree = Tree::parse(xml, "the message")?;
    let root = tree.range(tree.root()?)?;
    let mut edits = vec![(0..root.start, String::new()), (root.end..xml.len(), String::new())];
    let mut unused: Vec<&Attachment> = parts.iter().collect();
    for include in tree.0.get_elements_by_tag_name_ns(XOP, "Include") {
        let at = unused.iter().position(|part| part.is_at(tree.attribute(include, "href").unwrap_or_default()));
        let part = unused.swap_remove(at.ok_or_else(|| Error::new("an xop:Include has no MIME part of its own"))?);
        edits.push((tree.range(include)?, STANDARD.encode(&part.data)));
    }
    ensure(unused.is_empty(), "a signature covers MTOM's parts, but no other attachment")?;
    apply_edits(xml, edits)
}

/// `xml` without its declaration, if no more than that can be around its root. It is parsed afterwards.
fn bare_root(xml: &str) -> Option<&str> {
    let root = if xml.starts_with("<?xml ") { xml.split_once("?>")?.1 } else { xml }.trim_matches([' ', '\t', '\n']);
    let is_bare = root.starts_with('<') && root.ends_with('>') && !root.contains("<?") && !root.contains("<!");
    if is_bare { Some(root) } else { None }
}

pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    wsdl_messages::xml::escape_text(&mut escaped, text);
    escaped
}
