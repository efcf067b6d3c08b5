//! Generates Rust types and SOAP clients from WSDL 1.1 contracts.
//!
//! In a build script:
//!
//! ```no_run
//! fn main() -> Result<(), wsdl_codegen::Error> {
//!     let mut settings = wsdl_codegen::Settings::default();
//!     settings.edition = Some(wsdl_codegen::Edition::V2);
//!     wsdl_codegen::build("contracts/shop.wsdl", "shop", &settings)
//! }
//! ```
//!
//! and in the crate, which depends on `wsdl-runtime`:
//!
//! ```text
//! pub mod shop {
//!     include!(concat!(env!("OUT_DIR"), "/shop/mod.rs"));
//! }
//! ```
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod __internal;
mod contract;
mod emit;
mod error;
mod inspect;
mod load;
mod model;
mod naming;
mod parse;
mod publish;
mod released_paths;
mod resolve;
mod sample;
mod settings;
mod snapshot;
mod target;
mod unmatched;
mod write_plan;

use std::path::Path;

pub use contract::{Contract, OperationNames, Output};
pub use error::{Error, ErrorKind};
pub use load::Document;
#[doc(hidden)]
pub use released_paths::*;
/// Another name for [`CustomClient`].
pub use settings::CustomClient as OwnClient;
pub use settings::{
    ContractLimits, CustomClient, CustomType, DateTimeType, Dependency, Docs, Edition, Retype, Settings,
};

use crate::contract::deny;

/// Generates modules into `$OUT_DIR/name`, and tells Cargo what to watch. For build scripts.
pub fn build(entry: &str, name: &str, settings: &Settings) -> Result<(), Error> {
    let out =
        std::env::var_os("OUT_DIR").ok_or_else(|| Error::settings("OUT_DIR is not set: this is not a build script"))?;
    let contract = Contract::load(entry, settings)?;
    for document in contract.documents().iter().filter(|document| !document.is_fetched) {
        println!("cargo::rerun-if-changed={}", document.location.replace('\n', " "));
    }
    // Cargo would obey a line of its own inside a warning.
    contract.warnings().iter().for_each(|warning| println!("cargo::warning={}", warning.replace('\n', " ")));
    contract.modules()?.write(Path::new(&out).join(name))
}

/// Saves the contract at `url` as the file `entry`, with its imports beside it, and gives any warnings.
///
/// Loading that file then needs no network and no settings. Only what an earlier call saved is replaced.
pub fn fetch(url: &str, entry: &Path, settings: &Settings) -> Result<Vec<String>, Error> {
    let loaded = load::load(url, settings)?;
    if !loaded.documents.first().is_some_and(|first| first.is_fetched) {
        return Err(Error::settings(format!("{url} is a file already; give a URL")));
    }
    let warnings: Vec<String> =
        loaded.contract.missing_imports.iter().map(|missing| missing.cause.to_string()).collect();
    deny(&warnings, settings)?;
    snapshot::save(&loaded.documents, entry).map(|()| warnings)
}
