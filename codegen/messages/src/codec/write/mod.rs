//! From values to XML.

mod array;
pub(super) mod complex;
mod declared;
pub(super) mod list;
pub(super) mod simple;
pub(super) mod variants;
