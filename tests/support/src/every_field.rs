//! Messages with every field set, by the rule of the .NET-written ones in `tests/wcf-messages`.
//!
//! A string is its member's name plus " ä", an int the name's length, a double that plus 0.5, a
//! boolean true, an enum its last value, and a dateTime a fixed instant plus the length in days.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use serde_json::Value;
use xmltree::{Element, XMLNode};

/// Byte `i` is `31 * i + 7`.
pub fn bytes(count: usize) -> Vec<u8> {
    (0..count).map(|index| (31 * index + 7) as u8).collect()
}

fn instant(name_length: usize) -> DateTime<Utc> {
    "2013-01-01T17:00:00.1234567Z".parse::<DateTime<Utc>>().expect("an instant") + TimeDelta::days(name_length as i64)
}

fn children(element: &Element) -> impl Iterator<Item = &Element> {
    element.children.iter().filter_map(XMLNode::as_element)
}

fn local<'e>(element: &'e Element, attribute: &str) -> &'e str {
    element.attributes[attribute].rsplit(':').next().unwrap_or_default()
}

/// The schemas of a DataContract service whose types all have different local names.
pub struct Schemas {
    /// By whether it is an element, and its name. The value has its namespace.
    definitions: HashMap<(bool, String), (String, Element)>,
}

impl Schemas {
    pub fn of_wsdl(wsdl: &str) -> Self {
        let root = Element::parse(wsdl.as_bytes()).expect("XML");
        let mut definitions = HashMap::new();
        for schema in root.get_child("types").into_iter().flat_map(children) {
            for definition in children(schema).filter(|it| it.name != "import") {
                let key = (definition.name == "element", definition.attributes["name"].clone());
                definitions.insert(key, (schema.attributes["targetNamespace"].clone(), definition.clone()));
            }
        }
        Self { definitions }
    }

    /// The global element `name`, with one entry in each list.
    pub fn instance(&self, name: &str) -> String {
        let (namespace, element) = &self.definitions[&(true, name.to_owned())];
        format!("<{name} xmlns=\"{namespace}\">{}</{name}>", self.members(element, namespace))
    }

    fn members(&self, parent: &Element, namespace: &str) -> String {
        let member = |child: &Element| match child.name.as_str() {
            "element" => {
                let name = &child.attributes["name"];
                format!("<{name} xmlns=\"{namespace}\">{}</{name}>", self.content(name, local(child, "type")))
            }
            "extension" => self.content("", local(child, "base")) + &self.members(child, namespace),
            _ => self.members(child, namespace),
        };
        children(parent).map(member).collect()
    }

    fn content(&self, name: &str, type_name: &str) -> String {
        match type_name {
            "string" => format!("{name} ä"),
            "int" => name.len().to_string(),
            "double" => format!("{}.5", name.len()),
            "boolean" => "true".to_owned(),
            "dateTime" => instant(name.len()).to_rfc3339_opts(SecondsFormat::Nanos, true).replace("00Z", "Z"),
            "base64Binary" => STANDARD.encode(bytes(4096)),
            _ => {
                let (namespace, definition) = &self.definitions[&(false, type_name.to_owned())];
                match definition.get_child("restriction").and_then(|restriction| children(restriction).last()) {
                    Some(last) => last.attributes["value"].clone(),
                    None => self.members(definition, namespace),
                }
            }
        }
    }
}

/// Checks a decoded message, given as JSON, against the rule. Gives the number of values in it.
///
/// # Panics
/// At the first field that is not set, or not as its own name says.
pub fn assert_all_set(field: &str, value: &Value) -> usize {
    let name = field.replace('_', "");
    let is_right = match value {
        Value::Object(fields) => {
            assert_eq!(fields["unknown"], Value::Null, "{field} has unknown members");
            return fields
                .iter()
                .filter(|(name, _)| *name != "unknown")
                .map(|(name, value)| assert_all_set(name, value))
                .sum();
        }
        Value::Array(entries) if !entries.is_empty() => {
            return entries.iter().map(|entry| assert_all_set(field, entry)).sum();
        }
        Value::Bool(value) => *value,
        Value::Number(number) => number.as_f64() == Some(name.len() as f64 + if number.is_f64() { 0.5 } else { 0.0 }),
        Value::String(text) => match field {
            "gender" => text == "Unknown",
            "value_type" => text == "DateTime",
            "data" => STANDARD.decode(text).is_ok_and(|data| data == b"Data" || data == bytes(4096)),
            // An entry of a list of strings is called `string`.
            _ => {
                text.to_lowercase() == format!("{name} ä")
                    || text == "string ä"
                    || text.parse() == Ok(instant(name.len()))
            }
        },
        _ => false,
    };
    assert!(is_right, "{field} is {value}");
    1
}
