//! Any yaserde type to text and back, with nothing trimmed and nothing logged.

use yaserde::__xml::reader::{EventReader, ParserConfig};
use yaserde::{YaDeserialize, YaSerialize};

use super::quiet::Quiet;
use crate::Limits;
use crate::xml::{Fragment, Reader, XmlError, is_forbidden_in_xml, trim};

/// Reads a yaserde type, keeping white space in values. An error never quotes a value.
pub fn from_str<T: YaDeserialize>(xml: &str) -> Result<T, XmlError> {
    let xml = without_indentation(&Reader::prepare(xml))?;
    let config = ParserConfig::new()
        .whitespace_to_characters(true)
        .cdata_to_characters(true)
        .ignore_comments(true)
        .coalesce_characters(true)
        .max_data_length(xml.len().saturating_add(1));
    let _quiet = Quiet::hold();
    let mut deserializer = yaserde::de::Deserializer::new(EventReader::new_with_config(xml.as_bytes(), config));
    T::deserialize(&mut deserializer).map_err(|error| without_values::<T>(&error))
}

/// Writes a yaserde type so that [`from_str`] gives the same value back.
///
/// Fails for text with a control character that XML forbids, as yaserde could not read it again.
pub fn to_string<T: YaSerialize>(value: &T) -> Result<String, XmlError> {
    let config = yaserde::ser::Config { write_document_declaration: false, ..Default::default() };
    let _quiet = Quiet::hold();
    let xml = yaserde::ser::to_string_with_config(value, &config).map_err(|error| without_values::<T>(&error))?;
    let xml = protect_carriage_returns(&xml);
    if Fragment::parse(&xml)?.text().contains(is_forbidden_in_xml) || xml.contains(is_forbidden_in_xml) {
        return Err(XmlError::invalid("the value has a control character that XML forbids"));
    }
    Ok(xml)
}

/// yaserde writes CR as it is, which any reader turns into LF.
fn protect_carriage_returns(xml: &str) -> String {
    let mut protected = String::with_capacity(xml.len());
    let mut rest = xml;
    while let Some((outside, after)) = rest.split_once("<![CDATA[") {
        let (section, after) = after.split_once("]]>").unwrap_or((after, ""));
        let section = section.replace('\r', "]]>&#xD;<![CDATA[");
        protected.extend([&outside.replace('\r', "&#xD;"), "<![CDATA[", &section, "]]>"]);
        rest = after;
    }
    protected + &rest.replace('\r', "&#xD;")
}

/// The root element less the blank text beside its child elements, which yaserde would take for
/// values. Reading it here also refuses a DTD and bounds the depth, which yaserde does not.
fn without_indentation(xml: &str) -> Result<String, XmlError> {
    let mut reader = Reader::new(xml, Limits::default());
    reader.root()?;
    let mut compact = String::with_capacity(xml.len());
    let (mut copied_to, mut depth, mut follows_end_tag) = (reader.tag_offset(), 0usize, false);
    loop {
        let text_start = reader.offset();
        let (text, starts_child) = reader.text_until_tag()?;
        let text_end = if starts_child { reader.tag_offset() } else { reader.offset() };
        if (starts_child || follows_end_tag) && text_end > text_start && trim(&text).is_empty() {
            compact.push_str(&xml[copied_to..text_start]);
            copied_to = text_end;
        }
        follows_end_tag = !starts_child;
        if starts_child {
            reader.enter();
            depth += 1;
            continue;
        }
        reader.close()?;
        depth -= 1;
        if depth == 0 {
            compact.push_str(&xml[copied_to..reader.offset()]);
            return reader.finish().map(|()| compact);
        }
    }
}

/// yaserde's messages quote the text that did not parse, so only the fields' names are kept.
fn without_values<T>(mut error: &yaserde::Error) -> XmlError {
    let mut path = String::new();
    while let yaserde::Error::Field { name, source } = error {
        path.extend(["/", name]);
        error = source;
    }
    let is_identifier = |word: &str| word.chars().all(|it| it.is_alphanumeric() || it == '_');
    let message = error.to_string();
    let cause = match message.split_once(" is a required field of ") {
        Some((field, owner)) if is_identifier(field) && is_identifier(owner) => message.as_str(),
        _ if message.starts_with("bad namespace") => "an element is in another namespace",
        _ => "a value does not fit its field",
    };
    XmlError::invalid(format!("the XML does not fit {}: {cause}", std::any::type_name::<T>())).at_path(path)
}
