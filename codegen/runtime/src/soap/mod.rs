//! Whole SOAP messages, with no network: what the client uses, and what a server needs.

mod addressing;
mod chunks;
mod error;
mod fault;
mod incoming;
mod operation;
mod outgoing;

pub use addressing::Addressing;
pub(crate) use chunks::Chunks;
pub use error::MessageError;
pub use fault::{Fault, FaultDetail};
pub use incoming::{Message, Received, Strictness, decode_request, decode_response};
pub(crate) use incoming::{Opened, open};
pub use operation::{Mtom, Operation, OperationInfo, Port, SoapVersion};
pub use outgoing::{Encoded, Format, encode_fault, encode_request, encode_response};
pub(crate) use outgoing::{Envelope, write_headers};

pub use crate::mime::{Attachment, ContentType, Package};
