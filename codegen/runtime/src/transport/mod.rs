//! Sending one HTTP request and receiving its reply. Nothing here decodes SOAP or retries.

pub(crate) mod buffer;
pub(crate) mod compression;
mod relay;
pub(crate) mod request;
pub(crate) mod response;
pub(crate) mod sender;
pub(crate) mod service;
#[cfg(any(feature = "rustls", feature = "native-tls"))]
pub(crate) mod tls;
