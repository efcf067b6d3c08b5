//! SOAP messages with no network and no executor: XML, MIME, the codec, XSD types and envelopes.
//!
//! `wsdl-runtime` re-exports all of this, so an application need not name this crate. [`soap`] reads
//! and writes whole messages, [`types`] has the XSD value types, and [`xml`] a reader for tools.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod __internal;
#[doc(hidden)]
pub mod __private;
#[allow(missing_docs, reason = "most of it is for generated code only")]
mod codec;
mod edition1;
pub mod edition2;
mod fast_paths;
mod limits;
mod mime;
mod released_paths;
pub mod soap;
pub mod types;
#[cfg(feature = "validate")]
mod validation;
pub mod xml;
#[cfg(feature = "yaserde")]
pub mod yaserde_bridge;

pub use codec::{
    Deviation, DeviationKind, Inside, Strictness, Unknown, from_xml, from_xml_named, to_xml, to_xml_named,
};
pub use edition1::Root;
pub use limits::Limits;
pub use soap::{
    Addressing, Attachment, Fault, FaultDetail, Mtom, Operation, OperationInfo, Port, SoapHeaders, SoapVersion,
};
#[cfg(feature = "validate")]
pub use validation::{Validate, Violation, ViolationKind, Violations};
pub use xml::{Attribute, Fragment, FragmentsExt, NameTest, QName, XmlError, XmlErrorKind};
#[cfg(feature = "yaserde")]
pub use yaserde;
pub use {bytes, chrono};
