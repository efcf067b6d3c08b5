//! The URIs of the specifications.

macro_rules! oasis {
    ($rest:literal) => {
        concat!("http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-", $rest)
    };
}

pub(crate) const WSSE: &str = oasis!("wssecurity-secext-1.0.xsd");
pub(crate) const WSU: &str = oasis!("wssecurity-utility-1.0.xsd");
pub(crate) const USERNAME_PROFILE: &str = oasis!("username-token-profile-1.0");
pub(crate) const X509_V3: &str = oasis!("x509-token-profile-1.0#X509v3");
pub(crate) const BASE64: &str = oasis!("soap-message-security-1.0#Base64Binary");
pub(crate) const DS: &str = "http://www.w3.org/2000/09/xmldsig#";
pub(crate) const EXCLUSIVE_C14N: &str = "http://www.w3.org/2001/10/xml-exc-c14n#";
pub(crate) const XOP: &str = "http://www.w3.org/2004/08/xop/include";
