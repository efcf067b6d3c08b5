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
/// That of the `Map` and the `Vector` of Apache SOAP, which Axis 1 and PHP write too.
pub(crate) const APACHE_SOAP_NAMESPACE: &str = "http://xml.apache.org/xml-soap";
pub(crate) const XOP_NAMESPACE: &str = "http://www.w3.org/2004/08/xop/include";
pub(crate) const SOAP_1_1_NAMESPACE: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub(crate) const SOAP_1_2_NAMESPACE: &str = "http://www.w3.org/2003/05/soap-envelope";

/// The most bytes in a namespace URI. It is declared once and compared at each use, so its length
/// would multiply the work.
pub const LONGEST_NAMESPACE: usize = 2048;

/// Whether it is `xsi` of one of XSD's drafts, which SOAP 1.1 itself uses.
pub(crate) fn is_draft_xsi(namespace: &str) -> bool {
    matches!(namespace, "http://www.w3.org/1999/XMLSchema-instance" | "http://www.w3.org/2000/10/XMLSchema-instance")
}

/// The name that XSD 1.0 has for a type of one of its drafts. Any other name stays as it is.
pub(crate) fn standard_type<'n, 'l>((namespace, local): (&'n str, &'l str)) -> (&'n str, &'l str) {
    if !matches!(namespace, "http://www.w3.org/1999/XMLSchema" | "http://www.w3.org/2000/10/XMLSchema") {
        return (namespace, local);
    }
    match local {
        "timeInstant" => (XSD_NAMESPACE, "dateTime"),
        "ur-type" => (XSD_NAMESPACE, "anyType"),
        _ => (XSD_NAMESPACE, local),
    }
}
