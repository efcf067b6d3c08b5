//! A document's elements by their places in its text, so that an edit leaves all else as it was written.

use std::collections::BTreeMap;
use std::ops::Range;

use wsdl_messages::__internal::splice;
use wsdl_messages::xml::{Node, Reader, XSD_NAMESPACE};
use wsdl_messages::{Limits, XmlError};

use crate::parse::WSDL_NAMESPACE;

pub(super) struct Element {
    pub(super) namespace: String,
    pub(super) local: String,
    pub(super) parent: Option<usize>,
    pub(super) range: Range<usize>,
    /// Where its name ends, and where its content is.
    name_end: usize,
    pub(super) content: Range<usize>,

    attributes: Vec<Attribute>,
    /// What an import or an include points to, unescaped.
    pub(super) location: Option<String>,
}

pub(super) struct Attribute {
    /// As it is written.
    name: String,
    pub(super) range: Range<usize>,
    /// Inside the quotes.
    pub(super) value: Range<usize>,
}

pub(super) struct SourceMap {
    text: String,
    /// In document order.
    pub(super) elements: Vec<Element>,
}

impl SourceMap {
    pub(super) fn of(text: String) -> std::result::Result<Self, XmlError> {
        let mut reader = Reader::new(&text, Limits::default().depth(usize::MAX)).lax();
        let mut elements: Vec<Element> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        reader.root()?;
        while elements.is_empty() || !open.is_empty() {
            match reader.next_node()? {
                Node::Element => {
                    let mut element = start_tag(&text, reader.tag_offset());
                    element.namespace = reader.namespace().to_owned();
                    element.local = reader.local().to_owned();
                    element.parent = open.last().copied();
                    element.location = reader
                        .attribute("", "schemaLocation")
                        .or(reader.attribute("", "location"))
                        .map(|it| it.trim().to_owned());
                    open.push(elements.len());
                    elements.push(element);
                    reader.enter();
                }
                Node::End => {
                    let content_end = reader.offset();
                    reader.close()?;
                    if let Some(element) = open.pop().map(|index| &mut elements[index]) {
                        element.content.end = content_end;
                        element.range.end = reader.offset();
                    }
                }
                Node::Text(_) => {}
            }
        }
        Ok(Self { text, elements })
    }

    pub(super) fn attribute(&self, element: &Element, name: &str) -> Option<&str> {
        element.attributes.iter().find(|it| it.name == name).map(|it| &self.text[it.value.clone()])
    }

    pub(super) fn splice(&self, within: Range<usize>, edits: &[(Range<usize>, String)]) -> String {
        let inside = edits.iter().filter(|(at, _)| within.start <= at.start && at.end <= within.end).collect();
        splice(&self.text, within, inside).text
    }

    /// An element with the namespace declarations of those around it, to stand in another document.
    pub(super) fn with_inherited_namespaces(&self, element: &Element, edits: &[(Range<usize>, String)]) -> String {
        let mut declared = BTreeMap::new();
        for around in std::iter::successors(Some(element), |it| Some(&self.elements[it.parent?])) {
            for Attribute { name, range: whole, .. } in
                around.attributes.iter().filter(|it| it.name == "xmlns" || it.name.starts_with("xmlns:"))
            {
                declared.entry(name.as_str()).or_insert(if std::ptr::eq(around, element) {
                    ""
                } else {
                    &self.text[whole.clone()]
                });
            }
        }
        let added: String = declared.values().filter(|it| !it.is_empty()).flat_map(|it| [" ", it]).collect();
        [
            &self.text[element.range.start..element.name_end],
            &added,
            &self.splice(element.name_end..element.range.end, edits),
            "\n",
        ]
        .concat()
    }
}

/// The reader has found it well-formed.
fn start_tag(text: &str, start: usize) -> Element {
    let find = |from: usize, is_it: &dyn Fn(char) -> bool| text[from..].find(is_it).map_or(text.len(), |it| from + it);
    let name_end = find(start, &|it| it.is_ascii_whitespace() || matches!(it, '/' | '>'));
    let mut attributes = Vec::new();
    let mut at = find(name_end, &|it| !it.is_ascii_whitespace());
    while let Some(quote) =
        Some(find(at, &|it| matches!(it, '"' | '\'' | '>'))).filter(|it| text[*it..].starts_with(['"', '\'']))
    {
        let end = find(quote + 1, &|it| text[quote..].starts_with(it));
        let name = text[at..quote].trim_end().trim_end_matches('=').trim().to_owned();
        attributes.push(Attribute { name, range: at..end + 1, value: quote + 1..end });
        at = find((end + 1).min(text.len()), &|it| !it.is_ascii_whitespace());
    }
    let end = find(at, &|it| it == '>') + 1;
    Element {
        namespace: String::new(),
        local: String::new(),
        parent: None,
        range: start..end,
        name_end,
        content: end..end,
        attributes,
        location: None,
    }
}

impl Element {
    pub(super) fn is(&self, namespace: &str, local: &str) -> bool {
        self.namespace == namespace && self.local == local
    }

    pub(super) fn is_import(&self) -> bool {
        self.is(WSDL_NAMESPACE, "import")
            || ["import", "include", "redefine"].iter().any(|it| self.is(XSD_NAMESPACE, it))
    }

    pub(super) fn location_attribute(&self) -> Option<&Attribute> {
        self.attributes.iter().find(|it| it.name == "location" || it.name == "schemaLocation")
    }
}
