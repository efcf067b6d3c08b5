//! Serves a service trait from `wsdl-codegen generate --server`. `docs/server.md` is the manual.
//!
//! The generated `server` function gives a [`Server`], which is a tower `Service`.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod addressing;
mod endpoint;
mod exchange;
mod intake;
mod message;
mod metadata;
mod rejection;
mod route;
mod running;
mod server;

pub use endpoint::HttpResponse;
pub use http;
pub use message::{Answer, Fault, Request, Response, not_implemented};
#[doc(hidden)]
pub use metadata::Metadata;
pub use rejection::Rejection;
#[doc(hidden)]
pub use route::Routes;
pub use running::Running;
pub use server::Server;
#[cfg(feature = "security")]
pub use wsdl_security::{Requirements, Verifier};
