//! Character and entity references, both ways (XML 1.0, sections 4.1 and 4.6).

use std::borrow::Cow;

use super::markup::{BAD_REFERENCE, SyntaxError};
use super::swar::{find, has_any};
use crate::xml::error::XmlErrorKind::Malformed;

const NO_CHARACTER: SyntaxError = (Malformed, "a character reference is half of a surrogate pair, or is past U+10FFFF");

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

/// Replaces references. `None` for a bare `&`, an entity other than XML's five, or half of a surrogate pair.
pub(crate) fn unescape(raw: &str) -> Option<Cow<'_, str>> {
    unescape_noting_pairs(raw, &mut false).ok()
}

/// Axis 1 writes a character past U+FFFF as references to its two UTF-16 surrogates. They are joined, and `has_pair` is set.
///
/// quick-xml's own function refuses those, and `&#x0;`, which .NET writes.
pub(super) fn unescape_noting_pairs<'a>(raw: &'a str, has_pair: &mut bool) -> Result<Cow<'a, str>, SyntaxError> {
    let mut text = String::new();
    let mut rest = raw;
    while let Some(start) = position_of(b'&', rest) {
        text.reserve(rest.len());
        text.push_str(&rest[..start]);
        let name;
        (name, rest) = split_reference(&rest[start..]).ok_or(BAD_REFERENCE)?;
        if !name.starts_with('#') {
            text.push_str(quick_xml::escape::resolve_xml_entity(name).ok_or(BAD_REFERENCE)?);
            continue;
        }
        let code = code_point(name).ok_or(BAD_REFERENCE)?;
        if let Some(character) = char::from_u32(code) {
            text.push(character);
            continue;
        }
        let character;
        (character, rest) = join_surrogates(code, rest).ok_or(NO_CHARACTER)?;
        text.push(character);
        *has_pair = true;
    }
    Ok(if text.is_empty() { Cow::Borrowed(raw) } else { Cow::Owned(text + rest) })
}

#[inline(always)]
fn position_of(wanted: u8, text: &str) -> Option<usize> {
    Some(find(text.as_bytes(), 0, |word| word.is(wanted))).filter(|at| *at < text.len())
}

/// The name in the `&name;` at the front of `text`, and what follows.
#[inline(always)]
fn split_reference(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('&')?;
    let end = position_of(b';', inside)?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn code_point(name: &str) -> Option<u32> {
    let number = name.strip_prefix('#')?;
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |hex| (hex, 16));
    if digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, radix).ok()
}

/// The character of `high` and the reference at the front of `rest`, and what follows that.
#[cold]
fn join_surrogates(high: u32, rest: &str) -> Option<(char, &str)> {
    let (name, rest) = split_reference(rest)?;
    let units = [u16::try_from(high).ok()?, u16::try_from(code_point(name)?).ok()?];
    Some((char::decode_utf16(units).next()?.ok()?, rest))
}
