//! Character and entity references, both ways.

use std::borrow::Cow;
use std::fmt::Write;

const IN_TEXT: u8 = 1;
const IN_ATTRIBUTE: u8 = 2;

/// For each byte, where it may start a character that needs a reference.
static NEEDS_REFERENCE: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'\t' | b'\n' | b'"' => IN_ATTRIBUTE,
            // 0xEF starts U+FFFE and U+FFFF.
            0..0x20 | b'<' | b'>' | b'&' | 0xEF => IN_TEXT | IN_ATTRIBUTE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

/// XML 1.0 forbids these even as references, but .NET writes them so and reads them back.
pub(crate) fn is_forbidden_in_xml(character: char) -> bool {
    matches!(character, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

/// Appends `text` as the content of an element, so that any reader gets it back exactly.
#[inline]
pub fn escape_text(out: &mut String, text: &str) {
    escape(out, text, IN_TEXT);
}

pub(crate) fn escape_attribute(out: &mut String, text: &str) {
    escape(out, text, IN_ATTRIBUTE);
}

#[inline]
fn escape(out: &mut String, text: &str, place: u8) {
    if text.bytes().fold(0, |found, byte| found | NEEDS_REFERENCE[usize::from(byte)]) & place == 0 {
        out.push_str(text);
    } else {
        escape_each(out, text, place == IN_ATTRIBUTE);
    }
}

fn escape_each(out: &mut String, text: &str, in_attribute: bool) {
    for character in text.chars() {
        match character {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' if in_attribute => out.push_str("&quot;"),
            '\t' | '\n' if !in_attribute => out.push(character),
            // A reader would turn these into LF or a space.
            '\t' | '\n' | '\r' => push_reference(out, character),
            _ if is_forbidden_in_xml(character) => push_reference(out, character),
            _ => out.push(character),
        }
    }
}

fn push_reference(out: &mut String, character: char) {
    let _ = write!(out, "&#x{:X};", u32::from(character));
}

/// Replaces references. `None` for a bare `&`, or an entity other than XML's five.
///
/// quick-xml's own function refuses `&#x0;`, which .NET writes.
pub(super) fn unescape(raw: &str) -> Option<Cow<'_, str>> {
    let mut pieces = raw.split('&');
    let first = pieces.next()?;
    if first.len() == raw.len() {
        return Some(Cow::Borrowed(raw));
    }
    let mut text = String::with_capacity(raw.len());
    text.push_str(first);
    for piece in pieces {
        let (reference, rest) = piece.split_once(';')?;
        match reference.strip_prefix('#') {
            Some(number) => text.push(character_reference(number)?),
            None => text.push_str(quick_xml::escape::resolve_xml_entity(reference)?),
        }
        text.push_str(rest);
    }
    Some(Cow::Owned(text))
}

/// An attribute's value: literal tabs and line ends are spaces, and referenced ones are not.
pub(super) fn unescape_attribute(raw: &str) -> Option<Cow<'_, str>> {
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
