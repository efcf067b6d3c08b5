//! Raw XML: an element that is copied out of a document, and edits that keep its meaning.

pub(super) mod capture;
pub(super) mod fragment;
pub(super) mod rename_prefix;
