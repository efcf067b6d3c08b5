//! Values that are text: how they sit in an element or an attribute, and the generated kinds.

use std::mem;

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::term::{Kind, Path, Term, head};
use super::unknown::Unknown;
use super::value::Lexical;
use crate::limits::Limits;
use crate::xml::{QName, Result, trim};

pub trait Simple: Sized {
    /// The error says what was expected, and never what was found.
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self>;

    /// Appends the lexical form. The start tag is still open, for a QName to declare its prefix.
    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()>;

    /// The lexical form, if the value holds it already.
    #[inline]
    fn as_text(&self) -> Option<&str> {
        None
    }

    /// Reads the content of the entered element.
    #[inline]
    fn read_content(decoder: &mut Decoder<'_>, default: Option<&str>) -> Result<Self> {
        let text = decoder.xml.text()?;
        Self::parse(default.filter(|_| text.is_empty()).unwrap_or(&text), decoder)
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
}

#[inline]
fn with_text<T: Simple>(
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

pub fn read_simple<T: Simple>(value: &mut T, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
    let term = head(path);
    match term.kind {
        Kind::Attribute => {
            let text = decoder.xml.attribute_at(decoder.attribute_index).2.to_owned();
            *value = T::parse(&text, decoder).map_err(|error| error.in_attribute(term.local))?;
            Ok(())
        }
        Kind::Text => {
            let default = decoder.text_default.take();
            *value = T::read_content(decoder, default)?;
            Ok(())
        }
        _ => {
            let leftover: Unknown = decoder.enter_plain()?;
            *value = T::read_content(decoder, term.default)?;
            if !leftover.is_empty() {
                decoder.leftover = leftover;
            }
            decoder.xml.close()
        }
    }
}

pub fn write_simple<T: Simple>(value: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    match term.kind {
        Kind::Attribute => {
            with_text(value, encoder, |encoder, text| encoder.xml.attribute(term.namespace, term.local, text))
        }
        Kind::Text => value.write_content(encoder),
        _ => {
            encoder.start_plain(term, false)?;
            value.write_content(encoder)?;
            encoder.xml.end();
            Ok(())
        }
    }
}

/// A default or fixed value from the schema, which the generator has checked.
pub fn literal<T: Simple + Default>(text: &str) -> T {
    T::parse(text, &mut Decoder::new("", Limits::default())).unwrap_or_default()
}

pub fn or_literal<T: Simple + Default + Clone>(value: Option<&T>, text: &str) -> T {
    value.cloned().unwrap_or_else(|| literal(text))
}

/// An enumeration, with a variant for what it does not list.
pub trait Enumeration: Clone + PartialEq + 'static {
    const NAME: Term;
    const VALUES: &'static [(Self, &'static str)];
    /// Whether white space around a value is no part of it: all bases but `xs:string`.
    const TRIMS: bool = false;
}

pub fn enumeration_text<T: Enumeration>(value: &T) -> &'static str {
    T::VALUES.iter().find(|(listed, _)| listed == value).map_or("", |(_, text)| text)
}

pub fn enumeration_from_text<T: Enumeration>(text: &str) -> Option<T> {
    let text = if T::TRIMS { trim(text) } else { text };
    T::VALUES.iter().find(|(_, listed)| *listed == text).map(|(value, _)| value.clone())
}

pub fn parse_enumeration<T: Enumeration>(text: &str, decoder: &Decoder<'_>, unlisted: fn(String) -> T) -> Result<T> {
    listed_or(enumeration_from_text(text), text, decoder, unlisted)
}

fn listed_or<T>(listed: Option<T>, text: &str, decoder: &Decoder<'_>, unlisted: fn(String) -> T) -> Result<T> {
    match listed {
        Some(value) => Ok(value),
        None if decoder.is_strict => Err(decoder.xml.invalid("the value is not one that the contract lists")),
        None => Ok(unlisted(text.to_owned())),
    }
}

/// `xs:union`, with a variant for text that fits no member.
pub trait Union: Default + 'static {
    const NAME: Term;
    const MEMBERS: &'static [UnionMember<Self>];
}

pub struct UnionMember<T> {
    pub parse: fn(&str, &mut Decoder<'_>) -> Result<T>,
    /// `None` if the value is of another member.
    pub print: fn(&T, &mut String, &mut Encoder) -> Option<Result<()>>,
}

/// Facets are not checked, so `007` fits a number as well as a code. A member that would write
/// the same text back is therefore preferred to an earlier one that would not.
pub fn parse_union<T: Union>(text: &str, decoder: &mut Decoder<'_>, unlisted: fn(String) -> T) -> Result<T> {
    // Strictness makes an enumeration refuse what it does not list.
    let was_strict = mem::replace(&mut decoder.is_strict, true);
    let was_trying = decoder.xml.set_trying(true);
    let mut fitting: Vec<T> = T::MEMBERS.iter().filter_map(|member| (member.parse)(text, decoder).ok()).collect();
    decoder.xml.set_trying(was_trying);
    decoder.is_strict = was_strict;
    let writes_same = |value: &T| {
        let mut printed = String::new();
        print_union(value, &mut printed, &mut Encoder::new()).is_ok() && trim(&printed) == trim(text)
    };
    let best = fitting.iter().position(writes_same).unwrap_or(0);
    listed_or((best < fitting.len()).then(|| fitting.swap_remove(best)), text, decoder, unlisted)
}

pub fn print_union<T: Union>(value: &T, out: &mut String, encoder: &mut Encoder) -> Result<()> {
    T::MEMBERS.iter().find_map(|member| (member.print)(value, out, encoder)).unwrap_or(Ok(()))
}

impl Simple for String {
    #[inline]
    fn parse(text: &str, _: &mut Decoder<'_>) -> Result<Self> {
        Ok(text.to_owned())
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
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        // A schema's default value has no prefixes in scope, so the generator expands it.
        if text.starts_with('{') {
            return Ok(Self::from_expanded(text));
        }
        decoder.xml.resolve_owned(text)?.ok_or_else(|| decoder.expected("a name with a declared prefix"))
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        encoder.xml.check_name(self)?;
        out.push_str(&encoder.xml.prefixed(&self.namespace, &self.local));
        Ok(())
    }
}

crate::simple_value!(String, QName);
