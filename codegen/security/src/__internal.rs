//! What `wsdl-server` calls. It pins this crate with `=`, so any release may change it.

use wsdl_messages::soap::Package;

use crate::error::Error;
use crate::requirements::Requirements;

pub fn admit(requirements: &Requirements, package: Package) -> Result<(Package, Option<String>), Error> {
    requirements.admit(package)
}
