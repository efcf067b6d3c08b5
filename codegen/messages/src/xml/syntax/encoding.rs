//! From bytes to text: the one place that knows encodings and line ends.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::xml::error::{Result, XmlError, XmlErrorKind};

/// Decodes a document and turns its line ends into LF, as XML 1.0 requires in section 2.11.
///
/// A byte order mark outranks `charset`, which outranks the XML declaration (RFC 7303, section 3.2).
pub fn decode_document<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<Cow<'a, str>> {
    decode(bytes, charset).map(normalize_line_ends)
}

/// As [`decode_document`], unless the bytes show that `charset` is wrong and the declaration right. Gives whether they do.
pub(crate) fn decode_message<'a>(bytes: &'a [u8], charset: Option<&str>) -> Result<(Cow<'a, str>, bool)> {
    let encoding_of = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let Some((header, declared)) = charset.zip(declared_encoding(bytes)) else {
        return Ok((decode_document(bytes, charset)?, false));
    };
    // Other text is hardly ever valid multi-byte UTF-8 by chance.
    let is_mislabelled = encoding_of(header).is_some_and(Encoding::is_single_byte)
        && !is_ascii_label(header)
        && encoding_of(declared) == Some(UTF_8)
        && !bytes.is_ascii()
        && std::str::from_utf8(bytes).is_ok();
    match decode_document(bytes, charset) {
        Ok(text) if !is_mislabelled => Ok((text, false)),
        by_header => decode_document(bytes, None).map(|text| (text, true)).or_else(|_| Ok((by_header?, false))),
    }
}

fn is_ascii_label(label: &str) -> bool {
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
    if ["iso-8859-1", "latin1"].iter().any(|name| label.eq_ignore_ascii_case(name)) {
        return Ok(encoding_rs::mem::decode_latin1(bytes));
    }
    // It does the same to ASCII, where a byte above 127 far more likely belongs to UTF-8.
    if is_ascii_label(label) {
        return decode_as(UTF_8, bytes);
    }
    match Encoding::for_label_no_replacement(label.as_bytes()) {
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
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = std::str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
