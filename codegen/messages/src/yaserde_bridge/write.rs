//! Writing an application's own type so that any reader gets its text back.

use yaserde::YaSerialize;

use super::log_guard::LogGuard;
use super::run::redacted_error;
use crate::xml::{Fragment, XmlError, is_forbidden_in_xml};

/// Writes a yaserde type so that [`from_str`](super::from_str) gives the same value back.
///
/// Fails for text with a control character that XML forbids, as yaserde could not read it again.
pub fn to_string<T: YaSerialize>(value: &T) -> Result<String, XmlError> {
    let config = yaserde::ser::Config { write_document_declaration: false, ..Default::default() };
    let _log_guard = LogGuard::hold();
    let xml = yaserde::ser::to_string_with_config(value, &config).map_err(|error| redacted_error::<T>(&error))?;
    let xml = protect_white_space(&xml);
    if Fragment::parse(&xml)?.text().contains(is_forbidden_in_xml) || xml.contains(is_forbidden_in_xml) {
        return Err(XmlError::invalid("the value has a control character that XML forbids"));
    }
    Ok(xml)
}

/// yaserde writes CR, and a tab in an attribute, as they are. Any reader makes them LF and a space.
fn protect_white_space(xml: &str) -> String {
    let mut protected = String::with_capacity(xml.len());
    let mut rest = xml;
    while let Some((outside, after)) = rest.split_once("<![CDATA[") {
        let (section, after) = after.split_once("]]>").unwrap_or((after, ""));
        protect_outside_cdata(outside, &mut protected);
        protected.extend(["<![CDATA[", &section.replace('\r', "]]>&#xD;<![CDATA["), "]]>"]);
        rest = after;
    }
    protect_outside_cdata(rest, &mut protected);
    protected
}

fn protect_outside_cdata(xml: &str, protected: &mut String) {
    let mut is_in_tag = false;
    let mut quote = None;
    for character in xml.chars() {
        match (character, quote) {
            ('<' | '>', None) => is_in_tag = character == '<',
            ('"' | '\'', None) if is_in_tag => quote = Some(character),
            (_, Some(open)) if open == character => quote = None,
            _ => {}
        }
        match character {
            '\r' => protected.push_str("&#xD;"),
            '\t' if quote.is_some() => protected.push_str("&#x9;"),
            _ => protected.push(character),
        }
    }
}
