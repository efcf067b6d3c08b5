//! The writer, and the document that it gives.

mod attribute_set;
mod build_fragment;
pub(crate) mod document;
mod fast_path;
mod output;
mod prefixes;
mod text_element;
pub(super) mod writer;
