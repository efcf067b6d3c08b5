//! yaserde's traits on generated types, and a safe way to use yaserde on your own.
//!
//! `yaserde::de::from_str` trims text before any type sees it, and yaserde logs all that it reads
//! at debug level. [`from_str`] and [`to_string`] do neither.

mod exact;
mod quiet;
#[allow(missing_docs, reason = "for generated code only")]
mod traits;

pub use exact::{from_str, to_string};
#[doc(hidden)]
pub use traits::{Attributes, Namespaces, deserialize, serialize, serialize_attributes};
