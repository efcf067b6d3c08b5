//! The namespaces that need no import.

use wsdl_messages::xml::{SOAP_ENCODING_NAMESPACE, XML_NAMESPACE, XSD_NAMESPACE};

pub(crate) const WSDL_NAMESPACE: &str = "http://schemas.xmlsoap.org/wsdl/";

pub(super) fn is_well_known(namespace: &str) -> bool {
    matches!(namespace, XML_NAMESPACE | XSD_NAMESPACE | SOAP_ENCODING_NAMESPACE | WSDL_NAMESPACE)
}
