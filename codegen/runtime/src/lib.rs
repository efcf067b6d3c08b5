//! The SOAP 1.1 and 1.2 client that code from `wsdl-codegen` calls.
//!
//! It re-exports `wsdl-messages`: the XSD value types are in [`types`], and [`soap`] reads and writes
//! whole messages without a network.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[doc(hidden)]
pub mod __internal;
#[doc(hidden)]
pub mod __private;
mod authentication;
mod call;
mod client;
mod error;
mod executor;
mod hooks;
mod http_head;
mod released_paths;
mod retry;
mod settings;
mod streaming;
mod timeout;
mod transport;

pub use authentication::credentials::Credentials;
pub use call::attempt_headers::AttemptHeaders;
/// Another name for [`AttemptHeaders`].
pub use call::attempt_headers::AttemptHeaders as Stamp;
pub use call::reply::Reply;
pub use client::builder::ClientBuilder;
pub use client::client_ext::ClientExt;
pub use client::soap_client::Client;
pub use error::{Error, ErrorKind};
#[cfg(feature = "blocking")]
pub use executor::threads::block_on;
pub use hooks::exchange::Exchange;
pub use hooks::interceptor::{IncomingReply, Interceptor, InterceptorError, OutgoingRequest};
pub use http_head::HttpHead;
#[doc(hidden)]
pub use released_paths::*;
pub use reqwest;
pub use retry::classifier::FaultOrigin;
/// Another name for [`FaultOrigin`].
pub use retry::classifier::FaultOrigin as Blame;
pub use retry::policy::RetryPolicy;
pub use settings::http_settings::HttpSettings;
pub use streaming::download::Download;
pub use streaming::upload::Upload;
/// What [`ClientBuilder::runtime`] takes.
pub use tokio::runtime::Handle as RuntimeHandle;
pub use transport::request::RequestBody;
pub use transport::service::HttpService;
pub use wsdl_messages::*;
