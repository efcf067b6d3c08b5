//! The file name that a part's headers suggest (RFC 2183, section 2.3).

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use encoding_rs::{Encoding, UTF_8};
use percent_encoding::percent_decode_str;

use super::content_type::ContentType;

/// The longest name that common file systems take, less one for a `_` before it.
const MAX_NAME_BYTES: usize = 254;
/// A longer ending is not taken for an extension.
const MAX_EXTENSION_BYTES: usize = 16;
/// Each section is searched for, and a name of the longest kind needs fewer.
const MAX_SECTIONS: usize = 256;

pub(super) fn file_name(content_disposition: Option<&str>, content_type: Option<&str>) -> Option<String> {
    let suggested = |header: Option<&str>, name: &str| {
        let parameters = ContentType::parse(&with_backslashes_escaped(header?));
        let text = extended_parameter(&parameters, name).or_else(|| parameters.parameter(name).map(decode_words))?;
        sanitize(&text)
    };
    suggested(content_disposition, "filename").or_else(|| suggested(content_type, "name"))
}

/// Senders put a Windows path in quotes as it is, where a backslash should only escape the next character.
fn with_backslashes_escaped(header: &str) -> String {
    header.replace('\\', r"\\").replace(r#"\\""#, r#"\""#)
}

/// `name*`, or the sections `name*0`, `name*1*` and so on (RFC 2231, sections 3 and 4).
fn extended_parameter(parameters: &ContentType, name: &str) -> Option<String> {
    let is_whole = parameters.parameter(&format!("{name}*")).is_some();
    let sections = if is_whole { 1 } else { MAX_SECTIONS };
    let mut charset = "";
    let mut bytes = Vec::new();
    for number in 0..sections {
        let key = if is_whole { name.to_owned() } else { format!("{name}*{number}") };
        if let Some(mut encoded) = parameters.parameter(&format!("{key}*")) {
            if let [label, _language, text] = encoded.splitn(3, '\'').collect::<Vec<_>>()[..]
                && number == 0
            {
                charset = label;
                encoded = text;
            }
            bytes.extend(percent_decode_str(encoded));
        } else if let Some(plain) = parameters.parameter(&key) {
            bytes.extend(plain.bytes());
        } else {
            break;
        }
    }
    if bytes.is_empty() { None } else { decode(charset, &bytes) }
}

fn decode(charset: &str, bytes: &[u8]) -> Option<String> {
    let encoding = if charset.is_empty() { UTF_8 } else { Encoding::for_label_no_replacement(charset.as_bytes())? };
    Some(encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned())
}

/// RFC 2047 forbids its encoded words in a parameter, yet mail libraries write them there.
fn decode_words(text: &str) -> String {
    text.split_ascii_whitespace().map(decode_word).collect::<Option<String>>().unwrap_or_else(|| text.to_owned())
}

fn decode_word(word: &str) -> Option<String> {
    let (charset, rest) = word.strip_prefix("=?")?.strip_suffix("?=")?.split_once('?')?;
    let bytes = match rest.split_once('?')? {
        ("B" | "b", text) => STANDARD_PAD_INDIFFERENT.decode(text).ok()?,
        ("Q" | "q", text) => {
            quoted_printable::decode(text.replace('_', "=20"), quoted_printable::ParseMode::Robust).ok()?
        }
        _ => return None,
    };
    decode(charset, &bytes)
}

/// A name that stays inside any folder that it is joined to, on Unix and on Windows.
fn sanitize(text: &str) -> Option<String> {
    let last = text.rsplit(['/', '\\']).next()?;
    let name = shortened(last.replace(is_unsafe, "_").trim_start());
    // Windows drops dots and spaces at the end. This also empties `.` and `..`.
    let name = name.trim_end_matches(['.', ' ']);
    if name.is_empty() {
        return None;
    }
    Some(if is_windows_device(name) { format!("_{name}") } else { name.to_owned() })
}

fn is_unsafe(character: char) -> bool {
    // These can make `exe.pdf` of `fdp.exe`.
    let changes_direction =
        matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    changes_direction || character.is_control() || r#":<>"|?*"#.contains(character)
}

/// It keeps the extension.
fn shortened(name: &str) -> String {
    if name.len() <= MAX_NAME_BYTES {
        return name.to_owned();
    }
    let extension =
        name.rfind('.').map(|dot| &name[dot..]).filter(|it| it.len() <= MAX_EXTENSION_BYTES).unwrap_or_default();
    let end = (0..=MAX_NAME_BYTES - extension.len()).rfind(|&at| name.is_char_boundary(at)).unwrap_or(0);
    [&name[..end], extension].concat()
}

/// Windows opens a device for these in every folder, whatever the extension.
fn is_windows_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    match stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT")) {
        Some(number) => number.chars().count() == 1 && number.chars().all(char::is_numeric),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}
