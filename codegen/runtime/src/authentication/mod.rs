//! HTTP authentication and cookies.

pub(crate) mod credentials;
pub(crate) mod session;
