//! Raw XML: an element that is copied out of a document, and edits that keep its meaning.

pub(super) mod capture;
mod declarations;
mod default_namespace;
pub(crate) mod fragment;
pub(crate) mod navigate;
pub(crate) mod rename_prefix;
pub(crate) mod splice;
