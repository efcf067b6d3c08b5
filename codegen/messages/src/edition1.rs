//! The types of code that was generated with no edition.

use crate::codec;

/// A generated type with a `Default`: any that was generated with no edition.
///
/// Code that is generic over the types of edition 2 takes [`edition2::Root`](codec::Root), which each of these is too.
pub trait Root: codec::Root + Default {}

impl<T: codec::Root + Default> Root for T {}
