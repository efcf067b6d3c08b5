//! Character and entity references, both ways (XML 1.0, sections 4.1 and 4.6).

use std::borrow::Cow;

use super::swar::{find, has_any};

/// Where text goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EscapeContext {
    Text,
    Attribute,
}

/// For each byte, whether it may start a character that needs a reference. 0xEF starts U+FFFE and U+FFFF.
static MAY_NEED_ESCAPE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, 0..0x20 | b'<' | b'>' | b'&' | b'"' | 0xEF);
        byte += 1;
    }
    table
};

/// XML 1.0 forbids these even as references (section 2.2), but .NET writes them so and reads them back.
pub(crate) fn is_forbidden_in_xml(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// Appends `text` as the content of an element, so that any reader gets it back exactly.
pub fn escape_text(out: &mut String, text: &str) {
    escape_in_pieces(text, EscapeContext::Text, &mut |piece| out.push_str(piece));
}

pub(crate) fn escape_attribute(out: &mut String, text: &str) {
    escape_in_pieces(text, EscapeContext::Attribute, &mut |piece| out.push_str(piece));
}

/// Whether `text` surely goes anywhere as it is.
#[inline(always)]
pub(crate) fn needs_no_escape(text: &str) -> bool {
    !has_any(text.as_bytes(), &MAY_NEED_ESCAPE)
}

pub(crate) fn escape_in_pieces(mut text: &str, context: EscapeContext, push: &mut dyn FnMut(&str)) {
    loop {
        let special_at = text.bytes().position(|byte| MAY_NEED_ESCAPE[usize::from(byte)]);
        let (plain, rest) = text.split_at(special_at.unwrap_or(text.len()));
        push(plain);
        let Some(character) = rest.chars().next() else { return };
        let own;
        (own, text) = rest.split_at(character.len_utf8());
        match (character, context) {
            ('<', _) => push("&lt;"),
            ('>', _) => push("&gt;"),
            ('&', _) => push("&amp;"),
            ('"', EscapeContext::Attribute) => push("&quot;"),
            ('\t' | '\n', EscapeContext::Text) => push(own),
            // A reader would turn the first three into LF or a space.
            _ if matches!(character, '\t' | '\n' | '\r') || is_forbidden_in_xml(character) => {
                push(&format!("&#x{:X};", u32::from(character)));
            }
            _ => push(own),
        }
    }
}

/// Replaces references. `None` for a bare `&`, or an entity other than XML's five.
///
/// quick-xml's own function refuses `&#x0;`, which .NET writes.
pub(crate) fn unescape(raw: &str) -> Option<Cow<'_, str>> {
    let next =
        |rest: &str, wanted: u8| Some(find(rest.as_bytes(), 0, |word| word.is(wanted))).filter(|at| *at < rest.len());
    let mut text = String::new();
    let mut rest = raw;
    while let Some(start) = next(rest, b'&') {
        text.reserve(rest.len());
        text.push_str(&rest[..start]);
        let end = start + next(&rest[start..], b';')?;
        match rest[start + 1..end].strip_prefix('#') {
            Some(number) => text.push(character_reference(number)?),
            None => text.push_str(quick_xml::escape::resolve_xml_entity(&rest[start + 1..end])?),
        }
        rest = &rest[end + 1..];
    }
    Some(if text.is_empty() { Cow::Borrowed(raw) } else { Cow::Owned(text + rest) })
}

/// An attribute's value: literal tabs and line ends are spaces, and referenced ones are not (XML 1.0, section 3.3.3).
pub(crate) fn unescape_attribute(raw: &str) -> Option<Cow<'_, str>> {
    match memchr::memchr2(b'\t', b'\n', raw.as_bytes()) {
        None => unescape(raw),
        Some(_) => Some(Cow::Owned(unescape(&raw.replace(['\t', '\n'], " "))?.into_owned())),
    }
}

fn character_reference(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
    if digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
