//! WS-Security for clients from `wsdl-codegen`, as an interceptor, and what a server can require. `docs/connecting.md` is the manual.
//!
//! ```no_run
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
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod envelope;
mod error;
mod hash;
mod keys;
mod names;
mod requirements;
mod security;
mod sign;
mod timestamp;
mod username;
mod verify;

pub use error::Error;
pub use requirements::Requirements;
pub use security::Security;
pub use sign::Signer;
pub use username::UsernameToken;
pub use verify::Verifier;
