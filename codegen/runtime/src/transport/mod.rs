//! Sending one HTTP request and receiving its reply. Nothing here decodes SOAP or retries.

pub(crate) mod buffer;
pub(crate) mod compression;
pub(crate) mod response;
#[cfg(any(feature = "rustls", feature = "native-tls"))]
pub(crate) mod tls;
