//! The lexical rules of XML 1.0, which reading and writing share. Nothing here has a document's state.

pub(crate) mod charset;
pub(super) mod code_units;
pub(super) mod encoding;
pub(super) mod escape;
pub(super) mod markup;
pub(super) mod space;
pub(super) mod swar;
pub(super) mod tokenizer;
pub(super) mod well_formed;
