//! The traits, implemented for each kind of type from what `read` and `write` offer.

mod attachment;
pub(super) mod complex;
pub(super) mod debug;
pub(super) mod enumeration;

mod raw_xml;
pub(super) mod text;
pub(super) mod union;
mod wrappers;
