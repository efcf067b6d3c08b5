//! A contract as its server gives it: every address is the server's, and every import comes from it too.

mod source_map;

use std::ops::Range;

use wsdl_messages::xml::XSD_NAMESPACE;

use self::source_map::{Element, SourceMap};
use crate::error::{Error, ErrorKind, Result};
use crate::load::{Document, Links};
use crate::parse::{WSDL_NAMESPACE, without_doctype};

/// `wsdl-server` replaces it with its own URL.
const ADDRESS: &str = "urn:wsdl-server:address";

pub(crate) struct Published {
    pub(crate) documents: Vec<String>,
    /// All as one, if there are several and they can be.
    pub(crate) single: Option<String>,
}

type Edits = Vec<(Range<usize>, String)>;

/// A port's address, and the endpoint reference that WCF puts beside it.
fn addresses(source: &SourceMap) -> Edits {
    let is_in_port = |it: &Element| it.parent.is_some_and(|parent| source.elements[parent].is(WSDL_NAMESPACE, "port"));
    let place = |element: &Element| match element.local.as_str() {
        "address" if is_in_port(element) => Some(element.location_attribute()?.value.clone()),
        "Address" if is_in_port(&source.elements[element.parent?]) && !element.content.is_empty() => {
            Some(element.content.clone())
        }
        _ => None,
    };
    source.elements.iter().filter_map(place).map(|place| (place, ADDRESS.to_owned())).collect()
}

pub(crate) fn publish(read: &[Document], links: &Links) -> Result<Published> {
    // A schema with no namespace is read once for each that includes it.
    let mut documents: Vec<&Document> = Vec::new();
    for document in read {
        if documents.iter().all(|other| other.location != document.location) {
            documents.push(document);
        }
    }
    let mut sources = Vec::new();
    let mut published = Vec::new();
    for document in &documents {
        let source = SourceMap::of(without_doctype(&document.location, &document.text)?.into_owned())
            .map_err(|cause| Error::new(ErrorKind::Invalid, format!("{}: {cause}", document.location)))?;
        let mut edits = addresses(&source);
        let mut followed = Vec::new();
        for (index, link) in source.elements.iter().enumerate().filter(|(_, it)| it.is_import()) {
            let target = link.location.clone().and_then(|location| links.get(&(document.location.clone(), location)));
            let number = target.and_then(|target| {
                documents.iter().position(|it| it.location == *target || it.redirected_from.as_ref() == Some(target))
            });
            if let Some((number, attribute)) = number.zip(link.location_attribute()) {
                edits.push((attribute.value.clone(), format!("{ADDRESS}?document={number}")));
                followed.push(index);
            }
        }
        published.push(source.splice(source.elements[0].range.clone(), &edits));
        sources.push((source, followed));
    }
    Ok(Published { documents: published, single: single_wsdl(&sources) })
}

/// `None` if the WSDL documents have several namespaces, or a schema takes its meaning from another's.
fn single_wsdl(sources: &[(SourceMap, Vec<usize>)]) -> Option<String> {
    let [(first, _), _, ..] = sources else { return None };
    let namespace = first.attribute(&first.elements[0], "targetNamespace");
    let mut extensions = String::new();
    let mut schemas = String::new();
    let mut definitions = Vec::new();
    for (source, followed) in sources {
        let root = &source.elements[0];
        let mut edits = addresses(source);
        let own = source.attribute(root, "targetNamespace");
        let can_merge = if root.is(WSDL_NAMESPACE, "definitions") { own == namespace } else { own.is_some() };
        if !can_merge {
            return None;
        }
        for link in followed.iter().map(|index| &source.elements[*index]) {
            if link.local == "redefine" {
                return None;
            }
            edits.push((
                if link.local == "include" { link.range.clone() } else { link.location_attribute()?.range.clone() },
                String::new(),
            ));
        }
        for (index, element) in source.elements.iter().enumerate() {
            let rank = ["import", "message", "portType", "binding", "service"]
                .iter()
                .position(|it| element.is(WSDL_NAMESPACE, it));
            match rank {
                _ if element.is(XSD_NAMESPACE, "schema") => {
                    schemas += &source.with_inherited_namespaces(element, &edits)
                }
                _ if element.parent != Some(0) || root.local != "definitions" || followed.contains(&index) => {}
                Some(rank) => definitions.push((rank, source.with_inherited_namespaces(element, &edits))),
                None if element.namespace != WSDL_NAMESPACE => {
                    extensions += &source.with_inherited_namespaces(element, &edits)
                }
                None => {}
            }
        }
    }
    definitions.sort_by_key(|(rank, _)| *rank);
    let definitions: String = definitions.into_iter().map(|(_, text)| text).collect();
    let namespace =
        namespace.map(|it| format!(" targetNamespace=\"{}\"", it.replace('"', "&quot;"))).unwrap_or_default();
    Some(format!(
        "<wsdl:definitions xmlns:wsdl=\"{WSDL_NAMESPACE}\"{namespace}>\n{extensions}<wsdl:types>\n{schemas}</wsdl:types>\n{definitions}</wsdl:definitions>"
    ))
}
