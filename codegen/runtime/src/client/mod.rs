//! What users hold: the client and its builder.

pub(crate) mod builder;
pub(crate) mod client_ext;
mod endpoint;
pub(crate) mod soap_client;
