//! A generated type as a whole XML document.

use super::encoder::{Encoder, Encoding};
use crate::codec::decoder::state::Decoder;
use crate::codec::impls::complex::Complex;
use crate::codec::model::term::Path;
use crate::codec::read::value::read_into;
use crate::codec::traits::value::Value;
use crate::limits::Limits;
use crate::xml::{Document, Fragment, QName, Reader, XmlError};

/// A generated type, which can stand as the root of a document.
pub trait Root: Value + Default + RootPath {}

impl<T: Value + Default + RootPath> Root for T {}

/// The root element of a type's document.
pub trait RootPath {
    const PATH: Path;
}

impl<T: Complex> RootPath for T {
    const PATH: Path = &[T::NAME];
}

/// Reads a value from a root element of any name. Text is kept exactly.
pub fn from_xml<T: Root>(xml: &str) -> Result<T, XmlError> {
    let xml = Reader::prepare(xml);
    let mut decoder = Decoder::new(&xml, Limits::default());
    let mut value = T::default();
    decoder.xml.root()?;
    read_into(&mut value, &mut decoder, T::PATH)?;
    decoder.xml.finish()?;
    Ok(value)
}

impl Fragment {
    /// Reads the element as a generated type.
    pub fn decode<T: Root>(&self) -> Result<T, XmlError> {
        from_xml(self.as_xml())
    }
}

/// Writes a value under the name of its type.
pub fn to_xml<T: Root>(value: &T) -> Result<String, XmlError> {
    // A type can have a name such as `Order$Line`, which no element can.
    if T::PATH.first().is_some_and(|root| !root.local.is_empty() && !QName::is_valid_local(root.local)) {
        return Err(Encoder::new()
            .xml
            .error("the type's name is not a valid XML name, so the root element needs another"));
    }
    write_message(value, T::PATH, WriteOptions::default())?.into_text()
}

/// How to write a body or headers.
#[derive(Clone, Copy, Default)]
pub struct WriteOptions {
    pub encoding: Option<Encoding>,
    pub is_for_dotnet: bool,
    /// A client will send it, so it may have streamed content.
    pub may_stream: bool,
}

pub fn write_message(value: &dyn Value, path: Path, write_options: WriteOptions) -> Result<Document, XmlError> {
    let WriteOptions { encoding, is_for_dotnet, may_stream } = write_options;
    let mut encoder = Encoder { encoding, states_encoding: true, is_for_dotnet, may_stream, ..Encoder::new() };
    value.write(&mut encoder, path)?;
    Ok(encoder.xml.finish())
}
