//! Values that are text: how they sit in an element or an attribute, and the generated kinds.

use std::mem;

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::rules::Rules;
use super::spelling::respell;
use super::term::{Kind, Namespace, Path, Term, head};
use super::value::{Lexical, Make};
use crate::xml::{Blob, QName, Result, XSD_NAMESPACE};

pub trait Simple: Sized {
    /// The `xsi:type` that goes without saying. It has no name if every one says something.
    const XSD_TYPE: Term = Term::TEXT;

    /// Whether its content is what `print` gives, and that needs no open start tag.
    const PRINTS_ALONE: bool = false;

    /// The error says what was expected, and never what was found.
    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self>;

    /// What `parse` would give, with no deviation. It may be `None` for any text, and `parse` is then asked.
    #[inline]
    fn from_plain(_text: &str) -> Option<Self> {
        None
    }

    /// Appends the lexical form. The start tag is still open, for a QName to declare its prefix.
    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()>;

    /// The lexical form, if the value holds it already.
    #[inline]
    fn as_text(&self) -> Option<&str> {
        None
    }

    fn make(&self) -> Make<'_> {
        Make::Atom
    }

    /// Whether an `xsi:type` that was kept can still be that of the value.
    #[inline]
    fn is_of(&self, _: &QName) -> bool {
        true
    }

    /// Reads the MIME part that the entered element refers to.
    #[doc(hidden)]
    #[allow(private_interfaces, reason = "only this crate's own types override it")]
    fn read_part(part: Blob, decoder: &mut Decoder<'_>) -> Result<Self> {
        decoder.xml.charge_copy(part.length())?;
        let text = std::str::from_utf8(&part.bytes).ok().filter(|_| part.external.is_none());
        Self::parse(text.ok_or_else(|| decoder.expected("a MIME part of UTF-8 text"))?, decoder)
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

    fn made_of(&self) -> Make<'_> {
        self.make()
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
        Kind::Attribute => read_attribute(value, decoder, term),
        Kind::Text => {
            let default = decoder.text_default.take();
            read_text(value, decoder, default)
        }
        _ => {
            let leftover = decoder.enter_plain(Some(if term.is_open() { &Term::TEXT } else { &T::XSD_TYPE }))?;
            read_text(value, decoder, term.default)?;
            if leftover.0.is_some() {
                decoder.leftover = leftover;
            }
            decoder.xml.close()
        }
    }
}

fn read_attribute<T: Simple>(value: &mut T, decoder: &mut Decoder<'_>, term: &Term) -> Result<()> {
    let (text, listed) = (decoder.xml.value_at(decoder.attribute_index), decoder.deviations.len());
    *value = T::parse(&text, decoder).map_err(|error| error.in_attribute(term.local))?;
    if decoder.deviations.len() > listed {
        decoder.move_to_attribute(listed, term.local);
    }
    Ok(())
}

#[inline(always)]
fn read_text<T: Simple>(value: &mut T, decoder: &mut Decoder<'_>, default: Option<&str>) -> Result<()> {
    *value = if decoder.part.is_none() { T::read_content(decoder, default)? } else { read_part(decoder)? };
    Ok(())
}

#[cold]
fn read_part<T: Simple>(decoder: &mut Decoder<'_>) -> Result<T> {
    let part = decoder.part.take().unwrap_or_default();
    decoder.xml.text().and_then(|_| T::read_part(part, decoder))
}

#[inline]
pub fn write_simple<T: Simple>(value: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    if term.spelling_rules().is_none() {
        match (term.kind, value.as_text()) {
            (Kind::Attribute, Some(text)) => return encoder.xml.attribute(term.namespace, term.local, text),
            (Kind::Element | Kind::AnyName, text) if encoder.is_bare() => {
                if let Some(text) = text {
                    encoder.xml.leaf(term.namespace, term.local, text);
                    return Ok(());
                } else if T::PRINTS_ALONE && write_printed(value, encoder, term).is_ok() {
                    return Ok(());
                }
            }
            _ => {}
        }
    }
    write_by_steps(value, encoder, term)
}

/// An error of this would lack the element's name, and comes again from the general way.
fn write_printed<T: Simple>(value: &T, encoder: &mut Encoder, term: &Term) -> Result<()> {
    with_text(value, encoder, |encoder, text| {
        encoder.xml.leaf(term.namespace, term.local, text);
        Ok(())
    })
}

#[inline(never)]
fn write_by_steps<T: Simple>(value: &T, encoder: &mut Encoder, term: &Term) -> Result<()> {
    let is_element = !matches!(term.kind, Kind::Attribute | Kind::Text);
    if is_element {
        if let Some(kept) = &mut encoder.leftover {
            kept.xsi_type.take_if(|name| !value.is_of(name));
        }
        encoder.start_plain(term, false)?;
    }
    match term.spelling_rules() {
        Some(rules) => write_to_pattern(value, encoder, term, rules)?,
        None if matches!(term.kind, Kind::Attribute) => {
            with_text(value, encoder, |encoder, text| encoder.xml.attribute(term.namespace, term.local, text))?;
        }
        None => value.write_content(encoder)?,
    }
    if is_element {
        encoder.xml.end();
    }
    Ok(())
}

#[cold]
fn write_to_pattern(value: &dyn Lexical, encoder: &mut Encoder, term: &Term, rules: &Rules) -> Result<()> {
    let (mut printed, is_attribute) = (String::new(), matches!(term.kind, Kind::Attribute));
    value.print_text(&mut printed, encoder)?;
    let text = spelled_to_fit(&printed, rules).ok_or_else(|| {
        let error = encoder.xml.error("no spelling of the value fits the contract's pattern");
        if is_attribute { error.in_attribute(term.local) } else { error }
    })?;
    if is_attribute {
        return encoder.xml.attribute(term.namespace, term.local, &text);
    }
    encoder.xml.text(&text);
    Ok(())
}

/// `text`, or the same value in a spelling that fits its pattern.
pub(crate) fn spelled_to_fit(text: &str, rules: &Rules) -> Option<String> {
    match rules.item {
        _ if rules.item.unwrap_or(rules).spellings.is_empty() => Some(text.to_owned()),
        Some(item) => {
            Some(text.split_ascii_whitespace().map(|it| respell(it, item)).collect::<Option<Vec<_>>>()?.join(" "))
        }
        None => respell(text, rules),
    }
}

pub(crate) const fn xsd(local: &'static str) -> Term {
    Namespace(XSD_NAMESPACE).name(local)
}

/// A default or fixed value from the schema, which the generator has checked.
pub fn literal<T: Simple + Default>(text: &str) -> T {
    T::parse(text, &mut Decoder::new("", Default::default())).unwrap_or_default()
}

pub fn or_literal<T: Simple + Default + Clone>(value: Option<&T>, text: &str) -> T {
    value.cloned().unwrap_or_else(|| literal(text))
}

impl Simple for String {
    const XSD_TYPE: Term = xsd("string");

    #[inline]
    fn parse(text: &str, _: &mut Decoder<'_>) -> Result<Self> {
        Ok(text.to_owned())
    }

    #[inline]
    fn from_plain(text: &str) -> Option<Self> {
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

    fn make(&self) -> Make<'_> {
        Make::Name(self)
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
