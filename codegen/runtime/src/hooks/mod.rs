//! The user's views of each attempt: interceptors, and the record of an exchange.

pub(crate) mod exchange;
pub(crate) mod interceptor;
