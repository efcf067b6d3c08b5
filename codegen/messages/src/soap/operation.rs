//! What a contract says of an operation.

use super::fault::FaultDetail;
use super::version::SoapVersion;
use crate::codec::{Complex, Encoding, Path, Value, Writing};
use crate::xml::{Document, QName, Writer};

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
    addressing_action: &'static str,
    pub(crate) request: Path,
    /// `None` for a one-way operation.
    pub(crate) response: Option<Path>,
    is_idempotent: bool,
    is_encoded: bool,
}

impl OperationInfo {
    #[doc(hidden)]
    pub const fn new(name: &'static str, action: &'static str) -> Self {
        Self {
            name,
            action,
            addressing_action: action,
            request: &[],
            response: None,
            is_idempotent: false,
            is_encoded: false,
        }
    }

    #[doc(hidden)]
    pub const fn named(name: &'static str) -> Self {
        Self::new(name, "")
    }

    #[doc(hidden)]
    pub const fn with_action(self, action: &'static str) -> Self {
        Self { action, addressing_action: action, ..self }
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
        Self { is_idempotent: true, ..self }
    }

    #[doc(hidden)]
    pub const fn encoded(self) -> Self {
        Self { is_encoded: true, ..self }
    }

    /// How its messages are written in that version of SOAP.
    #[doc(hidden)]
    pub fn writing(&self, version: SoapVersion) -> Writing {
        let encoding = if version == SoapVersion::V1_1 { Encoding::V1_1 } else { Encoding::V1_2 };
        Writing { encoding: self.is_encoded.then_some(encoding), ..Writing::default() }
    }

    #[doc(hidden)]
    pub const fn is_encoded(&self) -> bool {
        self.is_encoded
    }

    #[doc(hidden)]
    pub const fn request_path(&self) -> Path {
        self.request
    }

    #[doc(hidden)]
    pub const fn response_path(&self) -> Option<Path> {
        self.response
    }

    #[doc(hidden)]
    pub const fn action_for_addressing(&self) -> &'static str {
        self.addressing_action
    }

    #[doc(hidden)]
    pub const fn without_response(self) -> Self {
        Self { response: None, ..self }
    }

    /// Whether a request can have this element first in its Body.
    #[doc(hidden)]
    pub fn starts_with(&self, element: Option<&QName>) -> bool {
        match (self.request.first(), element) {
            (Some(term), Some(element)) => term.can_start_with(element),
            (term, element) => term.is_none() && element.is_none(),
        }
    }

    /// The request's element, with nothing in it.
    #[doc(hidden)]
    pub fn empty_request(&self) -> Document {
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
    pub const fn is_idempotent(&self) -> bool {
        self.is_idempotent
    }

    /// Another name for [`is_idempotent`](Self::is_idempotent).
    pub const fn is_read(&self) -> bool {
        self.is_idempotent()
    }

    /// Whether the contract gives it no reply.
    pub const fn is_one_way(&self) -> bool {
        self.response.is_none()
    }
}
