//! Reading a simple value from an element, an attribute or simple content.

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::term::{Kind, Path, Term, head};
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
            read_text(value, decoder, term.default)?;
            if leftover.0.is_some() {
                decoder.leftover = leftover;
            }
            Ok(decoder.xml.close()?)
        }
    }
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
