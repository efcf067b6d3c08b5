//! Splitting the input into tags and text.
//!
//! quick-xml reads all markup except the commonest: a start tag that is only an ASCII name, which
//! a table recognises in one pass. `docs/architecture.md` has the reason.

use quick_xml::events::Event;
use quick_xml::parser::{ElementParser, Parser};

use super::error::XmlErrorKind::{self, Malformed, Truncated};
use super::name::split_prefixed;
use super::space::is_space;

pub(super) type Problem = (XmlErrorKind, &'static str);

pub(super) const ENDS_EARLY: Problem = (Truncated, "the document ends early");

pub(super) struct StartTag<'a> {
    /// The name as written, which the end tag must repeat.
    pub(super) name: &'a str,
    pub(super) prefix: &'a str,
    pub(super) local: &'a str,
    pub(super) attributes: &'a str,
    pub(super) is_empty: bool,
    pub(super) length: usize,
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

/// Reads the start tag at the front of `input`.
#[inline]
pub(super) fn start_tag(input: &str) -> Result<StartTag<'_>, Problem> {
    plain_start_tag(input).map_or_else(|| any_start_tag(input), Ok)
}

#[inline]
fn plain_start_tag(input: &str) -> Option<StartTag<'_>> {
    let bytes = input.as_bytes();
    let end_of_name = |start: usize| {
        let rest = bytes.get(start..).filter(|rest| rest.first().is_some_and(u8::is_ascii_alphabetic))?;
        Some(start + rest.iter().position(|&byte| !IS_NAME_BYTE[usize::from(byte)])?)
    };
    let first = end_of_name(1)?;
    let (prefix, local, end) = if bytes[first] == b':' {
        let end = end_of_name(first + 1)?;
        (&input[1..first], &input[first + 1..end], end)
    } else {
        ("", &input[1..first], first)
    };
    (bytes[end] == b'>').then(|| StartTag {
        name: &input[1..end],
        prefix,
        local,
        attributes: "",
        is_empty: false,
        length: end + 1,
    })
}

fn any_start_tag(input: &str) -> Result<StartTag<'_>, Problem> {
    let end = ElementParser::default().feed(input.as_bytes()).ok_or(ENDS_EARLY)?;
    let inside = &input[1..end];
    let (inside, is_empty) = inside.strip_suffix('/').map_or((inside, false), |rest| (rest, true));
    let (name, attributes) = inside.split_at(inside.bytes().position(is_space).unwrap_or(inside.len()));
    let (prefix, local) = split_prefixed(name).ok_or((Malformed, "a tag has no valid name"))?;
    Ok(StartTag { name, prefix, local, attributes, is_empty, length: end + 1 })
}

/// The length of the end tag at the front of `input`, which must close `name`.
#[inline]
pub(super) fn end_tag(input: &str, name: &str) -> Result<usize, Problem> {
    const MISMATCH: Problem = (Malformed, "an end tag does not match its start tag");
    let after_slash = input.as_bytes().get(2..).unwrap_or_default();
    let Some(rest) = after_slash.strip_prefix(name.as_bytes()) else {
        return Err(if name.as_bytes().starts_with(after_slash) { ENDS_EARLY } else { MISMATCH });
    };
    if rest.first() == Some(&b'>') {
        return Ok(name.len() + 3);
    }
    let spaces = rest.iter().position(|&byte| !is_space(byte)).ok_or(ENDS_EARLY)?;
    if rest[spaces] == b'>' { Ok(name.len() + spaces + 3) } else { Err(MISMATCH) }
}

/// Reads the `<!` or `<?` markup at the front of `input`: its length, and its text if it is CDATA.
pub(super) fn special(input: &str) -> Result<(usize, Option<&str>), Problem> {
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
