//! Why a key is invalid, or a message cannot be secured or trusted.

use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a key is invalid, or a message cannot be secured or trusted. It holds no key and no value, a fault's text aside.
#[derive(Debug)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

pub(crate) fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(otherwise)) }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
