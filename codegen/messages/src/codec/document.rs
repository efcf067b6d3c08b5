//! A generated type as a whole XML document.

use super::encoder::{Encoder, Encoding};
use crate::codec::decoder::state::Decoder;
use crate::codec::impls::complex::Complex;
use crate::codec::model::term::{Namespace, Path};
use crate::codec::read::value::read_into;
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::simple::Simple;
use crate::codec::traits::value::Value;
use crate::limits::Limits;
use crate::xml::{Document, Fragment, NameTest, QName, Reader, XmlError};

/// A generated type of any edition, which can stand as the root of a document.
pub trait Root: Value + Placeholder + RootPath {}

impl<T: Value + Placeholder + RootPath> Root for T {}

/// The root element of a type's document.
pub trait RootPath {
    const PATH: Path;
}

impl<T: Complex> RootPath for T {
    const PATH: Path = &[T::NAME];
}

/// Reads a value from a root element of any name. Text is kept exactly.
pub fn from_xml<T: Root>(xml: &str) -> Result<T, XmlError> {
    read_document(xml, None)
}

/// As [`from_xml`], and it is an error if the root element has another name.
pub fn from_xml_named<'n, T: Root>(xml: &str, root: impl Into<NameTest<'n>>) -> Result<T, XmlError> {
    read_document(xml, Some(root.into()))
}

fn read_document<T: Root>(xml: &str, root: Option<NameTest<'_>>) -> Result<T, XmlError> {
    let xml = Reader::prepare(xml);
    let mut decoder = Decoder::new(&xml, Limits::default());
    let mut value = T::placeholder();
    decoder.xml.root()?;
    if let Some(root) = root
        && !root.matches(decoder.xml.namespace(), decoder.xml.local())
    {
        return Err(decoder.error_at_pending(&format!("stands where {root} belongs")));
    }
    read_into(&mut value, &mut decoder, T::PATH)?;
    decoder.xml.finish()?;
    Ok(value)
}

impl Fragment {
    /// Reads the element as a generated type.
    pub fn decode<T: Root>(&self) -> Result<T, XmlError> {
        from_xml(self.as_xml())
    }

    /// The element's value by the rules of XSD, such as a `bool` from `1`. `None` if the element is nil.
    pub fn parsed<T: Root>(&self) -> Result<Option<T>, XmlError> {
        if self.is_nil() && self.children().next().is_none() && crate::xml::trim(&self.text()).is_empty() {
            return Ok(None);
        }
        self.decode().map(Some)
    }

    /// The value of an [`attribute`](Self::attribute) by the rules of XSD. `None` if the element has none of this name.
    pub fn parsed_attribute<'n, T: Root + Simple>(&self, name: impl Into<NameTest<'n>>) -> Result<Option<T>, XmlError> {
        let name = name.into();
        let Some(text) = self.attribute(name) else { return Ok(None) };
        let mut decoder = Decoder::new(self.as_xml(), Limits::default());
        decoder.xml.root()?;
        decoder.xml.enter();
        T::parse(&text, &mut decoder).map(Some).map_err(|error| error.in_attribute(&name.to_qname().local))
    }
}

/// Writes a value under the name of its type.
pub fn to_xml<T: Root>(value: &T) -> Result<String, XmlError> {
    if !has_element_name::<T>() {
        return Err(Encoder::new()
            .xml
            .error("the type's name is not a valid XML name, so the root element needs another from `to_xml_named`"));
    }
    write_message(value, T::PATH, WriteOptions::default())?.into_text()
}

/// Writes a value under a root element of this name: `"local"`, `(namespace, "local")` or a `&QName`.
pub fn to_xml_named<'n, T: Root>(value: &T, root: impl Into<NameTest<'n>>) -> Result<String, XmlError> {
    const UNNAMED: Path = &[Namespace("").element("value")];
    let root = Fragment::element(root)?.name().clone();
    let xml = write_message(value, if has_element_name::<T>() { T::PATH } else { UNNAMED }, WriteOptions::default())?;
    Ok(Fragment::parse(&xml.into_text()?)?.renamed(&root)?.into_owned().into())
}

/// A type can have a name such as `Order$Line`, which no element can.
fn has_element_name<T: Root>() -> bool {
    T::PATH.first().is_none_or(|root| root.local.is_empty() || QName::is_valid_local(root.local))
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
    write_values(&mut std::iter::once((value, path)), write_options)
}

/// Writes values side by side.
pub(crate) fn write_values(
    values: &mut dyn Iterator<Item = (&dyn Value, Path)>,
    write_options: WriteOptions,
) -> Result<Document, XmlError> {
    let WriteOptions { encoding, is_for_dotnet, may_stream } = write_options;
    let mut encoder = Encoder { encoding, states_encoding: true, is_for_dotnet, may_stream, ..Encoder::new() };
    for (value, path) in values {
        value.write(&mut encoder, path)?;
    }
    Ok(encoder.xml.finish())
}
