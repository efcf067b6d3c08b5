//! The pieces of markup: names, attribute values and end tags by hand, and all else by quick-xml.
//!
//! `docs/architecture.md` has the reason.

use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::space::skip_space;
use super::swar::{bytes_eq, find};
use crate::xml::error::XmlErrorKind::{self, Malformed, Truncated};
use crate::xml::name::{continues_name, split_prefixed};

pub(crate) type SyntaxError = (XmlErrorKind, &'static str);

pub(crate) const ENDS_EARLY: SyntaxError = (Truncated, "the document ends early");
pub(crate) const BAD_NAME: SyntaxError = (Malformed, "a tag has no valid name");
pub(crate) const BAD_ATTRIBUTE: SyntaxError = (Malformed, "an attribute is malformed");
pub(crate) const BAD_REFERENCE: SyntaxError = (Malformed, "a bare `&`, or an entity that XML does not predefine");
pub(crate) const UNDECLARED_PREFIX: SyntaxError = (Malformed, "a namespace prefix is not declared");

/// Where a valid `prefix:local` or `local` is in the input.
#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub(crate) start: usize,
    local: usize,
    pub(crate) end: usize,
}

impl Name {
    #[inline(always)]
    pub(crate) fn prefix(self, input: &str) -> &str {
        if self.local == self.start { "" } else { &input[self.start..self.local - 1] }
    }

    #[inline(always)]
    pub(crate) fn local(self, input: &str) -> &str {
        &input[self.local..self.end]
    }
}

static IS_NAME_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The name that starts at `start`.
#[inline(always)]
pub(crate) fn name(input: &str, start: usize, uses_fast_path: bool) -> Option<Name> {
    if uses_fast_path && let Some(name) = ascii_name(input.as_bytes(), start) {
        return Some(name);
    }
    name_slow(input, start)
}

#[inline(always)]
fn ascii_name(bytes: &[u8], start: usize) -> Option<Name> {
    let first = end_of_word(bytes, start)?;
    let (local, end) = if bytes[first] == b':' { (first + 1, end_of_word(bytes, first + 1)?) } else { (start, first) };
    if bytes[end].is_ascii() && bytes[end] != b':' { Some(Name { start, local, end }) } else { None }
}

#[inline(always)]
fn end_of_word(bytes: &[u8], mut at: usize) -> Option<usize> {
    bytes.get(at).filter(|first| first.is_ascii_alphabetic())?;
    loop {
        // One check of the bounds serves eight bytes.
        let word = bytes.get(at..)?.first_chunk::<8>()?;
        match word.iter().position(|&byte| !IS_NAME_BYTE[usize::from(byte)]) {
            Some(length) => return Some(at + length),
            None => at += word.len(),
        }
    }
}

#[cold]
fn name_slow(input: &str, start: usize) -> Option<Name> {
    let length = input.get(start..)?.find(|character| character != ':' && !continues_name(character))?;
    let end = start + length;
    split_prefixed(&input[start..end]).map(|(_, local)| Name { start, local: end - local.len(), end })
}

/// Reads `="value"` at `at`. Gives the value as written, whether that is all there is to it, and where it ends.
#[inline(always)]
pub(crate) fn attribute_value(input: &str, at: usize, uses_fast_path: bool) -> Option<(&str, bool, usize)> {
    let bytes = input.as_bytes();
    if uses_fast_path && let [b'=', b'"', ..] = bytes[at..] {
        let end = find(bytes, at + 2, |word| word.is(b'"') | word.is(b'<') | word.is(b'&') | word.is_below(b' '));
        if bytes.get(end) == Some(&b'"') {
            return Some((&input[at + 2..end], true, end + 1));
        }
    }
    attribute_value_slow(input, at).map(|(raw, end)| (raw, false, end))
}

fn attribute_value_slow(input: &str, at: usize) -> Option<(&str, usize)> {
    let bytes = input.as_bytes();
    let equals = Some(skip_space(bytes, at)).filter(|&at| bytes.get(at) == Some(&b'='))?;
    let opening = skip_space(bytes, equals + 1);
    let quote = *bytes.get(opening).filter(|it| matches!(it, b'"' | b'\''))?;
    let end = find(bytes, opening + 1, |word| word.is(quote) | word.is(b'<'));
    if bytes.get(end) == Some(&quote) { Some((&input[opening + 1..end], end + 1)) } else { None }
}

/// The length of the tag at the front of `input`, whatever is wrong with it. `None` if it has no end.
pub(crate) fn tag_length(input: &str) -> Option<usize> {
    ElementParser::default().feed(input.as_bytes()).map(|end| end + 1)
}

/// Where the end tag at `at` ends. It must close `name`.
#[inline(always)]
pub(crate) fn end_tag(bytes: &[u8], at: usize, name: &str, uses_fast_path: bool) -> Result<usize, SyntaxError> {
    match bytes.get(at + 2..at + 3 + name.len()) {
        Some([written @ .., b'>']) if uses_fast_path && bytes_eq(written, name) => Ok(at + 3 + name.len()),
        _ => end_tag_slow(bytes, at, name),
    }
}

#[cold]
fn end_tag_slow(bytes: &[u8], at: usize, name: &str) -> Result<usize, SyntaxError> {
    const MISMATCH: SyntaxError = (Malformed, "an end tag does not match its start tag");
    let after_slash = bytes.get(at + 2..).unwrap_or_default();
    if !after_slash.starts_with(name.as_bytes()) {
        return Err(if name.as_bytes().starts_with(after_slash) { ENDS_EARLY } else { MISMATCH });
    }
    let end = skip_space(bytes, at + 2 + name.len());
    if *bytes.get(end).ok_or(ENDS_EARLY)? == b'>' { Ok(end + 1) } else { Err(MISMATCH) }
}

/// Reads the `<!` or `<?` markup at the front of `input`: its length, and its text if it is CDATA.
pub(crate) fn comment_pi_or_cdata(input: &str) -> Result<(usize, Option<&str>), SyntaxError> {
    if input.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("<!DOCTYPE")) {
        return Err((Malformed, "the document has a DTD (DOCTYPE), which is never read"));
    }
    let mut reader = quick_xml::Reader::from_str(input);
    let event = reader.read_event();
    let length = usize::try_from(reader.buffer_position()).map_err(|_| ENDS_EARLY)?;
    match event {
        Ok(Event::CData(_)) => Ok((length, input.get("<![CDATA[".len()..length - "]]>".len()))),
        Ok(Event::Comment(_) | Event::PI(_) | Event::Decl(_)) => Ok((length, None)),
        Err(_) if length >= input.len() || input.len() < 3 => Err(ENDS_EARLY),
        _ => Err((Malformed, "markup that starts with `<!` or `<?` is malformed")),
    }
}
