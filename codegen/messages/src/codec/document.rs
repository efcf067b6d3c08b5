//! A generated type as a whole XML document.

use super::decoder::{Decoder, read_into};
use super::encoder::Encoder;
use super::term::Path;
use super::value::Value;
use crate::limits::Limits;
use crate::xml::{Document, Fragment, Reader, XmlError};

/// A generated type, which can stand as the root of a document.
pub trait Root: Value + Default {
    #[doc(hidden)]
    const PATH: Path;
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
    write_document(value, T::PATH).map(Document::into_text)
}

pub(crate) fn write_document(value: &dyn Value, path: Path) -> Result<Document, XmlError> {
    write_with(Encoder::new(), value, path)
}

/// A body for the client to send.
pub fn write_request_body(value: &dyn Value, path: Path, is_for_dotnet: bool) -> Result<Document, XmlError> {
    write_with(Encoder { is_for_dotnet, may_stream: true, ..Encoder::new() }, value, path)
}

fn write_with(mut encoder: Encoder, value: &dyn Value, path: Path) -> Result<Document, XmlError> {
    value.write(&mut encoder, path)?;
    Ok(encoder.xml.finish())
}
