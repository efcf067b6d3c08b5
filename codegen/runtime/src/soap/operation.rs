//! What a contract says of an operation and of a port.

use super::{Addressing, FaultDetail};
use crate::codec::{Complex, Path, Value};
use crate::xml::{Document, Writer};

/// An operation of a contract. Generated code has a marker type for each.
pub trait Operation: 'static {
    /// The body of the request.
    type Request: Value + Default + Send + Sync + 'static;
    /// The body of the reply: `()` if there is none.
    type Response: Value + Default + Send + Sync + 'static;
    /// The headers that the contract declares for the request.
    type RequestHeaders: Value + Complex + Send + Sync;
    /// The headers that the contract declares for the reply.
    type ResponseHeaders: Value + Complex + Send + Sync;
    /// The fault details that the contract declares.
    type Fault: FaultDetail;

    /// The name, the action and how the messages look.
    const INFO: OperationInfo;
}

/// The facts about an [`Operation`] that are not types.
#[derive(Clone, Copy)]
pub struct OperationInfo {
    name: &'static str,
    action: &'static str,
    pub(crate) addressing_action: &'static str,
    pub(crate) request: Path,
    /// `None` for a one-way operation.
    pub(crate) response: Option<Path>,
    is_read: bool,
}

impl OperationInfo {
    #[doc(hidden)]
    pub const fn new(name: &'static str, action: &'static str) -> Self {
        Self { name, action, addressing_action: action, request: &[], response: None, is_read: false }
    }

    #[doc(hidden)]
    pub const fn request(self, request: Path) -> Self {
        Self { request, ..self }
    }

    #[doc(hidden)]
    pub const fn response(self, response: Path) -> Self {
        Self { response: Some(response), ..self }
    }

    #[doc(hidden)]
    pub const fn addressing_action(self, addressing_action: &'static str) -> Self {
        Self { addressing_action, ..self }
    }

    #[doc(hidden)]
    pub const fn read(self) -> Self {
        Self { is_read: true, ..self }
    }

    pub(crate) const fn without_response(self) -> Self {
        Self { response: None, ..self }
    }

    /// The request's element, with nothing in it.
    pub(crate) fn empty_request(&self) -> Document {
        let mut xml = Writer::new();
        if let Some(term) = self.request.first() {
            xml.start(term.namespace, term.local);
            xml.end();
        }
        xml.finish()
    }

    /// The name in the contract.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The SOAP action.
    pub const fn action(&self) -> &'static str {
        self.action
    }

    /// Whether the generator's settings mark it as changing nothing, and so safe to send again.
    pub const fn is_read(&self) -> bool {
        self.is_read
    }

    /// Whether the contract gives it no reply.
    pub const fn is_one_way(&self) -> bool {
        self.response.is_none()
    }
}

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
    pub(crate) fn namespace(self) -> &'static str {
        match self {
            Self::V1_1 => "http://schemas.xmlsoap.org/soap/envelope/",
            Self::V1_2 => "http://www.w3.org/2003/05/soap-envelope",
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::V1_1 => "text/xml",
            Self::V1_2 => "application/soap+xml",
        }
    }
}

/// When requests are sent as MTOM. A reply is always read by its own `Content-Type`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mtom {
    /// Always text, with binary values as base64.
    Never,
    /// Always multipart.
    Always,
    /// Multipart when a binary value has 768 bytes or more. If the server answers 415, the request
    /// goes again as text, and so do later ones. Unless the port's policy has MTOM, a small request
    /// finds that out before the first large one.
    #[default]
    Auto,
}

/// One way to reach a service. Generated code has a constant for each port of the contract.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Port {
    pub(crate) version: SoapVersion,
    address: Option<&'static str>,
    pub(crate) addressing: Option<Addressing>,
    pub(crate) mtom: Mtom,
    pub(crate) is_dotnet: bool,
}

impl Port {
    /// A port with no address, no WS-Addressing and no MTOM.
    pub const fn new(version: SoapVersion) -> Self {
        Self { version, address: None, addressing: None, mtom: Mtom::Never, is_dotnet: false }
    }

    #[doc(hidden)]
    pub const fn at(self, address: &'static str) -> Self {
        Self { address: Some(address), ..self }
    }

    /// The same port, with WS-Addressing headers on each request.
    #[must_use]
    pub const fn with_addressing(self, addressing: Addressing) -> Self {
        Self { addressing: Some(addressing), ..self }
    }

    /// The same port, with [`Mtom::Auto`] as the default.
    #[must_use]
    pub const fn with_mtom(self) -> Self {
        Self { mtom: Mtom::Auto, ..self }
    }

    /// The same port, of a service on .NET. Times are cut to 100 ns, which it would round up, and one
    /// outside its years 1 to 9999 is refused before anything is sent. A number with more than 15
    /// digits is written with 17, which its parser needs.
    #[must_use]
    pub const fn with_dotnet(self) -> Self {
        Self { is_dotnet: true, ..self }
    }

    /// The address in the contract, if it gives one. A client never uses it unasked.
    pub const fn address(&self) -> Option<&'static str> {
        self.address
    }
}
