//! What a contract says of an operation.

use super::fault_detail::FaultDetail;
use super::version::SoapVersion;
use crate::codec::{Complex, Encoding, Path, Placeholder, Value, WriteOptions, first_element};
use crate::xml::{Document, QName, Writer};

/// An operation of a contract, in code of any edition. Generated code has a marker type for each.
pub trait Operation: 'static {
    /// The body of the request.
    type Request: Value + Placeholder + Send + Sync + 'static;
    /// The body of the reply: `()` if there is none.
    type Response: Value + Placeholder + Send + Sync + 'static;
    /// The headers that the contract declares for the request.
    type RequestHeaders: Value + Complex + Default + Send + Sync;
    /// The headers that the contract declares for the reply.
    type ResponseHeaders: Value + Complex + Default + Send + Sync;
    /// The fault details that the contract declares.
    type Fault: FaultDetail;

    /// The name, the action and how the messages look.
    const INFO: OperationInfo;
}

/// The facts about an [`Operation`] that are not types.
#[derive(Clone, Copy)]
pub struct OperationInfo {
    pub(crate) name: &'static str,
    pub(crate) action: &'static str,
    pub(crate) addressing_action: &'static str,
    pub(crate) request: Path,
    /// `None` for a one-way operation.
    pub(crate) response: Option<Path>,
    pub(crate) is_idempotent: bool,
    pub(crate) is_encoded: bool,
}

impl OperationInfo {
    /// How its messages are written in that version of SOAP.
    pub(crate) fn write_options(&self, version: SoapVersion) -> WriteOptions {
        let encoding = if version == SoapVersion::V1_1 { Encoding::V1_1 } else { Encoding::V1_2 };
        WriteOptions { encoding: if self.is_encoded { Some(encoding) } else { None }, ..WriteOptions::default() }
    }

    pub(crate) const fn is_encoded(&self) -> bool {
        self.is_encoded
    }

    pub(crate) const fn action_for_addressing(&self) -> &'static str {
        self.addressing_action
    }

    pub(crate) const fn without_response(self) -> Self {
        Self { response: None, ..self }
    }

    /// Whether a request can have this element first in its Body.
    pub(crate) fn starts_with(&self, element: Option<&QName>) -> bool {
        match (self.request.first(), element) {
            (Some(term), Some(element)) => term.can_start_with(element),
            (term, element) => term.is_none() && element.is_none(),
        }
    }

    /// The same for an element of this local name, in any namespace.
    pub(crate) fn starts_with_local_name(&self, local: &str) -> bool {
        first_element(self.request).is_some_and(|first| first.local == local)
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
