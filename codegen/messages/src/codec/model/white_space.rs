//! The `whiteSpace` facet (XSD 1.0 part 2, section 4.3.6), by which two texts can be one value.

use std::borrow::Cow;

use super::number::Number;

/// What two texts may differ in, and be one value.
#[derive(Clone, Copy, PartialEq)]
pub enum Normalization {
    Preserve,
    /// A tab or a line end is a space.
    Replace,
    /// Any white space is one space, and none at the ends.
    Collapse,
    /// That, a plus sign, and leading zeros.
    Integer,
}

pub fn normalized(text: &str, form: Normalization) -> Cow<'_, str> {
    let spaces = [' ', '\t', '\n', '\r'];
    let collapsed = || text.split(spaces).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    match form {
        Normalization::Preserve => Cow::Borrowed(text),
        Normalization::Replace => text.replace(spaces, " ").into(),
        Normalization::Collapse => collapsed().into(),
        Normalization::Integer if text.contains(['.', 'e', 'E']) => collapsed().into(),
        Normalization::Integer => {
            Number::parse(&collapsed()).and_then(|number| number.plain()).unwrap_or_else(collapsed).into()
        }
    }
}
