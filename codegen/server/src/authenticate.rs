//! The WS-Security that a server requires. Without the `security` feature, every request passes.

use wsdl_messages::QName;
use wsdl_messages::soap::Package;

use crate::endpoint::Endpoint;
use crate::rejection::Rejected;

#[cfg(not(feature = "security"))]
impl Endpoint {
    pub(crate) fn authenticate(&self, package: Package) -> Result<(Package, Option<String>), Rejected> {
        Ok((package, None))
    }

    pub(crate) fn checks_security(&self, _: &QName) -> bool {
        false
    }
}

#[cfg(feature = "security")]
impl Endpoint {
    const WSSE: &'static str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";

    /// Gives what is to be read, and whose UsernameToken it has. The fault's code is from WS-Security 1.1 §12.
    pub(crate) fn authenticate(&self, package: Package) -> Result<(Package, Option<String>), Rejected> {
        use crate::rejection::Rejection;

        let Some(requirements) = &self.requirements else { return Ok((package, None)) };
        wsdl_security::__internal::admit(requirements, package).map_err(|error| {
            Rejected::new(Rejection::Unauthorized, error.to_string()).with_code(Self::WSSE, "FailedAuthentication")
        })
    }

    pub(crate) fn checks_security(&self, header: &QName) -> bool {
        self.requirements.is_some() && header.is(Self::WSSE, "Security")
    }
}
