//! The types that only wrap another, or nothing.

use super::complex::{Complex, Member};
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::term::{Kind, Path, Term, head, tail};
use crate::codec::read::array::read_array;
use crate::codec::read::list::{read_run, read_wrapper};
use crate::codec::traits::fields::set_optional;
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::value::{Shape, SlotOperation, Value, View};
use crate::codec::write::list::write_list;
use crate::xml::Result;

/// An element that may be nil.
impl<T: Value + Placeholder> Value for Option<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        match set_optional(self, if decoder.xml.is_nil() { SlotOperation::AddNil } else { SlotOperation::AddValue }) {
            Some(value) => decoder.read_value(value, path),
            None => Ok(decoder.read_nil()?),
        }
    }

    fn set_fast(&mut self, text: &str) -> bool {
        set_optional(self, SlotOperation::AddValue).is_some_and(|value| value.set_fast(text))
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

    fn replaced_by_nil(&self) -> Option<&'static Shape> {
        if self.is_some() { None } else { declared_shape(&T::placeholder()) }
    }

    fn view(&self) -> View<'_> {
        self.as_ref().map_or(View::Nothing, T::view)
    }
}

fn declared_shape(value: &dyn Value) -> Option<&'static Shape> {
    match value.view() {
        View::Record(record, _) if value.is_declared_type() => Some(record.shape()),
        _ => None,
    }
}

impl<T: Value> Value for Box<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        decoder.xml.charge_decoded(size_of::<T>())?;
        T::read(self, decoder, path)
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        T::write(self, encoder, path)
    }

    fn is_declared_type(&self) -> bool {
        T::is_declared_type(self)
    }

    fn view(&self) -> View<'_> {
        T::view(self)
    }
}

impl<T: Value + Placeholder> Value for Vec<T> {
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
        match head(path).kind {
            Kind::Run => read_run(self, decoder, tail(path)),
            _ if decoder.is_encoded => read_array(self, decoder, path),
            _ => read_wrapper(self, decoder, tail(path)),
        }
    }

    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        write_list(self, encoder, path)
    }

    fn view(&self) -> View<'_> {
        View::List(self)
    }
}

/// A message with no body or no headers.
impl Value for () {
    fn read(&mut self, _: &mut Decoder<'_>, _: Path) -> ReadResult {
        Ok(())
    }

    fn write(&self, _: &mut Encoder, _: Path) -> Result<()> {
        Ok(())
    }
}

impl Complex for () {
    const NAME: Term = Term::TEXT;
    const MEMBERS: &'static [Member<Self>] = &[];
}
