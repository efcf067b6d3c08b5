//! Strings, names, and values from the text of a schema.

use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Term, xsd};
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::simple::Simple;
use crate::codec::traits::value::Variety;
use crate::xml::{QName, Result};

/// A default or fixed value from the schema, which the generator has checked.
pub fn literal<T: Simple + Placeholder>(text: &str) -> T {
    T::parse(text, &mut Decoder::new("", Default::default())).unwrap_or_else(|_| T::placeholder())
}

pub fn or_literal<T: Simple + Placeholder + Clone>(value: Option<&T>, text: &str) -> T {
    value.cloned().unwrap_or_else(|| literal(text))
}

impl Simple for String {
    const XSD_TYPE: Term = xsd("string");

    #[inline]
    fn parse(text: &str, _: &mut Decoder<'_>) -> Result<Self> {
        Ok(text.to_owned())
    }

    #[inline]
    fn parse_fast(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    fn print(&self, out: &mut String, _: &mut Encoder) -> Result<()> {
        out.push_str(self);
        Ok(())
    }

    #[inline]
    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Simple for QName {
    const XSD_TYPE: Term = xsd("QName");

    fn variety(&self) -> Variety<'_> {
        Variety::Name(self)
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        // A schema's default value has no prefixes in scope, so the generator expands it.
        if text.starts_with('{') {
            return Ok(Self::from_expanded(text));
        }
        decoder.xml.resolve_owned(text)?.ok_or_else(|| decoder.expected("a name with a declared prefix"))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        out.push_str(&encoder.xml.prefixed_checked(self)?);
        Ok(())
    }
}

crate::simple_value!(String, QName);
