//! A nillable element whose type declares attributes, which a nil has too (XSD 1.0 part 1, section 2.6.2).

use crate::codec::{Decoder, Encoder, Path, Placeholder, ReadResult, Value, View};
use crate::xml::{Result, trim};

/// An element's value, or nil with the attributes that its type declares. Edition 2 generates it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum OrNil<T, Attributes> {
    /// Any content but nil.
    Value(T),
    /// `xsi:nil="true"`.
    Nil(Attributes),
}

impl<T, Attributes> OrNil<T, Attributes> {
    /// The value, unless it is nil.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Value(value) => Some(value),
            Self::Nil(_) => None,
        }
    }

    /// The attributes, if it is nil.
    pub fn nil(&self) -> Option<&Attributes> {
        match self {
            Self::Value(_) => None,
            Self::Nil(attributes) => Some(attributes),
        }
    }
}

impl<T, Attributes> From<T> for OrNil<T, Attributes> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

// `T` may hold itself, and attributes cannot.
impl<T, Attributes: Placeholder> Placeholder for OrNil<T, Attributes> {
    fn placeholder() -> Self {
        Self::Nil(Attributes::placeholder())
    }
}

impl<T: Value + Placeholder, Attributes: Value + Placeholder> Value for OrNil<T, Attributes> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        if decoder.xml.is_nil() {
            refuse_content(decoder)?;
            *self = Self::Nil(Attributes::placeholder());
        } else {
            *self = Self::Value(T::placeholder());
        }
        match self {
            Self::Value(value) => value.read(decoder, path),
            Self::Nil(attributes) => attributes.read(decoder, path),
        }
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match self {
            Self::Value(value) => value.write(encoder, path),
            Self::Nil(attributes) => {
                encoder.next_is_nil = true;
                attributes.write(encoder, path)
            }
        }
    }

    fn is_declared_type(&self) -> bool {
        self.value().is_some_and(T::is_declared_type)
    }

    fn view(&self) -> View<'_> {
        match self {
            Self::Value(value) => value.view(),
            Self::Nil(attributes) => attributes.view(),
        }
    }
}

/// Looks into the pending element, and leaves it pending.
fn refuse_content(decoder: &mut Decoder<'_>) -> Result<()> {
    let start = decoder.xml.mark();
    decoder.xml.enter();
    match decoder.xml.text_until_tag()? {
        (text, false) if trim(&text).is_empty() => decoder.xml.return_to(start),
        _ => Err(decoder.xml.invalid("the element is nil, yet has content").mark_invalid_value()),
    }
}
