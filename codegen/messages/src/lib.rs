//! SOAP messages with no network and no executor: XML, MIME, the codec, XSD types and envelopes.
//!
//! `wsdl-runtime` re-exports all of this, so an application need not name this crate. [`soap`] reads
//! and writes whole messages, [`types`] has the XSD value types, and [`xml`] a reader for tools.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod codec;
mod fast_paths;
mod limits;
mod mime;
pub mod soap;
pub mod types;
#[cfg(feature = "validate")]
mod validation;
pub mod xml;
#[cfg(feature = "yaserde")]
pub mod yaserde_bridge;

#[doc(hidden)]
pub use codec::{Choice, Complex, Enumeration, Member, Namespace, RULES, Subtypes, Term, Union, UnionMember, Variant};
pub use codec::{Deviation, DeviationKind, Inside, Root, Strictness, Unknown, from_xml, to_xml};
#[doc(hidden)]
pub use fast_paths::without_fast_paths;
pub use limits::Limits;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use serde;
pub use soap::{Addressing, Attachment, Fault, FaultDetail, Mtom, Operation, OperationInfo, Port, SoapVersion};
#[cfg(feature = "validate")]
#[doc(hidden)]
pub use validation::validate_at;
#[cfg(feature = "validate")]
pub use validation::{Validate, Violation, ViolationKind, Violations};
pub use xml::{Attribute, Fragment, QName, XmlError, XmlErrorKind};
#[cfg(feature = "yaserde")]
pub use yaserde;
pub use {bytes, chrono};
