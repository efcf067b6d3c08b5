//! `YaSerialize` and `YaDeserialize` for generated types: events to and from the one codec.

use std::borrow::Cow;
use std::io::{Read, Write};

use yaserde::__xml::attribute::OwnedAttribute;
use yaserde::__xml::name::OwnedName;
use yaserde::__xml::{namespace, reader, writer};
use yaserde::de::Deserializer;
use yaserde::ser::Serializer;
use yaserde::{Error, Result};

use super::log_guard::LogGuard;
use super::run::PROBE_NAME;
use crate::codec::{Encoder, Root};
use crate::limits::Limits;
use crate::xml::{QName, Reader, XmlError, escape_attribute, escape_text, is_forbidden_in_xml};

pub type Attributes = Vec<OwnedAttribute>;
pub type Namespaces = namespace::Namespace;

/// Reads one element, and leaves its end tag for the caller, as derived code does.
pub fn deserialize<T: Root, R: Read>(events: &mut Deserializer<R>) -> Result<T> {
    let log_guard = LogGuard::hold();
    let mut xml = String::new();
    let mut scopes = vec![Namespaces::empty()];
    loop {
        if let reader::XmlEvent::EndElement { name } = events.peek()?
            && scopes.len() <= 2
        {
            xml.extend(["</", &name.borrow().to_repr(), ">"]);
            return crate::codec::from_xml(&xml).map_err(Error::custom);
        }
        log_guard.renew();
        match events.next_event()? {
            reader::XmlEvent::StartElement { name, .. } if name.local_name == PROBE_NAME => {
                return Err(Error::custom(PROBE_NAME));
            }
            reader::XmlEvent::StartElement { name, attributes, namespace } => {
                push_start_tag(&mut xml, &name, &attributes, &namespace, scopes.last());
                scopes.push(namespace);
            }
            reader::XmlEvent::EndElement { name } => {
                xml.extend(["</", &name.borrow().to_repr(), ">"]);
                scopes.pop();
            }
            reader::XmlEvent::Characters(text) | reader::XmlEvent::Whitespace(text) | reader::XmlEvent::CData(text) => {
                escape_text(&mut xml, &text);
            }
            reader::XmlEvent::EndDocument => return Err(Error::custom("the document ends early")),
            _ => {}
        }
    }
}

fn push_start_tag(
    xml: &mut String,
    name: &OwnedName,
    attributes: &[OwnedAttribute],
    in_scope: &Namespaces,
    outer: Option<&Namespaces>,
) {
    let declarations = in_scope
        .iter()
        .filter(|(prefix, uri)| {
            !matches!(*prefix, "xml" | "xmlns") && outer.and_then(|it| it.get(*prefix)) != Some(*uri)
        })
        .map(|(prefix, uri)| (if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") }, uri));
    let attributes = attributes.iter().map(|it| (it.name.borrow().to_repr(), it.value.as_str()));
    xml.extend(["<", &name.borrow().to_repr()]);
    for (name, value) in declarations.chain(attributes) {
        xml.extend([" ", &name, "=\""]);
        escape_attribute(xml, value);
        xml.push('"');
    }
    xml.push('>');
}

/// A written value, taken apart for yaserde to put its own start tag on.
struct WrittenElement {
    name: QName,
    attributes: Attributes,
    namespaces: Namespaces,
    content: String,
    /// The content, if it is text that yaserde's escaping keeps intact.
    plain_text: Option<String>,
}

impl WrittenElement {
    fn of<T: Root>(value: &T) -> std::result::Result<Self, XmlError> {
        let mut encoder = Encoder::new();
        encoder.xml.set_embedded();
        value.write(&mut encoder, T::PATH)?;
        let xml = encoder.xml.finish().into_text()?;

        let mut reader = Reader::new(&xml, Limits::default());
        reader.root()?;
        let mut namespaces = Namespaces::empty();
        for (prefix, uri) in reader.declarations().filter(|(prefix, _)| !prefix.is_empty()) {
            namespaces.put(prefix, uri);
        }
        let attributes =
            reader.attributes_as_written().map(|(name, value)| OwnedAttribute::new(OwnedName::local(name), value));
        let name = QName::new(reader.namespace(), reader.local());
        let attributes = attributes.collect();
        let content = &xml[reader.offset()..];
        let content = content[..content.rfind("</").unwrap_or(0)].to_owned();
        reader.enter();
        let plain_text = match reader.text_until_tag()? {
            (text, false) if !text.contains(|it| it == '\r' || is_forbidden_in_xml(it)) => Some(text.into_owned()),
            _ => None,
        };
        Ok(Self { name, attributes, namespaces, content, plain_text })
    }
}

pub fn serialize<T: Root, W: Write>(value: &T, events: &mut Serializer<W>) -> Result<()> {
    let mut element = WrittenElement::of(value).map_err(Error::custom)?;
    let has_tags = !events.skip_start_end();
    if has_tags {
        let name = events.get_start_event_name().unwrap_or_else(|| {
            element.namespaces.put("", element.name.namespace.as_str());
            element.name.local.clone()
        });
        events.write(writer::XmlEvent::StartElement {
            name: name.as_str().into(),
            attributes: element.attributes.iter().map(OwnedAttribute::borrow).collect(),
            namespace: Cow::Borrowed(&element.namespaces),
        })?;
    }
    events.write(match &element.plain_text {
        Some(text) => writer::XmlEvent::characters(text),
        None => writer::XmlEvent::raw_characters(&element.content),
    })?;
    if has_tags {
        events.write(writer::XmlEvent::end_element())?;
    }
    Ok(())
}

/// What a flattened field adds to its parent's start tag.
pub fn serialize_attributes<T: Root>(
    value: &T,
    mut attributes: Attributes,
    mut namespaces: Namespaces,
) -> Result<(Attributes, Namespaces)> {
    let element = WrittenElement::of(value).map_err(Error::custom)?;
    attributes.extend(element.attributes);
    namespaces.extend(&element.namespaces);
    Ok((attributes, namespaces))
}
