//! What a contract says of a way to reach a service.

use super::addressing::Addressing;
use super::version::SoapVersion;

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
    version: SoapVersion,
    pub(crate) address: Option<&'static str>,
    addressing: Option<Addressing>,
    mtom: Mtom,
    is_dotnet: bool,
}

impl Port {
    /// A port with no address, no WS-Addressing and no MTOM.
    pub const fn new(version: SoapVersion) -> Self {
        Self { version, address: None, addressing: None, mtom: Mtom::Never, is_dotnet: false }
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

    /// The version of SOAP that it speaks.
    pub const fn version(&self) -> SoapVersion {
        self.version
    }

    /// The version of WS-Addressing that it needs, if any.
    pub const fn addressing(&self) -> Option<Addressing> {
        self.addressing
    }

    /// When its clients send MTOM, unless they are told otherwise.
    pub const fn mtom(&self) -> Mtom {
        self.mtom
    }

    /// See [`with_dotnet`](Self::with_dotnet).
    pub const fn is_dotnet(&self) -> bool {
        self.is_dotnet
    }

    /// The address in the contract, if it gives one. A client never uses it unasked.
    pub const fn address(&self) -> Option<&'static str> {
        self.address
    }
}
