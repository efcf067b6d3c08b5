//! Whole SOAP messages, with no network: what the client uses, and what a server needs.

mod addressing;
mod base64_decoder;
#[allow(missing_docs, reason = "for the project's own crates only")]
mod base64_splitter;
#[allow(missing_docs, reason = "for the project's own crates only")]
mod chunks;
mod envelope;
mod error;
mod fault;
#[allow(missing_docs, reason = "most of it is for the project's own crates only")]
mod framing;
mod incoming;
mod must_understand;
mod operation;
mod outgoing;
mod package;
mod port;
mod preview;
mod version;

pub use addressing::Addressing;
pub use error::MessageError;
pub use fault::{Fault, FaultDetail};
pub use framing::{Encoded, Format};
pub use incoming::{Message, Received, decode_request, decode_response};
pub use operation::{Operation, OperationInfo};
pub use outgoing::{encode_fault, encode_request, encode_response};
pub use package::Package;
pub use port::{Mtom, Port};
pub use version::SoapVersion;

pub use crate::codec::Strictness;
pub use crate::mime::{Attachment, ContentType};

/// The steps that the functions above are made of, for the client and the server. Tied to the version.
#[doc(hidden)]
pub mod wire {
    pub use super::base64_splitter::Base64Splitter;
    pub use super::chunks::{Chunks, Piece};
    pub use super::envelope::{allows, needs_for_no_body};
    pub use super::framing::{Envelope, Unframed, only_attachments};
    pub use super::incoming::{Opened, Reading, open};
    pub use super::must_understand::is_for_ultimate_receiver;
    pub use super::outgoing::{encode_fault_with, write_headers};
    pub use super::preview::Preview;
    pub use crate::mime::{Content, Diverter};
}
