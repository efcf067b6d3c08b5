//! A client for Taltioni, the Finnish personal health record service.
//!
//! A [`Client`] has the general operations, and a [`Record`] those on one person's record. The
//! token for a record comes from [`oauth`]. Types and operations are generated from the contract.
//!
//! ```no_run
//! use taltioni_bindings::{Client, Observation, Value, chrono::Utc};
//!
//! # async fn run(endpoint: &str, id: &str, secret: &str, token: &str) -> Result<(), taltioni_bindings::Error> {
//! let client = Client::builder(endpoint).credentials(id, secret).build()?;
//! let weight = Observation::new("Weight", Utc::now()).with("Weight", Value::number(80.5, "kg"));
//! client.record(token).store([weight]).await?;
//! # Ok(())
//! # }
//! ```
//!
//! This crate has never been run against the real service.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[cfg(feature = "blocking")]
pub mod blocking;
mod builder;
mod client;
mod error;
#[rustfmt::skip]
mod generated;
mod helpers;
mod items;
pub mod oauth;
mod own_writes;
mod read_counts;
mod secrets;
mod signing;

pub use builder::ClientBuilder;
pub use client::{Client, Record, Reply};
pub use error::Error;
pub use generated::{data::*, fault::*, language::*, messages::*, *};
pub use helpers::{Changes, Items, Mark, SetupError, SyncState, Syncing};
pub use items::{
    InvalidObservation, Item, ItemRef, Problem, StoreOutcome, StoreReport, StoreResult, StoredItem, SyncConflict,
    SyncOutcome, SyncProgress, SyncReport, SyncResult, Value,
};
pub use secrets::{AccessToken, SharedSecret};
pub use wsdl_runtime::types::Binary;
pub use wsdl_runtime::{
    Credentials, Deviation, DeviationKind, Download, Error as CallError, ErrorKind as CallErrorKind, Exchange, Fault,
    HttpHead, HttpService, HttpSettings, IncomingReply, Interceptor, InterceptorError, Limits, Mtom, Operation,
    OutgoingRequest, RequestBody, RetryPolicy, Strictness, Unknown, Upload, XmlError, chrono, from_xml, reqwest,
    to_xml, yaserde, yaserde_bridge,
};
#[cfg(feature = "validate")]
pub use wsdl_runtime::{Violation, ViolationKind, Violations};
