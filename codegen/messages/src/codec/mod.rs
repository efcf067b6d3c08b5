//! The one codec. A generated type states its members in a table, and the logic is here.
//!
//! Public for generated code only, and tied to the generator's version.
//!
//! Reading starts from a type's `Default` and fills it in place. The loops take trait objects, so
//! they are compiled once, however many types a contract has.

mod any_type;
mod decoder;
mod document;
mod encoder;
mod impls;
mod merge;
mod model;
mod read;
mod traits;
mod write;

pub use decoder::state::Decoder;
pub use document::{Root, Writing, from_xml, to_xml, write_message};
pub use encoder::{Encoder, Encoding};
pub use impls::complex::{Complex, Member, outline_of};
pub use impls::debug::debug_complex;
pub use impls::enumeration::{Enumeration, enumeration_from_text, enumeration_text, parse_enumeration};
pub use impls::text::{literal, or_literal};
pub use impls::union::{Union, UnionMember, make_of_union, name_of_member, parse_union, print_union, union_is_of};
pub use merge::{covers, overlay};
pub(crate) use model::content_model::{Reach, is_same_but_for_case, matches as is_at};
pub use model::deviation::{Deviation, DeviationKind, Strictness};
pub(crate) use model::number::Number;
pub use model::pattern::SPELLING_ALPHABET;
#[cfg(feature = "validate")]
pub(crate) use model::pattern::spelled_to_fit;
pub use model::rules::{RULES, Rules};
pub(crate) use model::term::xsd;
#[cfg(feature = "validate")]
pub(crate) use model::term::{Kind, head, tail};
pub use model::term::{Namespace, Path, Term};
pub use model::unknown::{Inside, Unknown};
pub use model::white_space::{Form, normalized};
pub use read::complex::read_complex;
pub(crate) use read::complex::{header_member, read_header};
pub use read::simple::read_simple;
pub(crate) use read::value::read_into;
pub use read::variants::{find_variant, read_choice, read_subtype};
pub use traits::fields::{push_entry, set_optional, set_required};
pub use traits::simple::Simple;
pub use traits::value::{Lexical, Make, Record, Slot, Value, View};
pub use traits::variants::{Choice, Subtypes, Variant, outline_of_choice, view_choice, view_subtype};
pub use write::simple::write_simple;
pub use write::variants::{write_choice, write_subtype};

pub type Done = Result<(), crate::xml::XmlError>;
