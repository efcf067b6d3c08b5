//! Whole SOAP messages, with no network: what the client uses, and what a server needs.

mod addressing;
mod base64_decoder;
#[allow(missing_docs, reason = "for the project's own crates only")]
pub(crate) mod base64_splitter;
#[allow(missing_docs, reason = "for the project's own crates only")]
pub(crate) mod chunks;
pub(crate) mod default_headers;
mod edition1;
pub(crate) mod envelope;
mod error;
mod fault;
mod fault_detail;
#[allow(missing_docs, reason = "most of it is for the project's own crates only")]
pub(crate) mod framing;
pub(crate) mod incoming;
pub(crate) mod must_understand;
pub(crate) mod operation;
pub(crate) mod outgoing;
mod package;
mod port;
pub(crate) mod preview;
mod version;

pub use addressing::Addressing;
pub use edition1::Operation;
pub use error::MessageError;
pub use fault::Fault;
pub use fault_detail::FaultDetail;
pub use framing::{Encoded, Format};
pub use incoming::{Message, Received, decode_request, decode_response};
pub use operation::OperationInfo;
pub use outgoing::{encode_fault, encode_request, encode_response};
pub use package::Package;
pub use port::{Mtom, Port};
pub use version::SoapVersion;

pub use crate::codec::Strictness;
pub use crate::mime::{Attachment, ContentType};
pub use default_headers::SoapHeaders;
