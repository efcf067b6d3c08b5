//! Why a request reaches no method.

use wsdl_messages::__internal::FaultExt;
use wsdl_messages::soap::MessageError;
use wsdl_messages::{Fault, QName, XmlErrorKind};

/// Why a request with a SOAP content type reaches no method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejection {
    /// It is no well-formed envelope of this server's SOAP version, or it passes a limit.
    Unreadable,
    /// No operation has its action or its element.
    UnknownOperation,
    /// It does not fit the contract.
    Invalid,
    /// A header must be understood, and is not.
    NotUnderstood,
    /// It lacks the security that the server requires.
    Unauthorized,
}

pub(crate) struct Rejected(pub(crate) Rejection, pub(crate) Box<Fault>);

impl Rejected {
    pub(crate) fn new(rejection: Rejection, reason: impl Into<String>) -> Self {
        Self(rejection, Box::new(Fault::sender(reason)))
    }

    pub(crate) fn with_code(self, namespace: &str, local: &str) -> Self {
        Self(self.0, Box::new(self.1.with_code(QName::new(namespace, local))))
    }
}

impl From<MessageError> for Rejected {
    fn from(error: MessageError) -> Self {
        let is_invalid = matches!(&error, MessageError::Xml(error) if error.kind() == XmlErrorKind::Invalid);
        Self::new(if is_invalid { Rejection::Invalid } else { Rejection::Unreadable }, error.to_string())
    }
}
