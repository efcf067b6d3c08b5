//! What every field's type can do, and the views by which the codec walks a value of any type.

use std::fmt::Debug;
use std::ops::Range;

use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::encoder::Encoder;
use crate::codec::model::member_info::MemberInfo;
use crate::codec::model::rules::Rules;
use crate::codec::model::term::{ContentModel, Kind, Path, Term, head};
use crate::codec::model::unknown::Unknown;
use crate::xml::{Fragment, QName, Result};

/// One occurrence of a term.
pub trait Value: Debug {
    /// Fills a placeholder from the pending element, or the current attribute or text.
    fn read(&mut self, decoder: &mut Decoder<'_>, path: Path) -> ReadResult;

    /// Takes the value of `text` if the [fast path](super::simple::Simple::parse_fast) reads it. Gives whether it did.
    #[inline]
    fn set_fast(&mut self, _text: &str) -> bool {
        false
    }

    /// A struct is written by its view. Any other type must have its own way.
    #[inline]
    fn write(&self, encoder: &mut Encoder, path: Path) -> Result<()> {
        match self.view() {
            View::Record(record, unknown) => (record.shape().write)(record, unknown, encoder, path),
            _ => Err(encoder.xml.error("the value's type cannot be written")),
        }
    }

    /// Whether the type has a value for `xsi:nil`, which is then its default.
    fn takes_nil(&self) -> bool {
        false
    }

    /// Whether an element with neither `xsi:type` nor `xsi:nil` is read as this variant.
    fn is_declared_type(&self) -> bool {
        true
    }

    /// For nil: the struct that it stands in place of, whose required attributes it needs too.
    fn replaced_by_nil(&self) -> Option<&'static Shape> {
        None
    }

    fn view(&self) -> View<'_> {
        View::Opaque
    }
}

/// What a value is made of, for code that walks any generated type.
#[derive(Clone, Copy)]
pub enum View<'v> {
    /// `None`, where it stands for nil.
    Nothing,
    Text(&'v dyn Lexical),
    Record(&'v dyn Record, &'v Unknown),
    List(&'v dyn Entries),
    /// A variant of a choice or a subtype, with its own path.
    Variant(&'v dyn Value, Path),
    Raw(&'v Fragment),
    /// Mixed text that is white space at most.
    Blank,
    /// Other mixed text, a wildcard's attribute, or an explicit nil.
    Opaque,
}

pub trait Lexical {
    fn print_text(&self, out: &mut String, encoder: &mut Encoder) -> Result<()>;

    fn variety_of(&self) -> Variety<'_>;
}

/// What a simple value is, where its text does not tell.
pub enum Variety<'v> {
    Atomic,
    /// What an enumeration does not list.
    Unlisted,
    Octets(usize),
    Name(&'v QName),
    List(Vec<&'v dyn Lexical>),
    /// Gives whether the text is a value of a member that passes the test.
    Union(fn(&str, MemberTest<'_>) -> bool),
}

pub type MemberTest<'t> = &'t dyn Fn(&dyn Lexical, &'static Rules) -> bool;

/// A struct with its type erased. An index is below `shape().members`.
pub trait Record {
    fn shape(&self) -> &'static Shape;
    fn member_info(&self, index: usize) -> &'static MemberInfo;
    /// The first of `members` that has this local name, or that has no one name.
    fn candidate(&self, members: Range<usize>, local: &str) -> Option<(usize, &'static MemberInfo)>;
    /// The same for a tag that has not been read, by its `rest` from the local name on.
    fn candidate_for(&self, from: usize, rest: &[u8]) -> Option<(usize, &'static MemberInfo)>;
    fn get(&self, index: usize) -> Slot<'_>;
    fn fill(&mut self, index: usize, operation: SlotOperation) -> Option<&mut dyn Value>;
    /// Whether `Tolerant` would leave the member `None` for the element `xml`, or for its first attribute if the
    /// member is an attribute.
    fn is_invalid_value(&self, member: usize, xml: &str, is_encoded: bool) -> bool;
    /// Writes each occurrence of each member. Most are absent, and here it costs the least to skip one.
    fn write_members(&self, encoder: &mut Encoder) -> Result<()>;
}

/// What the loops need to know of a struct as a whole.
pub struct Shape {
    pub(crate) name: Term,
    pub(crate) members: usize,
    /// How many of the members, from the first, are attributes.
    pub(crate) attributes: usize,
    pub(crate) required: usize,
    pub(crate) any_order: bool,
    /// The kind of the first member after the attributes.
    pub(crate) first_kind: Option<Kind>,
    /// Its last member, at least, travels as a MIME part.
    pub(crate) has_bound_parts: bool,
    pub(crate) content_model: fn() -> ContentModel,
    /// Writes the struct. It is reached from here, so that no generated type needs a `write` of its own.
    pub(crate) write: fn(&dyn Record, &Unknown, &mut Encoder, Path) -> Result<()>,
}

impl Shape {
    /// Whether a child of any name can be one of its members.
    pub(crate) fn has_wildcard(&self) -> bool {
        (self.content_model)().leaves(&|_| false).iter().any(|leaf| head(leaf.path).is_wildcard())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum SlotOperation {
    /// Room for one more occurrence.
    AddValue,
    /// The same for nil, if the field can hold that.
    AddNil,
    /// The latest occurrence taken away.
    RemoveLast,
}

/// A field's occurrences.
#[derive(Clone, Copy)]
pub enum Slot<'v> {
    Absent,
    One(&'v dyn Value),
    Many(&'v dyn Entries),
}

pub trait Entries: std::fmt::Debug {
    fn count(&self) -> usize;
    fn entry(&self, index: usize) -> Option<&dyn Value>;
}

impl<T: Value> Entries for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn entry(&self, index: usize) -> Option<&dyn Value> {
        self.get(index).map(|entry| entry as &dyn Value)
    }
}

impl<'v> Slot<'v> {
    #[inline]
    pub fn optional<T: Value>(field: &'v Option<T>) -> Self {
        field.as_ref().map_or(Self::Absent, |value| Self::One(value))
    }

    pub(crate) fn count(self) -> usize {
        match self {
            Self::Absent => 0,
            Self::One(_) => 1,
            Self::Many(entries) => entries.count(),
        }
    }

    pub(crate) fn entry(self, index: usize) -> Option<&'v dyn Value> {
        match self {
            Self::One(value) if index == 0 => Some(value),
            Self::Many(entries) => entries.entry(index),
            _ => None,
        }
    }
}
