//! `HttpSettings`: how to connect and authenticate.

mod fetch;
pub(crate) mod http_settings;
