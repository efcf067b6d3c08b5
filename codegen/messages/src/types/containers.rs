//! Lists in text, nil kept apart from absent, and mixed content.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::codec::ReadResult;
use crate::codec::{
    Decoder, Encoder, Lexical, Path, Placeholder, Shape, Simple, Value, Variety, View, read_simple, write_simple,
};
use crate::xml::{Result, is_space};

/// `xs:list`: values with spaces between them.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct List<T>(pub Vec<T>);

// A derived one would ask for `T: Default`.
impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for List<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self(items)
    }
}

impl<T: Simple> Simple for List<T> {
    fn variety(&self) -> Variety<'_> {
        Variety::List(self.0.iter().map(|item| item as &dyn Lexical).collect())
    }

    fn parse(text: &str, decoder: &mut Decoder<'_>) -> Result<Self> {
        let items = text.split([' ', '\t', '\n', '\r']).filter(|item| !item.is_empty());
        let parse_item = |item| {
            decoder.xml.charge_decoded(size_of::<T>())?;
            T::parse(item, decoder)
        };
        items.map(parse_item).collect::<Result<_>>().map(Self)
    }

    fn print(&self, out: &mut String, encoder: &mut Encoder) -> Result<()> {
        for (index, item) in self.0.iter().enumerate() {
            if index > 0 {
                out.push(' ');
            }
            let start = out.len();
            item.print(out, encoder)?;
            // It would be read back as no item, or as several.
            if out.len() == start || out[start..].bytes().any(is_space) {
                return Err(encoder.xml.error("an item of a list is empty or has white space in it"));
            }
        }
        Ok(())
    }
}

impl<T: Simple + fmt::Debug> Value for List<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        read_simple(self, decoder, path)
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        write_simple(self, encoder, path)
    }

    fn view(&self) -> View<'_> {
        View::Text(self)
    }
}

/// An element that is present, and nil or not. The `keep_nil` setting gives `Option<Nillable<T>>`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Nillable<T> {
    /// `xsi:nil="true"`.
    #[default]
    Nil,
    /// Any other content.
    Value(T),
}

impl<T> Nillable<T> {
    /// The value, unless it is nil.
    pub fn value(&self) -> Option<&T> {
        match self {
            Self::Nil => None,
            Self::Value(value) => Some(value),
        }
    }
}

impl<T: Value + Placeholder> Value for Nillable<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        let mut value = None;
        value.read(decoder, path)?;
        *self = value.map_or(Self::Nil, Self::Value);
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match self {
            Self::Value(value) => value.write(encoder, path),
            Self::Nil => None::<T>.write(encoder, path),
        }
    }

    fn view(&self) -> View<'_> {
        self.value().map_or(View::Opaque, T::view)
    }

    fn replaced_by_nil(&self) -> Option<&'static Shape> {
        if self.value().is_some() { None } else { None::<T>.replaced_by_nil() }
    }

    fn takes_nil(&self) -> bool {
        true
    }

    fn set_fast(&mut self, text: &str) -> bool {
        let mut value = T::placeholder();
        let is_set = value.set_fast(text);
        *self = Self::Value(value);
        is_set
    }
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

/// The text between the children of an element with mixed content. It prints as all the text.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct MixedText {
    /// Each run of text in the order read, with the number of child elements that are written before it.
    pub pieces: Vec<(usize, String)>,
}

impl Value for MixedText {
    fn read(&mut self, decoder: &mut Decoder<'_>, _: Path) -> ReadResult {
        self.pieces = decoder.take_mixed_text();
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, _: Path) -> Result<()> {
        encoder.xml.mix_in(&self.pieces);
        Ok(())
    }

    fn view(&self) -> View<'_> {
        if self.pieces.iter().all(|(_, text)| text.bytes().all(is_space)) { View::Blank } else { View::Opaque }
    }
}

impl From<&str> for MixedText {
    fn from(text: &str) -> Self {
        Self { pieces: vec![(0, text.to_owned())] }
    }
}

impl fmt::Display for MixedText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|(_, text)| f.write_str(text))
    }
}
