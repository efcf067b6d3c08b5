//! From text to bytes, for a server that cannot read UTF-8.

use std::fmt::Write;

use encoding_rs::Encoding;

use super::encoding::{is_ascii_label, is_latin_1_label};
use super::space::is_space;
use super::tokenizer::{Token, Tokenizer};
use crate::xml::error::{Result, XmlError, XmlErrorKind};

/// An encoding that a document can be written in.
#[derive(Clone, Copy)]
pub enum Charset {
    /// `US-ASCII`.
    Ascii,
    /// `ISO-8859-1`.
    Latin1,
    /// `UTF-16`, little-endian after a byte order mark.
    Utf16,
    /// One of the Encoding Standard's that has ASCII in its usual place.
    Other(&'static Encoding),
}

impl Charset {
    /// The charset of this name, in any letter case.
    pub fn named(name: &str) -> Result<Self> {
        if is_ascii_label(name) {
            return Ok(Self::Ascii);
        } else if is_latin_1_label(name) {
            return Ok(Self::Latin1);
        } else if name.eq_ignore_ascii_case("utf-16") {
            return Ok(Self::Utf16);
        }
        // The Encoding Standard takes many other labels for a superset, whose extra bytes the server would misread.
        match Encoding::for_label_no_replacement(name.as_bytes()) {
            Some(encoding) if encoding.name().eq_ignore_ascii_case(name) && encoding.is_ascii_compatible() => {
                Ok(Self::Other(encoding))
            }
            _ => Err(XmlError::new(XmlErrorKind::Encoding, format!("the charset {name:?} cannot be written"))),
        }
    }

    /// Its label, for a `Content-Type` or an XML declaration.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Utf16 => "UTF-16",
            Self::Other(encoding) => encoding.name(),
        }
    }

    /// The document in this charset, under a declaration that says so.
    pub(crate) fn encode(self, xml: &str) -> Result<Vec<u8>> {
        let mut text = format!("<?xml version=\"1.0\" encoding=\"{}\"?>", self.name());
        self.push_with_references(without_declaration(xml), &mut text)?;
        Ok(match self {
            Self::Ascii | Self::Latin1 => encoding_rs::mem::encode_latin1_lossy(&text).into_owned(),
            Self::Utf16 => [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
            Self::Other(encoding) => encoding.encode(&text).0.into_owned(),
        })
    }

    fn has(self, character: char) -> bool {
        match self {
            _ if character.is_ascii() => true,
            Self::Ascii => false,
            Self::Latin1 => character <= '\u{FF}',
            Self::Utf16 => true,
            // The standard fills the gaps of Windows' code pages with C1 controls, and other decoders do not.
            Self::Other(encoding) if character.is_control() => encoding == encoding_rs::UTF_8,
            // Its encoders also swap some characters for look-alikes, such as `¥` for `\` in Shift_JIS.
            Self::Other(encoding) => {
                let mut buffer = [0; 4];
                let text = &*character.encode_utf8(&mut buffer);
                encoding.decode_without_bom_handling(&encoding.encode(text).0).0 == text
            }
        }
    }

    /// Appends `xml` with a reference for each character that the charset lacks (XML 1.0, section 4.1).
    fn push_with_references(self, xml: &str, out: &mut String) -> Result<()> {
        let mut tokenizer = Tokenizer::default();
        let mut start = 0;
        while start < xml.len() {
            let rest = &xml.as_bytes()[start..];
            let (token, length) = tokenizer.next_token(rest).unwrap_or((Token::Other, rest.len()));
            let piece =
                xml.get(start..start + length).ok_or_else(|| XmlError::invalid("a CDATA section has no end"))?;
            let is_start_tag = matches!(token, Token::StartTag | Token::EmptyTag);
            let mut quote = None;
            for (at, character) in piece.char_indices() {
                if is_start_tag && matches!(character, '"' | '\'') && quote.is_none_or(|open| open == character) {
                    quote = quote.xor(Some(character));
                }
                if self.has(character) {
                    out.push(character);
                } else if token == Token::Text && tokenizer.is_in_cdata() {
                    let _ = write!(out, "]]>&#x{:X};<![CDATA[", u32::from(character));
                } else if token == Token::Text || quote.is_some() {
                    let _ = write!(out, "&#x{:X};", u32::from(character));
                } else {
                    return Err(self.no_reference_allowed().after(&xml.as_bytes()[..start + at]));
                }
            }
            start += length;
        }
        Ok(())
    }

    fn no_reference_allowed(self) -> XmlError {
        let name = self.name();
        let message = format!(
            "a name, a comment or an instruction has a character that {name} lacks, and XML allows no reference there"
        );
        XmlError::new(XmlErrorKind::Encoding, message)
    }
}

fn without_declaration(xml: &str) -> &str {
    let xml = xml.trim_start_matches('\u{FEFF}');
    let declaration = xml.strip_prefix("<?xml").filter(|rest| rest.bytes().next().is_some_and(is_space));
    declaration.and_then(|rest| rest.split_once("?>")).map_or(xml, |(_, after)| after)
}
