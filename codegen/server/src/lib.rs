//! Serves a service trait from `wsdl-codegen generate --server`. `docs/server.md` is the manual.
//!
//! The generated `server` function gives a [`Server`], which is a tower `Service`.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod __private;
mod addressing;
mod authenticate;
mod dispatch;
mod endpoint;
mod exchange;
mod http_message;
mod loopback;
mod message;
mod metadata;
mod rejection;
mod released_paths;
mod request_body;
mod route;
mod server;

pub use http;
pub use http_message::HttpResponse;
pub use loopback::Running;
pub use message::{Answer, Fault, Request, Response, not_implemented};
pub use rejection::Rejection;
#[doc(hidden)]
pub use released_paths::*;
pub use server::Server;
#[cfg(feature = "security")]
pub use wsdl_security::{Requirements, Verifier};
