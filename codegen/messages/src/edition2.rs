//! The bounds for code that is generic over generated types or operations of any edition.
//!
//! The traits of these names at the crate's root also promise a `Default`, which a type of edition 2 may lack.

pub use crate::codec::Root;
pub use crate::soap::operation::Operation;
