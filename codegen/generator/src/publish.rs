//! A contract as its server gives it: every address is the server's, and every import comes from it too.
//!
//! Documents are edited as text, so that all else in them stays as it was written.

use std::collections::BTreeMap;
use std::ops::Range;

use wsdl_messages::xml::{Node, Reader, XSD_NAMESPACE};
use wsdl_messages::{Limits, XmlError};

use crate::error::{Error, ErrorKind, Result};
use crate::load::{Document, Links};
use crate::parse::without_doctype;

/// `wsdl-server` replaces it with its own URL.
const ADDRESS: &str = "urn:wsdl-server:address";
const WSDL: &str = "http://schemas.xmlsoap.org/wsdl/";

pub(crate) struct Published {
    pub(crate) documents: Vec<String>,
    /// All as one, if there are several and they can be.
    pub(crate) single: Option<String>,
}

struct Element {
    namespace: String,
    local: String,
    parent: Option<usize>,
    range: Range<usize>,
    /// Where its name ends, and where its content is.
    name_end: usize,
    content: Range<usize>,
    /// Each name as it is written, with the whole attribute and its value.
    attributes: Vec<(String, Range<usize>, Range<usize>)>,
    /// What an import or an include points to, unescaped.
    location: Option<String>,
}

struct Outline {
    text: String,
    /// In document order.
    elements: Vec<Element>,
}

impl Outline {
    fn of(text: String) -> std::result::Result<Self, XmlError> {
        let mut reader = Reader::new(&text, Limits::default().depth(usize::MAX)).lax();
        let (mut elements, mut open): (Vec<Element>, Vec<usize>) = Default::default();
        reader.root()?;
        while elements.is_empty() || !open.is_empty() {
            match reader.next_node()? {
                Node::Element => {
                    let mut element = start_tag(&text, reader.tag_offset());
                    (element.namespace, element.local, element.parent) =
                        (reader.namespace().to_owned(), reader.local().to_owned(), open.last().copied());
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
                        (element.content.end, element.range.end) = (content_end, reader.offset());
                    }
                }
                Node::Text(_) => {}
            }
        }
        Ok(Self { text, elements })
    }

    fn attribute(&self, element: &Element, name: &str) -> Option<&str> {
        element.attributes.iter().find(|it| it.0 == name).map(|it| &self.text[it.2.clone()])
    }

    fn edited(&self, within: Range<usize>, edits: &[(Range<usize>, String)]) -> String {
        let mut edits: Vec<_> =
            edits.iter().filter(|(at, _)| within.start <= at.start && at.end <= within.end).collect();
        edits.sort_by_key(|(at, _)| (at.start, at.end));
        let (mut result, mut copied_to) = (String::new(), within.start);
        for (at, text) in edits {
            if at.start >= copied_to {
                result.extend([&self.text[copied_to..at.start], text]);
                copied_to = at.end;
            }
        }
        result + &self.text[copied_to..within.end]
    }

    /// An element with the namespace declarations of those around it, to stand in another document.
    fn lifted(&self, element: &Element, edits: &[(Range<usize>, String)]) -> String {
        let mut declared = BTreeMap::new();
        for around in std::iter::successors(Some(element), |it| Some(&self.elements[it.parent?])) {
            for (name, whole, _) in around.attributes.iter().filter(|it| it.0 == "xmlns" || it.0.starts_with("xmlns:"))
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
            &self.edited(element.name_end..element.range.end, edits),
            "\n",
        ]
        .concat()
    }
}

/// The reader has found it well-formed.
fn start_tag(text: &str, start: usize) -> Element {
    let find = |from: usize, is_it: &dyn Fn(char) -> bool| text[from..].find(is_it).map_or(text.len(), |it| from + it);
    let name_end = find(start, &|it| it.is_ascii_whitespace() || matches!(it, '/' | '>'));
    let (mut attributes, mut at) = (Vec::new(), find(name_end, &|it| !it.is_ascii_whitespace()));
    while let Some(quote) =
        Some(find(at, &|it| matches!(it, '"' | '\'' | '>'))).filter(|it| text[*it..].starts_with(['"', '\'']))
    {
        let end = find(quote + 1, &|it| text[quote..].starts_with(it));
        attributes.push((
            text[at..quote].trim_end().trim_end_matches('=').trim().to_owned(),
            at..end + 1,
            quote + 1..end,
        ));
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
    fn is(&self, namespace: &str, local: &str) -> bool {
        self.namespace == namespace && self.local == local
    }

    fn is_link(&self) -> bool {
        self.is(WSDL, "import") || ["import", "include", "redefine"].iter().any(|it| self.is(XSD_NAMESPACE, it))
    }

    fn location_attribute(&self) -> Option<&(String, Range<usize>, Range<usize>)> {
        self.attributes.iter().find(|it| it.0 == "location" || it.0 == "schemaLocation")
    }
}

type Edits = Vec<(Range<usize>, String)>;

/// A port's address, and the endpoint reference that WCF puts beside it.
fn addresses(outline: &Outline) -> Edits {
    let is_in_port = |it: &Element| it.parent.is_some_and(|parent| outline.elements[parent].is(WSDL, "port"));
    let place = |it: &Element| match it.local.as_str() {
        "address" if is_in_port(it) => Some(it.location_attribute()?.2.clone()),
        "Address" if is_in_port(&outline.elements[it.parent?]) && !it.content.is_empty() => Some(it.content.clone()),
        _ => None,
    };
    outline.elements.iter().filter_map(place).map(|place| (place, ADDRESS.to_owned())).collect()
}

pub(crate) fn publish(read: &[Document], links: &Links) -> Result<Published> {
    // A schema with no namespace is read once for each that includes it.
    let mut documents: Vec<&Document> = Vec::new();
    read.iter()
        .for_each(|it| documents.extend(documents.iter().all(|other| other.location != it.location).then_some(it)));
    let (mut outlines, mut published) = (Vec::new(), Vec::new());
    for document in &documents {
        let outline = Outline::of(without_doctype(&document.location, &document.text)?.into_owned())
            .map_err(|cause| Error::new(ErrorKind::Invalid, format!("{}: {cause}", document.location)))?;
        let mut edits = addresses(&outline);
        let mut followed = Vec::new();
        for (index, link) in outline.elements.iter().enumerate().filter(|(_, it)| it.is_link()) {
            let target = link.location.clone().and_then(|location| links.get(&(document.location.clone(), location)));
            let number = target.and_then(|target| {
                documents.iter().position(|it| it.location == *target || it.redirected_from.as_ref() == Some(target))
            });
            if let Some((number, (_, _, value))) = number.zip(link.location_attribute()) {
                edits.push((value.clone(), format!("{ADDRESS}?document={number}")));
                followed.push(index);
            }
        }
        published.push(outline.edited(outline.elements[0].range.clone(), &edits));
        outlines.push((outline, followed));
    }
    Ok(Published { documents: published, single: merged(&outlines) })
}

/// `None` if the WSDL documents have several namespaces, or a schema takes its meaning from another's.
fn merged(outlines: &[(Outline, Vec<usize>)]) -> Option<String> {
    let [(first, _), _, ..] = outlines else { return None };
    let namespace = first.attribute(&first.elements[0], "targetNamespace");
    let (mut extensions, mut schemas, mut definitions) = (String::new(), String::new(), Vec::new());
    for (outline, followed) in outlines {
        let (root, mut edits) = (&outline.elements[0], addresses(outline));
        let own = outline.attribute(root, "targetNamespace");
        (if root.is(WSDL, "definitions") { own == namespace } else { own.is_some() }).then_some(())?;
        for link in followed.iter().map(|index| &outline.elements[*index]) {
            (link.local != "redefine").then_some(())?;
            edits.push((
                if link.local == "include" { link.range.clone() } else { link.location_attribute()?.1.clone() },
                String::new(),
            ));
        }
        for (index, element) in outline.elements.iter().enumerate() {
            let rank =
                ["import", "message", "portType", "binding", "service"].iter().position(|it| element.is(WSDL, it));
            match rank {
                _ if element.is(XSD_NAMESPACE, "schema") => schemas += &outline.lifted(element, &edits),
                _ if element.parent != Some(0) || root.local != "definitions" || followed.contains(&index) => {}
                Some(rank) => definitions.push((rank, outline.lifted(element, &edits))),
                None if element.namespace != WSDL => extensions += &outline.lifted(element, &edits),
                None => {}
            }
        }
    }
    definitions.sort_by_key(|(rank, _)| *rank);
    let definitions: String = definitions.into_iter().map(|(_, text)| text).collect();
    let namespace =
        namespace.map(|it| format!(" targetNamespace=\"{}\"", it.replace('"', "&quot;"))).unwrap_or_default();
    Some(format!(
        "<wsdl:definitions xmlns:wsdl=\"{WSDL}\"{namespace}>\n{extensions}<wsdl:types>\n{schemas}</wsdl:types>\n{definitions}</wsdl:definitions>"
    ))
}
