//! What a document means, as the `xml` crate reads it.

use xml::reader::{ParserConfig, XmlEvent};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A line for each tag and text, with prefixes resolved and indentation left out.
///
/// # Panics
/// If the document is not well-formed.
pub fn canonical(xml: &str) -> Vec<String> {
    // XML 1.1 allows the references to control characters that .NET writes.
    let xml = format!("<?xml version=\"1.1\"?>{}", xml.split_once("?>").map_or(xml, |(_, rest)| rest));
    let config = ParserConfig::new().whitespace_to_characters(true).cdata_to_characters(true);
    let mut lines: Vec<String> = Vec::new();
    let mut text = String::new();
    for event in config.create_reader(xml.as_bytes()) {
        let line = match event.unwrap_or_else(|error| panic!("{error} in {xml}")) {
            XmlEvent::StartElement { name, attributes, namespace } => {
                let attribute = |attribute: &xml::attribute::OwnedAttribute| {
                    let uri = attribute.name.namespace.as_deref().unwrap_or_default();
                    let (prefix, local) = attribute.value.split_once(':').unwrap_or(("", &attribute.value));
                    match (uri, attribute.name.local_name.as_str()) {
                        (XSI, "type") => format!(" type={{{}}}{local}", namespace.get(prefix).unwrap_or_default()),
                        (XSI, "nil") => " nil".to_owned(),
                        (uri, name) => format!(" {{{uri}}}{name}={:?}", attribute.value),
                    }
                };
                let mut attributes: Vec<_> = attributes.iter().map(attribute).collect();
                attributes.sort();
                format!("<{{{}}}{}{}>", name.namespace.unwrap_or_default(), name.local_name, attributes.concat())
            }
            XmlEvent::EndElement { .. } => "</>".to_owned(),
            XmlEvent::Characters(run) => {
                text += &run;
                continue;
            }
            _ => continue,
        };
        let is_value = line == "</>" && lines.last().is_some_and(|last| last != "</>");
        if !text.is_empty() && (is_value || !text.trim().is_empty()) {
            lines.push(format!("{text:?}"));
        }
        text.clear();
        lines.push(line);
    }
    lines
}
