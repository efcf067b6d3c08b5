//! Simple types: values that are text in an element or an attribute.

use std::mem;

use bytes::Bytes;

use super::value::{Lexical, Variety};
use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::Term;
use crate::xml::{Blob, QName, Result};

pub trait Simple: Sized {
    /// The `xsi:type` that goes without saying. It has no name if every one says something.
    const XSD_TYPE: Term = Term::TEXT;

    /// Whether its content is what `print` gives, and that needs no open start tag.
    const IS_CONTEXT_FREE: bool = false;

    /// The error says what was expected, and never what was found.
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self>;

    /// The fast path: what `parse` would give with no deviation. It may be `None` for any text, and `parse` decides.
    #[inline]
    fn parse_fast(_text: &str) -> Option<Self> {
        None
    }

    /// Appends the lexical form. The start tag is still open, for a QName to declare its prefix.
    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()>;

    /// The lexical form, if the value holds it already.
    #[inline]
    fn as_text(&self) -> Option<&str> {
        None
    }

    fn variety(&self) -> Variety<'_> {
        Variety::Atomic
    }

    /// Whether an `xsi:type` that was kept can still be that of the value.
    #[inline]
    fn is_of(&self, _: &QName) -> bool {
        true
    }

    /// Reads the MIME part that the entered element refers to.
    #[allow(private_interfaces, reason = "only this crate's own types override it")]
    fn read_part(part: Blob, decoder: &mut Decoder<'_>) -> Result<Self> {
        decoder.xml.charge_copy(part.length())?;
        decoder.xml.charge_decoded(part.bytes.len())?;
        match std::str::from_utf8(&part.bytes) {
            Ok(text) if part.streamed.is_none() => Self::parse(text, decoder),
            _ => Err(decoder.expected("a MIME part of UTF-8 text")),
        }
    }

    /// The value of an element whose `xsi:type` says that it is these bytes, though the contract's type is another.
    fn from_octets(octets: Vec<u8>, decoder: &mut Decoder<'_>) -> Result<Self> {
        Self::read_part(Bytes::from(octets).into(), decoder)
            .map_err(|_| decoder.expected("UTF-8 text of its type, once decoded as its xsi:type says"))
    }

    /// Reads the content of the entered element.
    #[inline]
    fn read_content(decoder: &mut Decoder<'_>, default: Option<&str>) -> Result<Self> {
        let text = decoder.xml.text()?;
        Self::parse(if text.is_empty() { default.unwrap_or_default() } else { &text }, decoder)
    }

    #[inline]
    fn write_content(&self, encoder: &mut Encoder) -> Result<()> {
        with_text(self, encoder, |encoder, text| {
            encoder.xml.text(text);
            Ok(())
        })
    }
}

impl<T: Simple> Lexical for T {
    fn print_text(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        self.print(out, encoder)
    }

    fn variety_of(&self) -> Variety<'_> {
        self.variety()
    }
}

#[inline]
pub(crate) fn with_text<T: Simple>(
    value: &T,
    encoder: &mut Encoder,
    write: impl FnOnce(&mut Encoder, &str) -> Result<()>,
) -> Result<()> {
    if let Some(text) = value.as_text() {
        return write(encoder, text);
    }
    let mut text = mem::take(&mut encoder.scratch);
    text.clear();
    value.print(&mut text, encoder)?;
    write(encoder, &text)?;
    encoder.scratch = text;
    Ok(())
}
