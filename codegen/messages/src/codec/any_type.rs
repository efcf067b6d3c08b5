//! Typed values in and out of `xs:anyType`.

use super::document::Root;
use super::encoder::{Encoder, Encoding};
use crate::codec::decoder::state::Decoder;
use crate::codec::model::deviation::DeviationKind;
use crate::codec::model::term::{Namespace, Path, head};
use crate::codec::read::value::read_into;
use crate::codec::traits::value::View;
use crate::limits::Limits;
use crate::xml::{Fragment, QName, Result, SOAP_1_2_ENCODING_NAMESPACE, SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

impl Fragment {
    /// A generated or built-in value with its `xsi:type`, for an `anyType` member.
    pub fn of_value<T: Root>(value: &T) -> Result<Self> {
        const UNNAMED: Path = &[Namespace("").element("value")];
        let name = head(T::PATH);
        // Only the types of an encoded contract say anything more under an encoding.
        let mut encoder = Encoder { encoding: Some(Encoding::V1_1), subtype: Some(name), ..Encoder::new() };
        value.write(&mut encoder, UNNAMED)?;
        Self::parse(&encoder.xml.finish().into_text()?)
    }

    /// The element's `xsi:type`, if it has one.
    pub fn xsi_type(&self) -> Option<QName> {
        let mut decoder = Decoder::new(self.as_xml(), Limits::default());
        decoder.xml.root().ok()?;
        decoder.written_type().ok()??.ok()
    }

    /// The element as a `T`, or `None` if its `xsi:type` is not `T` or, for an enum of subtypes, one of them.
    pub fn value<T: Root>(&self) -> Result<Option<T>> {
        let Some(written) = self.xsi_type() else { return Ok(None) };
        let own = head(T::PATH);
        let mut value = T::placeholder();
        // SOAP encoding has XSD's types again under its own name.
        let is_encoding_alias = own.namespace == XSD_NAMESPACE && written.namespace == SOAP_ENCODING_NAMESPACE;
        let is_named = written.is(own.namespace, own.local)
            || (is_encoding_alias && [own.local, own.local.trim_end_matches("Binary")].contains(&&*written.local));
        if !is_named && !matches!(value.view(), View::Record(..)) {
            return Ok(None);
        }
        let mut decoder = Decoder::new(self.as_xml(), Limits::default().depth(Limits::MAX_DEPTH));
        decoder.is_encoded =
            [SOAP_ENCODING_NAMESPACE, SOAP_1_2_ENCODING_NAMESPACE].iter().any(|it| self.as_xml().contains(it));
        decoder.xml.root()?;
        let own_path = decoder.xml.path();
        let read = read_into(&mut value, &mut decoder, T::PATH);
        let is_another =
            decoder.deviations.iter().any(|it| it.kind == DeviationKind::UnknownType && it.path == own_path);
        if is_another || (!is_named && written.namespace == SOAP_ENCODING_NAMESPACE) {
            Ok(None)
        } else {
            read.map(|()| Some(value))
        }
    }
}
