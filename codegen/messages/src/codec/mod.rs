//! The one codec. A generated type states its members in a table, and the logic is here.
//!
//! Public for generated code only, and tied to the generator's version.
//!
//! Reading starts from a type's `Default` and fills it in place. The loops take trait objects, so
//! they are compiled once, however many types a contract has.

mod debug;
mod decoder;
mod document;
mod encoder;
mod list;
mod macros;
mod member;
mod merge;
mod read_complex;
mod simple;
mod term;
mod unknown;
mod value;
mod variants;
mod write_complex;

pub use debug::debug_complex;
pub use decoder::Decoder;
pub(crate) use decoder::read_into;
pub(crate) use document::write_document;
pub use document::{Root, from_xml, to_xml, write_request_body};
pub use encoder::Encoder;
pub use member::{Complex, Entries, Member, Record, Slot, push_entry, set_optional, set_required};
pub use merge::{covers, overlay};
pub(crate) use read_complex::read_header;
pub use read_complex::{matches_complex, read_complex};
pub use simple::{
    Enumeration, Simple, Union, UnionMember, enumeration_from_text, enumeration_text, literal, or_literal,
    parse_enumeration, parse_union, print_union, read_simple, write_simple,
};
pub(crate) use term::matches as is_at;
pub use term::{Namespace, Path, Reach, Term};
pub use unknown::Unknown;
pub use value::{Value, View};
pub use variants::{
    Choice, Subtypes, Variant, matches_choice, read_choice, read_subtype, view_choice, view_subtype, write_choice,
    write_subtype,
};
pub use write_complex::write_complex;

pub type Done = Result<(), crate::xml::XmlError>;
