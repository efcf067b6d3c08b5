//! One call, from its request to its decoded reply.

pub(crate) mod attempt;
pub(crate) mod attempt_headers;
mod attempt_loop;
pub(crate) mod config;
pub(crate) mod correlation_id;
mod http_reply;
mod mtom_probe;
pub(crate) mod reply;
pub(crate) mod server_capabilities;
