//! The namespaces that more than one layer knows.

/// The namespace of the `xml` prefix.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
/// XML Schema.
pub const XSD_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
/// SOAP 1.1's encoding.
pub const SOAP_ENCODING_NAMESPACE: &str = "http://schemas.xmlsoap.org/soap/encoding/";
pub(crate) const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
pub(crate) const SOAP_1_2_ENCODING_NAMESPACE: &str = "http://www.w3.org/2003/05/soap-encoding";
/// That of .NET's `z:Id` and `z:Ref`.
pub(crate) const SERIALIZATION_NAMESPACE: &str = "http://schemas.microsoft.com/2003/10/Serialization/";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub(crate) const XOP_NAMESPACE: &str = "http://www.w3.org/2004/08/xop/include";
pub(crate) const SOAP_1_1_NAMESPACE: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub(crate) const SOAP_1_2_NAMESPACE: &str = "http://www.w3.org/2003/05/soap-envelope";

/// The most bytes in a namespace URI. It is declared once and compared at each use, so its length
/// would multiply the work.
pub const LONGEST_NAMESPACE: usize = 2048;
