//! The one codec. A generated type states its members in a table, and the logic is here.
//!
//! Generated code reaches it through `__private`, and the other crates through `__internal`.
//!
//! Each module uses only those before it: `model`, `decoder` and `encoder`, `traits`, `read` and `write`,
//! `impls`, and the entry points in `document`, `any_type` and `merge`.
//!
//! Reading starts from a type's `Placeholder` and fills it in place. The loops take trait objects, so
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

pub(crate) use decoder::read_error::ReadError;
pub use decoder::read_error::ReadResult;
pub use decoder::state::Decoder;
pub(crate) use document::write_values;
pub use document::{Root, RootPath, WriteOptions, from_xml, from_xml_named, to_xml, to_xml_named, write_message};
pub use encoder::{Encoder, Encoding};
pub use impls::complex::{Complex, Member, content_model_of};
pub use impls::debug::debug_complex;
pub use impls::enumeration::{Enumeration, enumeration_from_text, enumeration_text, parse_enumeration};
pub use impls::text::{literal, or_literal};
pub use impls::union::{Union, UnionMember, name_of_member, parse_union, print_union, union_is_of, variety_of_union};
pub use merge::{covers, overlay};
pub(crate) use model::content_model::{
    MatchScope, declares, eq_ignore_case, first_element, matches as matches_pending,
};
pub use model::deviation::{Deviation, DeviationKind, Strictness};
pub(crate) use model::number::Number;
pub(crate) use model::octets::{decode_base64, decode_hex};
#[cfg(feature = "validate")]
pub(crate) use model::pattern::lexical_form_for_patterns;
pub use model::pattern::{PATTERN_ALPHABET, PATTERN_ALPHABET_EXTENSION};
pub use model::rules::RULES;
#[cfg(feature = "validate")]
pub(crate) use model::rules::Rules;
pub(crate) use model::term::xsd;
#[cfg(feature = "validate")]
pub(crate) use model::term::{Kind, head, tail};
pub use model::term::{Namespace, Path, Term};
#[cfg(feature = "validate")]
pub(crate) use model::unknown::Kept;
pub use model::unknown::{Inside, Unknown};
pub use model::white_space::Normalization;
#[cfg(feature = "validate")]
pub(crate) use model::white_space::normalized;
pub use read::complex::read_complex;
pub(crate) use read::complex::{header_member, read_header};
pub(crate) use read::empty_result::check_result;
pub use read::simple::read_simple;
pub(crate) use read::value::read_into;
pub use read::variants::{find_variant, read_choice, read_subtype};
pub use traits::fields::{push_entry, set_optional, set_required};
pub use traits::placeholder::{Placeholder, placeholder};
pub use traits::simple::Simple;
pub use traits::value::{Lexical, Record, Shape, Slot, Value, Variety, View};
pub use traits::variants::{
    Choice, Subtypes, Variant, content_model_of_choice, is_declared_type, view_choice, view_subtype,
};
pub use write::simple::write_simple;
pub use write::variants::{write_choice, write_subtype};
