//! Reading a simple value from an element, an attribute or simple content.

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::octets::BinaryEncoding;
use crate::codec::model::term::{Kind, Path, Term, head};
use crate::codec::model::unknown::Unknown;
use crate::codec::traits::simple::Simple;
use crate::xml::Result;

pub fn read_simple<T: Simple>(value: &mut T, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
    let term = head(path);
    match term.kind {
        Kind::Attribute => read_attribute(value, decoder, term),
        Kind::Text => {
            let default = decoder.text_default.take();
            Ok(read_text(value, decoder, default)?)
        }
        _ => {
            let leftover =
                decoder.enter_non_struct(Some(if term.is_any_simple_type() { &Term::TEXT } else { &T::XSD_TYPE }))?;
            if leftover.0.is_some() {
                read_with_leftover(value, decoder, term, leftover)?;
            } else {
                read_text(value, decoder, term.default)?;
            }
            Ok(decoder.xml.close()?)
        }
    }
}

/// The entered element has an `xsi:type` or attributes that the contract does not give it.
#[inline(never)]
fn read_with_leftover<T: Simple>(
    value: &mut T,
    decoder: &mut Decoder<'_>,
    term: &Term,
    mut leftover: Unknown,
) -> Result<()> {
    match read_undeclared_binary(decoder, &T::XSD_TYPE, term, &mut leftover)? {
        Some(octets) => *value = T::from_octets(octets, decoder)?,
        None => read_text(value, decoder, term.default)?,
    }
    decoder.leftover = leftover;
    Ok(())
}

/// The content, if its `xsi:type` is binary and `own_type` is another. SOAP::Lite sends any text but ASCII so.
fn read_undeclared_binary(
    decoder: &mut Decoder<'_>,
    own_type: &Term,
    term: &Term,
    leftover: &mut Unknown,
) -> Result<Option<Vec<u8>>> {
    let sent = leftover.xsi_type().and_then(|name| BinaryEncoding::of_type((&name.namespace, &name.local)));
    let Some(sent) = sent else { return Ok(None) };
    // A union and `anySimpleType` can be binary, and so can a member that the settings have retyped.
    let declared = [Some((own_type.namespace, own_type.local)), term.rules().encoded_type];
    let is_declared = declared.into_iter().flatten().any(|name| BinaryEncoding::of_type(name) == Some(sent));
    if is_declared || own_type.local.is_empty() || term.is_any_simple_type() {
        return Ok(None);
    }
    leftover.forget_type();
    if decoder.part.is_some() {
        return Ok(None);
    }
    decoder.report_deviation(DeviationKind::OtherEncoding)?;
    let text = decoder.xml.text()?;
    sent.decode(&text).map(Some).ok_or_else(|| decoder.expected("the binary that its xsi:type says"))
}

fn read_attribute<T: Simple>(value: &mut T, decoder: &mut Decoder<'_>, term: &Term) -> ReadResult {
    let text = decoder.xml.value_at(decoder.attribute_index);
    let listed = decoder.deviations.len();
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
