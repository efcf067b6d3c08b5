//! yaserde's traits on generated types, and a safe way to use yaserde on your own.
//!
//! `yaserde::de::from_str` trims text, reads a value that an enum lacks as its default, can loop for
//! ever, and logs all that it reads. [`from_str_checked`] writes what it has read and compares that
//! with its input, so use it for any type that can be written. [`from_str`] is for the others.

mod compare;
mod log_guard;
mod probe;
mod read;
mod run;
#[allow(missing_docs, reason = "for generated code only")]
pub(crate) mod traits;
mod tree;
mod write;

pub use read::{from_str, from_str_checked};
pub use write::to_string;
