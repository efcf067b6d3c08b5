//! Writing a choice, or a subtype with its `xsi:type`.

use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Path, head};
use crate::codec::traits::variants::{Choice, Subtypes, selected};
use crate::xml::Result;

pub fn write_choice<T: Choice>(choice: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    if term.is_element() {
        encoder.xml.start(term.namespace, term.local);
    }
    if let Some((_, value, path)) = selected(T::VARIANTS, choice) {
        value.write(encoder, path)?;
    }
    if term.is_element() {
        encoder.xml.end();
    }
    Ok(())
}

pub fn write_subtype<T: Subtypes>(any: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let Some((index, value, name)) = selected(T::VARIANTS, any) else { return Ok(()) };
    if index > 0 {
        encoder.subtype = Some(head(name));
    }
    value.write(encoder, path)
}
