//! Enumerations (XSD 1.0 part 2, section 4.3.5).

use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::Term;
use crate::codec::model::white_space::{Normalization, normalized};
use crate::xml::Result;

/// An enumeration, with a variant for what it does not list.
pub trait Enumeration: Clone + PartialEq + 'static {
    const NAME: Term;
    const VALUES: &'static [(Self, &'static str)];
    /// Whether white space around a value is no part of it: all bases but `xs:string`.
    const TRIMS: bool = false;
    const FORM: Normalization = if Self::TRIMS { Normalization::Collapse } else { Normalization::Preserve };
}

pub fn enumeration_text<T: Enumeration>(value: &T) -> &'static str {
    T::VALUES.iter().find(|(listed, _)| listed == value).map_or("", |(_, text)| text)
}

pub fn enumeration_from_text<T: Enumeration>(text: &str) -> Option<T> {
    let exact = T::VALUES.iter().position(|(_, listed)| *listed == text);
    let found = exact.or_else(|| find_normalized(&mut T::VALUES.iter().map(|(_, listed)| *listed), text, T::FORM))?;
    Some(T::VALUES[found].0.clone())
}

fn find_normalized(listed: &mut dyn Iterator<Item = &str>, text: &str, form: Normalization) -> Option<usize> {
    let text = normalized(text, form);
    listed.enumerate().find(|(_, listed)| normalized(listed, form) == text).map(|(index, _)| index)
}

pub fn parse_enumeration<T: Enumeration>(
    text: &str,
    decoder: &mut Decoder<'_>,
    unlisted: fn(String) -> T,
) -> Result<T> {
    match enumeration_from_text(text) {
        Some(value) => Ok(value),
        None => decoder.report_deviation(DeviationKind::UnlistedValue).map(|()| unlisted(text.to_owned())),
    }
}
