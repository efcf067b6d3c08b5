//! What users hold: the client and its builder.

pub(crate) mod builder;
mod macros;
pub(crate) mod soap_client;
