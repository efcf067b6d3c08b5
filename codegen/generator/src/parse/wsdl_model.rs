//! WSDL 1.1 and its SOAP bindings, as written.

use wsdl_messages::{QName, SoapVersion};

use super::xsd_model::{Reference, TypeUse};
use crate::error::Place;

#[derive(PartialEq)]
pub(crate) struct Message {
    pub(crate) name: QName,
    pub(crate) parts: Vec<Part>,
}

#[derive(PartialEq)]
pub(crate) struct Part {
    pub(crate) name: String,
    pub(crate) content: PartContent,
    pub(crate) place: Place,
}

#[derive(PartialEq)]
pub(crate) enum PartContent {
    Element(Reference),
    Type(TypeUse),
}

#[derive(PartialEq)]
pub(crate) struct PortType {
    pub(crate) name: QName,
    pub(crate) operations: Vec<AbstractOperation>,
    pub(crate) doc: String,
}

#[derive(PartialEq)]
pub(crate) struct AbstractOperation {
    pub(crate) name: String,
    pub(crate) input: Option<MessageUse>,
    pub(crate) output: Option<MessageUse>,
    pub(crate) faults: Vec<MessageUse>,
    /// The output comes first: the service calls the client (WSDL 1.1 §2.4.3, §2.4.4).
    pub(crate) is_outbound: bool,
    pub(crate) doc: String,
}

#[derive(PartialEq)]
pub(crate) struct MessageUse {
    pub(crate) name: Option<String>,
    pub(crate) message: Reference,
    /// The WS-Addressing action.
    pub(crate) action: Option<String>,
}

#[derive(PartialEq)]
pub(crate) struct Binding {
    pub(crate) name: QName,
    pub(crate) port_type: Reference,
    /// `None` if it is not a SOAP binding.
    pub(crate) version: Option<SoapVersion>,
    pub(crate) transport: String,
    pub(crate) policy: Policy,
    pub(crate) operations: Vec<BoundOperation>,
}

#[derive(PartialEq)]
pub(crate) struct BoundOperation {
    pub(crate) name: String,
    pub(crate) action: String,
    pub(crate) is_rpc: bool,
    pub(crate) input: BoundMessage,
    pub(crate) output: BoundMessage,
    pub(crate) place: Place,
}

impl BoundOperation {
    pub(crate) fn is_encoded(&self) -> bool {
        self.input.is_encoded || self.output.is_encoded
    }
}

#[derive(Default, PartialEq)]
pub(crate) struct BoundMessage {
    pub(crate) name: Option<String>,
    pub(crate) is_encoded: bool,
    /// The parts in the body; all that are not headers if `None`.
    pub(crate) parts: Option<Vec<String>>,
    pub(crate) namespace: Option<String>,
    pub(crate) headers: Vec<BoundHeader>,
    pub(crate) attachments: Vec<BoundAttachment>,
}

/// A part that travels as a MIME part.
#[derive(Debug, PartialEq)]
pub(crate) struct BoundAttachment {
    pub(crate) part: String,
    /// Empty unless the binding allows exactly one.
    pub(crate) content_type: String,
}

#[derive(PartialEq)]
pub(crate) struct BoundHeader {
    pub(crate) message: Reference,
    pub(crate) part: String,
    pub(crate) namespace: Option<String>,
}

pub(crate) struct Service {
    pub(crate) name: String,
    pub(crate) ports: Vec<ServicePort>,
}

pub(crate) struct ServicePort {
    pub(crate) name: String,
    pub(crate) binding: Reference,
    pub(crate) address: Option<String>,
    pub(crate) policy: Policy,
}

/// The assertions of a policy, however they nest, and the policies that it refers to.
#[derive(Default, PartialEq)]
pub(crate) struct Policy {
    pub(crate) assertions: Vec<Assertion>,
    pub(crate) references: Vec<String>,
}

#[derive(PartialEq)]
pub(crate) struct Assertion {
    pub(crate) name: QName,
    pub(crate) is_optional: bool,
}
