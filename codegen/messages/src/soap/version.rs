//! The two versions of SOAP.

use crate::xml::{SOAP_1_1_NAMESPACE, SOAP_1_2_NAMESPACE};

/// A version of SOAP.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SoapVersion {
    /// SOAP 1.1: `text/xml`, with a `SOAPAction` header.
    #[default]
    V1_1,
    /// SOAP 1.2: `application/soap+xml`, with the action as a parameter.
    V1_2,
}

impl SoapVersion {
    /// The namespace of its envelope.
    pub fn namespace(self) -> &'static str {
        match self {
            Self::V1_1 => SOAP_1_1_NAMESPACE,
            Self::V1_2 => SOAP_1_2_NAMESPACE,
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::V1_1 => "text/xml",
            Self::V1_2 => "application/soap+xml",
        }
    }
}
