//! SOAP faults (SOAP 1.1, section 4.4; SOAP 1.2 part 1, section 5.4).

use std::fmt;

use super::fault_detail::{Details, FaultDetail, Found};
use super::version::SoapVersion;
use crate::codec::{Choice, Decoder, Strictness, Term};
use crate::xml::{Fragment, Node, QName, Result, trim};

/// Faults that are raised before any operation runs, by their namespaces and local names.
const SENDER_SUBCODES: [(&[&str], &[&str]); 3] = [
    (
        &[
            "http://www.w3.org/2005/08/addressing",
            "http://schemas.xmlsoap.org/ws/2004/08/addressing",
            "http://schemas.microsoft.com/ws/2005/05/addressing/none",
        ],
        &["ActionNotSupported", "DestinationUnreachable", "InvalidAddressingHeader", "MessageAddressingHeaderRequired"],
    ),
    (
        &["http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"],
        &["FailedAuthentication", "FailedCheck", "InvalidSecurity", "InvalidSecurityToken", "MessageExpired"],
    ),
    (
        &["http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher"],
        &["DeserializationFailed"],
    ),
];

/// A SOAP fault, of either version.
#[derive(Clone, PartialEq, Eq)]
pub struct Fault {
    pub(super) code: QName,
    pub(super) subcodes: Vec<QName>,
    pub(super) reason: String,
    pub(super) actor: Option<String>,
    pub(super) details: Vec<Fragment>,
    /// How the message was read, which holds for the details too.
    strictness: Strictness,
    is_encoded: bool,
}

impl Fault {
    /// A fault that blames the request, for a server to send.
    pub fn sender(reason: impl Into<String>) -> Self {
        Self::new("Client", reason.into())
    }

    /// A fault that blames the server, for a server to send.
    pub fn receiver(reason: impl Into<String>) -> Self {
        Self::new("Server", reason.into())
    }

    fn new(code: &str, reason: String) -> Self {
        let code = QName::new(SoapVersion::V1_1.namespace(), code);
        Self {
            code,
            subcodes: Vec::new(),
            reason,
            actor: None,
            details: Vec::new(),
            strictness: Strictness::Lenient,
            is_encoded: false,
        }
    }

    /// The same fault, with a typed detail.
    pub fn with_detail<D: Choice>(mut self, detail: &D) -> Result<Self> {
        let mut encoder = crate::codec::Encoder::new();
        crate::codec::write_choice(detail, &mut encoder, &[Term::ANY])?;
        self.details.push(Fragment::parse(&encoder.xml.finish().into_text()?)?);
        Ok(self)
    }

    /// With another code, in SOAP 1.1's form.
    #[must_use]
    pub(crate) fn with_code(self, code: QName) -> Self {
        Self { code, ..self }
    }

    /// Its code in SOAP 1.2.
    pub(crate) fn class(&self) -> &str {
        match self.code.local.as_str() {
            own @ ("MustUnderstand" | "VersionMismatch") => own,
            _ if self.is_sender() => "Sender",
            _ => "Receiver",
        }
    }

    /// `faultcode`, or `Code/Value`. If its prefix is not declared, all of it is the local name.
    pub fn code(&self) -> &QName {
        &self.code
    }

    /// SOAP 1.2's subcodes, outermost first.
    pub fn subcodes(&self) -> &[QName] {
        &self.subcodes
    }

    /// The server's own words: `faultstring`, or the first `Reason/Text`.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// `faultactor`, or `Role`.
    pub fn actor(&self) -> Option<&str> {
        self.actor.as_deref()
    }

    /// The children of `detail`, as they came. `Debug` and `Display` leave them out.
    pub fn raw_details(&self) -> &[Fragment] {
        &self.details
    }

    /// The first detail that `D` declares and can read. `D` is an operation's `Fault` type.
    pub fn detail<D: FaultDetail>(&self) -> Option<D> {
        self.try_detail()?.ok()
    }

    /// As [`detail`](Self::detail), but `None` only if no detail is one that `D` declares. If one is
    /// and cannot be read, the error says why.
    pub fn try_detail<D: FaultDetail>(&self) -> Option<Result<D>> {
        self.detail_and_deviations().map(|(detail, _)| detail)
    }

    pub(crate) fn detail_and_deviations<D: FaultDetail>(&self) -> Option<Found<D>> {
        let Self { details, strictness, is_encoded, .. } = self;
        let path = "/Envelope/Body/Fault/detail";
        D::find(Details { elements: details, strictness: *strictness, is_encoded: *is_encoded, path })
    }

    /// Whether the code blames the request rather than the server: `Client`, `Sender`, or a standard
    /// subcode of those, which SOAP 1.1 has in their place.
    pub fn is_sender(&self) -> bool {
        let class = self.code.local.split('.').next().unwrap_or_default();
        matches!(class, "Client" | "Sender" | "MustUnderstand" | "VersionMismatch" | "DataEncodingUnknown")
            || SENDER_SUBCODES
                .iter()
                .any(|(namespaces, codes)| namespaces.contains(&self.code.namespace.as_str()) && codes.contains(&class))
    }

    /// Reads the pending `Fault` element. Servers differ on namespaces here, so none is checked.
    pub(super) fn read(decoder: &mut Decoder<'_>) -> Result<Self> {
        let mut fault = Self {
            code: QName::default(),
            strictness: decoder.strictness,
            is_encoded: decoder.is_encoded,
            ..Self::sender("")
        };
        fault.read_children(decoder)?;
        Ok(fault)
    }

    fn read_children(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        decoder.xml.enter();
        while decoder.xml.next_child()? {
            match decoder.xml.local() {
                "Code" | "Subcode" | "Reason" => self.read_children(decoder)?,
                "faultcode" | "Value" if self.code == QName::default() => self.code = read_code(decoder)?,
                "Value" => self.subcodes.push(read_code(decoder)?),
                "faultstring" | "Text" if self.reason.is_empty() => self.reason = decoder.capture()?.text(),
                "faultactor" | "Role" => self.actor = Some(decoder.capture()?.text()),
                "detail" | "Detail" => self.read_details(decoder)?,
                _ => drop(decoder.capture()?),
            }
        }
        decoder.xml.close()
    }

    fn read_details(&mut self, decoder: &mut Decoder<'_>) -> Result<()> {
        decoder.xml.enter();
        loop {
            match decoder.xml.next_node()? {
                Node::Element => self.details.push(decoder.capture()?),
                Node::Text(text) if trim(&text).is_empty() => {}
                // Not allowed, but common: a stack trace as bare text.
                Node::Text(text) => self.details.push(Fragment::with_text(&QName::new("", "detail"), &text)?),
                Node::End => return decoder.xml.close(),
            }
        }
    }
}

fn read_code(decoder: &mut Decoder<'_>) -> Result<QName> {
    decoder.xml.enter();
    let text = decoder.xml.text()?;
    let code = decoder.xml.resolve_owned(&text)?.unwrap_or_else(|| QName::new("", trim(&text)));
    decoder.xml.close().map(|()| code)
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Quoted, so that a line break in it cannot pass for another line of a log.
        let reason: String = self.reason.chars().take(1000).collect();
        write!(f, "SOAP fault {:.100}: {reason:?}", self.code.local.escape_debug().to_string())
    }
}

/// As `Display`, since a `main` that returns it prints this.
impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Fault {}
