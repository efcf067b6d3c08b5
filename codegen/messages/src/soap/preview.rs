//! The start of a message: enough to tell which operation it is for.

use super::error::MessageError;
use super::package::Package;
use super::version::SoapVersion;
use crate::limits::Limits;
use crate::mime::ContentType;
use crate::xml::{Fragment, QName, Reader, SOAP_ENCODING_NAMESPACE, decode_message};

/// The start of a message.
pub struct Preview {
    /// The version of the envelope.
    pub version: SoapVersion,
    /// Every header.
    pub headers: Vec<Fragment>,
    /// The first element of `Body` that is not just there to be referred to.
    pub first: Option<QName>,
}

impl Preview {
    /// Reads no further than it must.
    pub fn of(package: &Package, limits: Limits) -> Result<Self, MessageError> {
        let content_type = ContentType::parse(package.root().content_type.as_deref().unwrap_or_default());
        let text = decode_message(&package.root().data, content_type.parameter("charset"))?.text;
        let mut xml = Reader::new(&text, limits);
        xml.root()?;
        let version = [SoapVersion::V1_1, SoapVersion::V1_2].into_iter().find(|it| xml.is(it.namespace(), "Envelope"));
        let mut preview = Self { version: version.ok_or(MessageError::NotSoap)?, headers: Vec::new(), first: None };
        xml.enter();
        if xml.next_child()? && xml.is(preview.version.namespace(), "Header") {
            xml.enter();
            while xml.next_child()? {
                preview.headers.push(xml.capture(None)?);
            }
            xml.close()?;
        }
        if !(xml.next_child()? && xml.is(preview.version.namespace(), "Body")) {
            return Err(xml.invalid("the envelope has no Body").into());
        }
        xml.enter();
        while xml.next_child()? && xml.attribute(SOAP_ENCODING_NAMESPACE, "root") == Some("0") {
            xml.skip()?;
        }
        if xml.next_child()? {
            preview.first = Some(QName::new(xml.namespace(), xml.local()));
        }
        Ok(preview)
    }
}
