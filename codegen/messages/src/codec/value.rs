//! What every field's type can do, and the types that only wrap another.

use std::fmt::Debug;

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::member::{Entries, Record, Want};
use super::rules::Rules;
use super::term::{Path, head};
use super::unknown::Unknown;
use crate::xml::{Attribute, Fragment, QName, Result};

/// One occurrence of a term.
pub trait Value: Debug {
    /// Fills a default value from the pending element, or the current attribute or text.
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> Result<()>;

    /// Takes the value of `text` if it is [plainly one](super::Simple::from_plain), and gives whether it was.
    #[inline]
    fn set_plain(&mut self, _text: &str) -> bool {
        false
    }

    /// A struct is written by its view. Any other type must have its own way.
    #[inline]
    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match self.view() {
            View::Record(record, unknown) => super::write_complex(record, unknown, encoder, path),
            _ => Err(encoder.xml.error("the value's type cannot be written")),
        }
    }

    /// Whether the type has a value for `xsi:nil`, which is then its default.
    fn takes_nil(&self) -> bool {
        false
    }

    fn view(&self) -> View<'_> {
        View::Opaque
    }
}

/// What a value is made of, for code that walks any generated type.
#[derive(Clone, Copy)]
pub enum View<'v> {
    /// `None`, where it stands for nil.
    Nothing,
    Text(&'v dyn Lexical),
    Record(&'v dyn Record, &'v Unknown),
    List(&'v dyn Entries),
    /// A variant of a choice or a subtype, with its own path.
    Variant(&'v dyn Value, Path),
    Raw(&'v Fragment),
    /// Mixed text, a wildcard's attribute, or an explicit nil.
    Opaque,
}

pub trait Lexical {
    fn print_text(&self, out: &mut String, encoder: &mut Encoder) -> Result<()>;

    fn made_of(&self) -> Make<'_>;
}

/// What a simple value is, where its text does not tell.
pub enum Make<'v> {
    Atom,
    /// What an enumeration does not list.
    Unlisted,
    Octets(usize),
    Name(&'v QName),
    List(Vec<&'v dyn Lexical>),
    /// Gives whether the text is a value of a member that passes the test.
    Union(fn(&str, MemberTest<'_>) -> bool),
}

pub type MemberTest<'t> = &'t dyn Fn(&dyn Lexical, &'static Rules) -> bool;

/// An element that may be nil.
impl<T: Value + Default> Value for Option<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
        match super::set_optional(self, if decoder.xml.is_nil() { Want::Nil } else { Want::Value }) {
            Some(value) => decoder.read_value(value, path),
            None => decoder.read_nil(),
        }
    }

    fn set_plain(&mut self, text: &str) -> bool {
        super::set_optional(self, Want::Value).is_some_and(|value| value.set_plain(text))
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match self {
            Some(value) => value.write(encoder, path),
            None => encoder.write_nil(head(path)),
        }
    }

    fn takes_nil(&self) -> bool {
        true
    }

    fn view(&self) -> View<'_> {
        self.as_ref().map_or(View::Nothing, T::view)
    }
}

impl<T: Value> Value for Box<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
        T::read(self, decoder, path)
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        T::write(self, encoder, path)
    }

    fn view(&self) -> View<'_> {
        T::view(self)
    }
}

/// A message with no body or no headers.
impl Value for () {
    fn read(&mut self, _: &mut Decoder<'_>, _: Path) -> Result<()> {
        Ok(())
    }

    fn write(&self, _: &mut Encoder, _: Path) -> Result<()> {
        Ok(())
    }
}

impl super::Complex for () {
    const NAME: super::Term = super::Term::TEXT;
    const MEMBERS: &'static [super::Member<Self>] = &[];
}

impl Value for Fragment {
    fn read(&mut self, decoder: &mut Decoder<'_>, _: Path) -> Result<()> {
        *self = decoder.capture()?;
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match head(path) {
            term if term.is_element() => {
                let name = QName::new(term.namespace, term.local);
                encoder.xml.fragment(self.renamed(&name)?.as_ref());
            }
            _ => encoder.xml.fragment(self),
        }
        Ok(())
    }

    fn view(&self) -> View<'_> {
        View::Raw(self)
    }
}

impl Value for Attribute {
    fn read(&mut self, decoder: &mut Decoder<'_>, _: Path) -> Result<()> {
        *self = decoder.copy_attribute(decoder.attribute_index)?;
        Ok(())
    }

    fn write(&self, encoder: &mut Encoder, _: Path) -> Result<()> {
        encoder.xml.attribute_checked(self)
    }
}
