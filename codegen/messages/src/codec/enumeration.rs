//! Enumerations.

use std::borrow::Cow;

use super::decoder::Decoder;
use super::deviation::DeviationKind;
use super::spelling::Number;
use super::term::Term;
use crate::xml::Result;

/// An enumeration, with a variant for what it does not list.
pub trait Enumeration: Clone + PartialEq + 'static {
    const NAME: Term;
    const VALUES: &'static [(Self, &'static str)];
    /// Whether white space around a value is no part of it: all bases but `xs:string`.
    const TRIMS: bool = false;
    const FORM: Form = if Self::TRIMS { Form::Collapse } else { Form::Preserve };
}

/// What two texts may differ in, and be one value.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Preserve,
    /// A tab or a line end is a space.
    Replace,
    /// Any white space is one space, and none at the ends.
    Collapse,
    /// That, a plus sign, and leading zeros.
    Integer,
}

pub fn normalized(text: &str, form: Form) -> Cow<'_, str> {
    let spaces = [' ', '\t', '\n', '\r'];
    let collapsed = || text.split(spaces).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    match form {
        Form::Preserve => Cow::Borrowed(text),
        Form::Replace => text.replace(spaces, " ").into(),
        Form::Collapse => collapsed().into(),
        Form::Integer => {
            let number = Number::parse(&collapsed()).filter(|_| !text.contains(['.', 'e', 'E']));
            number.and_then(|number| number.plain()).unwrap_or_else(collapsed).into()
        }
    }
}

pub fn enumeration_text<T: Enumeration>(value: &T) -> &'static str {
    T::VALUES.iter().find(|(listed, _)| listed == value).map_or("", |(_, text)| text)
}

pub fn enumeration_from_text<T: Enumeration>(text: &str) -> Option<T> {
    let exact = T::VALUES.iter().position(|(_, listed)| *listed == text);
    let found = exact.or_else(|| find_normalized(&mut T::VALUES.iter().map(|(_, listed)| *listed), text, T::FORM))?;
    Some(T::VALUES[found].0.clone())
}

fn find_normalized(listed: &mut dyn Iterator<Item = &str>, text: &str, form: Form) -> Option<usize> {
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
        None => decoder.deviate(DeviationKind::UnlistedValue).map(|()| unlisted(text.to_owned())),
    }
}
