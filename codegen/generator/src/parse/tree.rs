//! A document as an xmltree, and a view of its elements that knows where they are.
//!
//! The tree is filled from the runtime's reader. xmltree's own parser gives no line numbers, drops
//! the namespaces of attributes, expands entities, and recurses without bound.

use std::sync::Arc;

use wsdl_messages::xml::{Node as XmlNode, Reader, XSD_NAMESPACE};
use wsdl_messages::{Limits, QName, XmlError, XmlErrorKind};
use xmltree::{Element, XMLNode};

use super::contract::Source;
use crate::error::{Error, ErrorKind, Place, Result};

/// Keys of our own among the attributes. No XML name starts with `#`.
const LINE: &str = "#line";
const EXPANDED: &str = "#expanded-";

/// A name is copied to everything inside its definition.
const MAX_NAME_BYTES: usize = 512;

/// Prefixes are in scope only while the document is read, so these values are expanded then.
const MAY_HOLD_NAMES: [&str; 5] = ["default", "element", "fixed", "ref", "substitutionGroup"];

/// The same for the names of types, groups, messages and bindings, which no element or attribute is called by.
fn names_a_definition(element: &str, attribute: &str) -> bool {
    matches!(attribute, "arrayType" | "base" | "binding" | "itemType" | "memberTypes" | "message" | "type")
        || (attribute == "ref" && matches!(element, "group" | "attributeGroup"))
}

/// XSD asks for an NCName, but tools give types their classes' names, such as `Order$Line`. This allows any
/// that a reference can be told to mean.
fn is_definition_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(|character: char| character.is_control() || ":[{}".contains(character))
}

pub(super) fn build(source: &Source<'_>, max_depth: usize) -> Result<Element> {
    let mut reader = Reader::new(source.text, Limits::default().depth(max_depth)).lax();
    let failure = |kind, cause: XmlError| match cause.kind() {
        XmlErrorKind::Limit => Error::new(ErrorKind::Limit, format!("{}: {cause} (limits.depth)", source.name)),
        _ => Error::new(kind, format!("{}: {cause}", source.name)),
    };
    reader.root().map_err(|cause| failure(ErrorKind::NotAContract, cause))?;
    read_root(&mut reader, source.text).map_err(|cause| failure(ErrorKind::Invalid, cause))
}

fn read_root(reader: &mut Reader<'_>, text: &str) -> std::result::Result<Element, XmlError> {
    let mut open: Vec<Element> = Vec::new();
    let mut line = 1;
    let mut counted_to = 0;
    loop {
        let child = match reader.next_node()? {
            XmlNode::Element => {
                line += text[counted_to..reader.tag_offset()].matches('\n').count();
                counted_to = reader.tag_offset();
                open.push(start_element(reader, line)?);
                reader.enter();
                continue;
            }
            XmlNode::Text(text) if text.trim().is_empty() => continue,
            XmlNode::Text(text) => XMLNode::Text(text.into_owned()),
            XmlNode::End => {
                reader.close()?;
                let element = open.pop().unwrap_or_else(|| Element::new(""));
                if open.is_empty() {
                    return reader.finish().map(|()| element);
                }
                XMLNode::Element(element)
            }
        };
        if let Some(parent) = open.last_mut() {
            parent.children.push(child);
        }
    }
}

fn start_element(reader: &mut Reader<'_>, line: usize) -> std::result::Result<Element, XmlError> {
    let mut element = Element::new(reader.local());
    element.namespace = Some(normalize_namespace(reader.namespace()).to_owned());
    element.attributes.insert(LINE.to_owned(), line.to_string());
    reader.charge_copy(reader.namespace().len())?;
    for index in 0..reader.attribute_count() {
        let (namespace, local, value) = reader.attribute_at(index);
        let key = QName::new(namespace, local).to_string();
        let value = value.to_owned();
        reader.charge_copy(key.len())?;
        let names = match local {
            _ if names_a_definition(&element.name, local) => expand_definition_names(reader, local, &value)?,
            _ if MAY_HOLD_NAMES.contains(&local) => expand(reader, &value)?,
            _ => None,
        };
        if let Some(names) = names {
            element.attributes.insert(format!("{EXPANDED}{key}"), names);
        }
        element.attributes.insert(key, value);
    }
    Ok(element)
}

/// Old contracts name drafts of XML Schema, which say the same in all that they use.
fn normalize_namespace(namespace: &str) -> &str {
    if matches!(namespace, "http://www.w3.org/1999/XMLSchema" | "http://www.w3.org/2000/10/XMLSchema") {
        XSD_NAMESPACE
    } else {
        namespace
    }
}

/// One `{namespace}local` a line. `None` unless every word is a name with a declared prefix.
fn expand(reader: &mut Reader<'_>, value: &str) -> std::result::Result<Option<String>, XmlError> {
    let mut names = Vec::new();
    for word in value.split('[').next().unwrap_or(value).split_whitespace() {
        let Some((namespace, local)) = reader.resolve(word) else { return Ok(None) };
        names.push(QName::new(normalize_namespace(namespace).replace('\n', " "), local).to_string());
        reader.charge_copy(names.last().map_or(0, String::len))?;
    }
    Ok(Some(names.join("\n")))
}

/// As [`expand`], for names that need not be XML names.
fn expand_definition_names(
    reader: &mut Reader<'_>,
    attribute: &str,
    value: &str,
) -> std::result::Result<Option<String>, XmlError> {
    let value = value.split('[').next().unwrap_or(value).trim();
    let is_list = attribute == "memberTypes";
    let words = if is_list || value.is_empty() { value.split_whitespace().collect() } else { vec![value] };
    let mut names = Vec::new();
    for word in words {
        let (prefix, local) = word.split_at(word.find(':').map_or(0, |colon| colon + 1));
        let namespace = match reader.resolve(&format!("{prefix}any")) {
            Some((namespace, _)) if is_definition_name(local) => normalize_namespace(namespace).replace('\n', " "),
            _ => return Ok(None),
        };
        names.push(QName::new(namespace, local).to_string());
        reader.charge_copy(names.last().map_or(0, String::len))?;
    }
    Ok(Some(names.join("\n")))
}

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    element: &'t Element,
    document: &'t Arc<str>,
}

impl<'t> Node<'t> {
    pub(super) fn root(element: &'t Element, document: &'t Arc<str>) -> Self {
        Self { element, document }
    }

    pub(super) fn name(self) -> &'t str {
        &self.element.name
    }

    pub(super) fn namespace(self) -> &'t str {
        self.element.namespace.as_deref().unwrap_or_default()
    }

    pub(super) fn place(self) -> Place {
        let line = self.attribute(LINE).and_then(|line| line.parse().ok()).unwrap_or_default();
        Place { document: Arc::clone(self.document), line }
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        self.element.children.iter().filter_map(XMLNode::as_element).map(move |element| Self { element, ..self })
    }

    pub(super) fn children_in(self, namespace: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.namespace() == namespace)
    }

    pub(super) fn children_named(self, namespace: &'static str, name: &'static str) -> impl Iterator<Item = Self> {
        self.children_in(namespace).filter(move |child| child.name() == name)
    }

    /// Exactly as written. A qualified attribute's key is `{namespace}local`.
    pub(super) fn exact_attribute(self, key: &str) -> Option<&'t str> {
        self.element.attributes.get(key).map(String::as_str)
    }

    pub(super) fn attribute(self, key: &str) -> Option<&'t str> {
        self.exact_attribute(key).map(str::trim)
    }

    /// A qualified attribute, whichever version of its specification names it.
    pub(super) fn qualified_attribute(self, local: &str) -> Option<&'t str> {
        let is_it = |key: &str| key.starts_with('{') && key.rsplit_once('}').is_some_and(|(_, name)| name == local);
        self.element.attributes.iter().filter(|(key, _)| is_it(key)).min().map(|(_, value)| value.trim())
    }

    pub(super) fn required(self, key: &str) -> Result<&'t str> {
        self.attribute(key).ok_or_else(|| self.missing(key))
    }

    fn missing(self, key: &str) -> Error {
        self.place().invalid(format!("<{}> has no `{key}` attribute", self.name()))
    }

    /// The `name` attribute, where it will be written into XML.
    pub(super) fn xml_name(self) -> Result<&'t str> {
        let name = self.required("name")?;
        if name.len() > MAX_NAME_BYTES || !QName::is_valid_local(name) {
            let shown: String = name.chars().take(100).collect();
            return Err(self
                .place()
                .invalid(format!("{shown:?} is not a valid XML name of at most {MAX_NAME_BYTES} bytes")));
        }
        Ok(name)
    }

    /// The `name` attribute of a type or a group.
    pub(super) fn definition_name(self) -> Result<&'t str> {
        let name = self.required("name")?;
        if name.len() <= MAX_NAME_BYTES && is_definition_name(name) { Ok(name) } else { self.xml_name() }
    }

    pub(super) fn flag(self, key: &str) -> Result<bool> {
        match self.attribute(key) {
            None | Some("false" | "0") => Ok(false),
            Some("true" | "1") => Ok(true),
            Some(other) => Err(self.place().invalid(format!("{key}={other:?} is not true or false"))),
        }
    }

    /// An attribute's value as `{namespace}local`, if it can be read as one name.
    pub(super) fn expanded(self, key: &str) -> Option<&'t str> {
        self.exact_attribute(&format!("{EXPANDED}{key}"))
    }

    pub(super) fn names(self, key: &str) -> Result<Vec<QName>> {
        match (self.attribute(key), self.expanded(key)) {
            (None, _) => Ok(Vec::new()),
            (_, Some(names)) => Ok(names.lines().map(QName::from_expanded).collect()),
            (Some(value), None) if !value.rsplit(':').next().is_some_and(QName::is_valid_local) => {
                Err(self.place().invalid(format!("{key}={value:?} is not a valid XML name")))
            }
            (Some(value), None) => {
                Err(self.place().invalid(format!("{key}={value:?} is not a name with a declared prefix")))
            }
        }
    }

    pub(super) fn optional_name(self, key: &str) -> Result<Option<QName>> {
        Ok(self.names(key)?.into_iter().next())
    }

    pub(super) fn required_name(self, key: &str) -> Result<QName> {
        self.optional_name(key)?.ok_or_else(|| self.missing(key))
    }

    /// All the text inside, with a space where markup was.
    pub(super) fn text(self) -> String {
        let mut text = String::new();
        for child in &self.element.children {
            match child {
                XMLNode::Text(run) => text.push_str(run),
                XMLNode::Element(element) => text.extend([" ", &Self { element, ..self }.text(), " "]),
                _ => {}
            }
        }
        text
    }
}
