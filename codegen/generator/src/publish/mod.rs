//! A contract as its server gives it: every address is the server's, and every import comes from it too.

mod markup;

use std::ops::Range;

use wsdl_messages::xml::XSD_NAMESPACE;

use self::markup::{Element, Outline};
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
fn addresses(outline: &Outline) -> Edits {
    let is_in_port = |it: &Element| it.parent.is_some_and(|parent| outline.elements[parent].is(WSDL_NAMESPACE, "port"));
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
        (if root.is(WSDL_NAMESPACE, "definitions") { own == namespace } else { own.is_some() }).then_some(())?;
        for link in followed.iter().map(|index| &outline.elements[*index]) {
            (link.local != "redefine").then_some(())?;
            edits.push((
                if link.local == "include" { link.range.clone() } else { link.location_attribute()?.1.clone() },
                String::new(),
            ));
        }
        for (index, element) in outline.elements.iter().enumerate() {
            let rank = ["import", "message", "portType", "binding", "service"]
                .iter()
                .position(|it| element.is(WSDL_NAMESPACE, it));
            match rank {
                _ if element.is(XSD_NAMESPACE, "schema") => schemas += &outline.lifted(element, &edits),
                _ if element.parent != Some(0) || root.local != "definitions" || followed.contains(&index) => {}
                Some(rank) => definitions.push((rank, outline.lifted(element, &edits))),
                None if element.namespace != WSDL_NAMESPACE => extensions += &outline.lifted(element, &edits),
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
