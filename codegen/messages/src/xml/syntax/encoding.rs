//! From bytes to text: encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::code_units::CodeUnits;
use super::space::is_space;
use super::well_formed::has_control_character;
use crate::xml::error::{Result, XmlError, XmlErrorKind};

/// Decodes a document and turns its line ends into LF, as XML 1.0 requires in section 2.11.
///
/// A byte order mark outranks `charset`, which outranks the XML declaration (RFC 7303, section 3.2).
pub fn decode_document<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Cow<'a, str>> {
    decode(bytes, charset).map(normalize_line_ends)
}

/// A message as text, and what was wrong with its bytes.
pub(crate) struct MessageText<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) labels: Labels,
    pub(crate) has_control_character: bool,
}

/// How the `charset` parameter and the XML declaration fit the bytes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Labels {
    Right,
    /// One is wrong, and a byte order mark or the other label rightly outranks it.
    Outranked,
    /// `charset` is wrong, and the declaration was used.
    WrongCharset,
    /// The declaration is wrong, and no `charset` puts it right (XML 1.0, section 4.3.3).
    WrongDeclaration,
}

/// As [`decode_document`], unless the bytes show that `charset` is wrong and the declaration right.
pub(crate) fn decode_message<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<MessageText<'a>> {
    let (text, labels) = decode_by_best_label(bytes, charset)?;
    // Most messages have no CR either, and then one pass does for both.
    if !has_control_character(&text) {
        return Ok(MessageText { text, labels, has_control_character: false });
    }
    let text = normalize_line_ends(text);
    Ok(MessageText { has_control_character: has_control_character(&text), text, labels })
}

fn decode_by_best_label<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<(Cow<'a, str>, Labels)> {
    let by_charset = decode(bytes, charset);
    if let Some((header, declared)) = charset.zip(declared_encoding(bytes)) {
        // Other text is hardly ever valid multi-byte UTF-8 by chance.
        let is_mislabelled = encoding_of(header).is_some_and(Encoding::is_single_byte)
            && !is_ascii_label(header)
            && encoding_of(declared) == Some(UTF_8)
            && !bytes.is_ascii()
            && std::str::from_utf8(bytes).is_ok();
        if (is_mislabelled || by_charset.is_err())
            && let Ok(text) = decode(bytes, None)
        {
            return Ok((text, Labels::WrongCharset));
        }
    }
    let text = by_charset?;
    let declared = declared_encoding(text.as_bytes());
    let fits = |label| label_fits(label, bytes, charset.or(declared));
    let labels = match (charset.map(fits), declared.map(fits)) {
        (None | Some(true), None | Some(true)) => Labels::Right,
        (None | Some(false), Some(false)) => Labels::WrongDeclaration,
        _ => Labels::Outranked,
    };
    Ok((text, labels))
}

/// Whether `label` is true of `bytes`, which have been decoded with `chosen` as their label.
fn label_fits(label: &str, bytes: &[u8], chosen: Option<&str>) -> bool {
    let Some(named) = encoding_of(label) else { return false };
    let names_utf_16 = named == UTF_16LE || named == UTF_16BE;
    match CodeUnits::detect(bytes) {
        CodeUnits::Utf16Le => named == UTF_16LE,
        // The Encoding Standard reads a label with no byte order as little-endian.
        CodeUnits::Utf16Be => names_utf_16 && !label.eq_ignore_ascii_case("utf-16le"),
        CodeUnits::Bytes if names_utf_16 => false,
        CodeUnits::Bytes if Encoding::for_bom(bytes).is_some() => named == UTF_8,
        CodeUnits::Bytes if is_ascii_label(label) => bytes.is_ascii(),
        CodeUnits::Bytes => {
            let used =
                chosen.filter(|it| !is_ascii_label(it)).and_then(encoding_of).map_or(UTF_8, Encoding::output_encoding);
            named == used || bytes.is_ascii()
        }
    }
}

fn encoding_of(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
}

pub(super) fn is_latin_1_label(label: &str) -> bool {
    ["iso-8859-1", "latin1"].iter().any(|name| label.eq_ignore_ascii_case(name))
}

pub(super) fn is_ascii_label(label: &str) -> bool {
    ["us-ascii", "ascii"].iter().any(|name| label.eq_ignore_ascii_case(name))
}

pub(crate) fn normalize_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    let mut normalized = String::new();
    let mut copied_to = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        normalized.reserve(text.len() - copied_to);
        normalized.push_str(&text[copied_to..at]);
        if text.as_bytes().get(at + 1) != Some(&b'\n') {
            normalized.push('\n');
        }
        copied_to = at + 1;
    }
    if copied_to == 0 { text } else { Cow::Owned(normalized + &text[copied_to..]) }
}

fn decode<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Cow<'a, str>> {
    if let Some((encoding, mark_length)) = Encoding::for_bom(bytes) {
        return decode_as(encoding, &bytes[mark_length..]);
    }
    match bytes {
        [0xFE | 0xFF | 0] => return Err(XmlError::new(XmlErrorKind::Truncated, "the document ends at its first byte")),
        [1..=127, 0, ..] => return decode_as(UTF_16LE, bytes),
        [0, 1..=127, ..] => return decode_as(UTF_16BE, bytes),
        _ => {}
    }
    let Some(label) = charset.or_else(|| declared_encoding(bytes)) else {
        return decode_as(UTF_8, bytes);
    };
    // The Encoding Standard reads these labels as windows-1252, which would change 27 characters.
    if is_latin_1_label(label) {
        return Ok(encoding_rs::mem::decode_latin1(bytes));
    }
    // It does the same to ASCII, where a byte above 127 far more likely belongs to UTF-8.
    if is_ascii_label(label) {
        return decode_as(UTF_8, bytes);
    }
    match encoding_of(label) {
        // UTF-16 would have been recognised above: this is a file saved again as UTF-8.
        Some(encoding) => decode_as(encoding.output_encoding(), bytes),
        None => {
            let label: String = label.chars().take(40).collect();
            Err(XmlError::new(XmlErrorKind::Encoding, format!("unknown encoding {label:?}")))
        }
    }
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let name = encoding.name();
        let error = if ends_inside_a_character(encoding, bytes) {
            XmlError::new(XmlErrorKind::Truncated, format!("the text ends in the middle of a {name} character"))
        } else {
            let message = format!("the text is not valid {name}; if it is in another encoding, it must say so");
            XmlError::new(XmlErrorKind::Encoding, message)
        };
        if encoding == UTF_8 { error.after(&bytes[..Encoding::utf8_valid_up_to(bytes)]) } else { error }
    })
}

/// Whether `bytes`, which are not valid, would be if more followed.
fn ends_inside_a_character(encoding: &'static Encoding, mut bytes: &[u8]) -> bool {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut discarded = [0; 4096];
    loop {
        match decoder.decode_to_utf8_without_replacement(bytes, &mut discarded, false) {
            (DecoderResult::OutputFull, read, _) => bytes = &bytes[read..],
            (result, ..) => return result == DecoderResult::InputEmpty,
        }
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    // Without white space after it, this starts an instruction such as `xml-stylesheet`.
    let rest =
        bytes.trim_ascii_start().strip_prefix(b"<?xml").filter(|rest| rest.first().copied().is_some_and(is_space))?;
    let declaration = std::str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
