//! A contract in words, for people to read.

mod describe;
mod diff;

pub(crate) use self::describe::{describe, describe_type};
pub(crate) use self::diff::changes;
