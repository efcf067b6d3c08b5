//! Raw XML: an element that is copied out of a document, and edits that keep its meaning.

pub(super) mod capture;
pub(crate) mod fragment;
pub(crate) mod navigate;
pub(crate) mod rename_prefix;
pub(crate) mod splice;
