//! The one codec. A generated type states its members in a table, and the logic is here.
//!
//! Public for generated code only, and tied to the generator's version.
//!
//! Reading starts from a type's `Default` and fills it in place. The loops take trait objects, so
//! they are compiled once, however many types a contract has.

mod any_type;
mod attached;
mod attributes;
mod debug;
mod decoder;
mod deviation;
mod document;
mod drift;
mod encoded;
mod encoder;
mod enumeration;
mod list;
mod macros;
mod member;
mod merge;
mod mixed;
mod outline;
mod plan;
mod read_complex;
mod references;
mod rules;
mod seen;
mod simple;
mod spelling;
mod term;
mod union;
mod unknown;
mod value;
mod variants;
mod write_complex;

pub use debug::debug_complex;
pub use decoder::Decoder;
pub(crate) use decoder::read_into;
pub use deviation::{Deviation, DeviationKind, Strictness};
pub use document::{Root, Writing, from_xml, to_xml, write_message};
pub use encoder::{Encoder, Encoding};
pub use enumeration::{Enumeration, Form, enumeration_from_text, enumeration_text, normalized, parse_enumeration};
pub use member::{Complex, Entries, Member, Record, Slot, Want, outline_of, push_entry, set_optional, set_required};
pub use merge::{covers, overlay};
pub use outline::Outline;
pub use read_complex::read_complex;
pub(crate) use read_complex::{header_member, read_header};
pub use rules::{RULES, Rules};
#[cfg(feature = "validate")]
pub(crate) use simple::spelled_to_fit;
pub(crate) use simple::xsd;
pub use simple::{Simple, literal, or_literal, read_simple, write_simple};
pub(crate) use spelling::Number;
pub use spelling::SPELLING_ALPHABET;
#[cfg(feature = "validate")]
pub(crate) use term::{Kind, head, tail};
pub use term::{Namespace, Path, Reach, Term};
pub(crate) use term::{is_same_but_for_case, matches as is_at};
pub use union::{Union, UnionMember, make_of_union, name_of_member, parse_union, print_union, union_is_of};
pub use unknown::{Inside, Unknown};
pub use value::{Lexical, Make, Value, View};
pub use variants::{
    Choice, Subtypes, Variant, find_variant, outline_of_choice, read_choice, read_subtype, view_choice, view_subtype,
    write_choice, write_subtype,
};
pub use write_complex::write_complex;

pub type Done = Result<(), crate::xml::XmlError>;
