//! What code from `wsdl-codegen` calls: an XML codec, MTOM, and a SOAP 1.1 and 1.2 client.
//!
//! Applications use the items at the root, and the XSD value types in [`types`]. [`soap`] reads
//! and writes whole messages without a network, for servers and tools.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod client;
#[doc(hidden)]
pub mod codec;
mod limits;
mod mime;
pub mod soap;
pub mod types;
#[doc(hidden)]
pub mod xml;
pub mod yaserde_bridge;

#[cfg(feature = "blocking")]
#[doc(hidden)]
pub use client::block_on;
#[doc(hidden)]
pub use client::on_driver;
pub use client::{
    Blame, Client, ClientBuilder, Error, ErrorKind, Exchange, HttpHead, HttpSettings, Reply, RetryPolicy, Stamp,
};
#[doc(hidden)]
pub use codec::{Choice, Complex, Enumeration, Member, Namespace, Subtypes, Term, Union, UnionMember, Variant};
pub use codec::{Root, Unknown, from_xml, to_xml};
pub use limits::Limits;
pub use soap::{Addressing, Fault, FaultDetail, Mtom, Operation, OperationInfo, Port, SoapVersion};
pub use xml::{Attribute, Fragment, QName, XmlError, XmlErrorKind};

#[cfg(feature = "serde")]
#[doc(hidden)]
pub use serde;
pub use {bytes, chrono, yaserde};
