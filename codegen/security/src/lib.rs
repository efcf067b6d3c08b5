//! WS-Security for clients from `wsdl-codegen`, as an interceptor, and what a server can require. `docs/connecting.md` is the manual.
//!
//! ```no_run
//! # #[cfg(not(feature = "interceptor"))] fn main() {}
//! # #[cfg(feature = "interceptor")]
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! use wsdl_security::{Security, Signer, UsernameToken, Verifier};
//!
//! let security = Security::new()
//!     .username_token(UsernameToken::digest("maija", std::env::var("SHOP_PASSWORD")?))
//!     .sign(Signer::from_pem(&std::fs::read("client.pem")?)?)
//!     .verify(Verifier::from_pem(&std::fs::read("service.pem")?)?);
//! # Ok(()) }
//! ```
//!
//! Give that to the builder's `interceptor`, after any other. There is no encryption and no WS-Trust.
//!
//! `Security` needs the default feature `interceptor`. All else depends on `wsdl-messages` alone.
#![warn(missing_docs)]
#![cfg_attr(not(feature = "interceptor"), allow(dead_code, reason = "only the interceptor secures a message"))]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod __internal;
mod algorithm;
mod envelope;
mod error;
mod header;
#[cfg(feature = "interceptor")]
mod interceptor;
mod keys;
mod replay;
mod requirements;
mod sign;
mod timestamp;
mod uris;
mod username_token;
mod verify;

pub use error::Error;
#[cfg(feature = "interceptor")]
pub use interceptor::Security;
pub use requirements::Requirements;
pub use sign::Signer;
pub use username_token::UsernameToken;
pub use verify::Verifier;
