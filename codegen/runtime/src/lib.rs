//! The SOAP 1.1 and 1.2 client that code from `wsdl-codegen` calls.
//!
//! It re-exports `wsdl-messages`: the XSD value types are in [`types`], and [`soap`] reads and writes
//! whole messages without a network.
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod async_io;
mod attempt;
mod base64_download;
mod body;
mod buffer;
mod builder;
mod call;
mod client;
mod compression;
mod credentials;
mod deferred_drop;
mod download;
mod driver;
mod echo;
mod error;
mod exchange;
mod fetch;
mod head;
mod http;
mod interceptor;
mod lessons;
mod macros;
mod patience;
mod per_process;
mod reply;
mod retry;
mod session;
mod settings;
mod shared;
mod sink;
mod stamp;
#[cfg(any(feature = "rustls", feature = "native-tls"))]
mod tls;
mod upload;
mod verdict;

pub use builder::ClientBuilder;
pub use client::Client;
pub use credentials::Credentials;
pub use download::Download;
#[cfg(feature = "blocking")]
pub use driver::block_on;
#[doc(hidden)]
pub use driver::{on_driver, sleep};
pub use error::{Error, ErrorKind, write_with_causes};
pub use exchange::Exchange;
pub use head::HttpHead;
pub use interceptor::{IncomingReply, Interceptor, InterceptorError, OutgoingRequest};
pub use reply::Reply;
pub use reqwest;
pub use retry::RetryPolicy;
pub use settings::{HttpSettings, is_loopback};
pub use stamp::Stamp;
pub use upload::Upload;
pub use verdict::Blame;
pub use wsdl_messages::*;
