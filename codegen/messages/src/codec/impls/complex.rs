//! Structs: the table in which one states its members, and the [`Record`] that the table gives.

use std::ops::Range;

use crate::codec::encoder::Encoder;
use crate::codec::model::member_info::{MemberInfo, Occurs};
use crate::codec::model::term::{ContentModel, Kind, Path, Term, head};
use crate::codec::read::invalid_value::is_invalid_value;
use crate::codec::traits::placeholder::Placeholder;
use crate::codec::traits::value::{Record, Shape, Slot, SlotOperation, Value};
use crate::codec::write::complex::write_complex;
use crate::codec::write::list::write_each;
use crate::xml::{Result, bytes_eq, is_tag_of};

/// A struct: a complex type, or a sequence inside one.
pub trait Complex: Placeholder + 'static {
    /// The type's name, or for an anonymous type its element's.
    const NAME: Term;
    /// Attributes first, then the content in wire order.
    const MEMBERS: &'static [Member<Self>];
    /// `xs:all`.
    const ANY_ORDER: bool = false;
}

pub struct Member<T> {
    info: MemberInfo,
    get: for<'v> fn(&'v T) -> Slot<'v>,
    fill: Fill<T>,
}

/// Applies the operation to a field, and gives the occurrence to read into, if there is one.
type Fill<T> = for<'v> fn(&'v mut T, SlotOperation) -> Option<&'v mut dyn Value>;

impl<T> Member<T> {
    pub const fn required(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { info: MemberInfo::new(field, Occurs::Once, path), get, fill }
    }

    pub const fn optional(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { info: MemberInfo::new(field, Occurs::Optional, path), get, fill }
    }

    pub const fn repeated(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { info: MemberInfo::new(field, Occurs::Repeated, path), get, fill }
    }

    pub const fn at_least_once(mut self) -> Self {
        self.info.may_be_absent = false;
        self
    }
}

// These are kept out of line, so that a new value is not on the stack during recursion.

impl Shape {
    const fn of<T: Complex>() -> Self {
        let mut attributes = 0;
        let mut required = 0;
        let mut index = 0;
        while index < T::MEMBERS.len() {
            let info = &T::MEMBERS[index].info;
            attributes += head(info.path).is_attribute() as usize;
            required += !info.may_be_absent as usize;
            index += 1;
        }
        let has_bound_parts = index > 0 && matches!(head(T::MEMBERS[index - 1].info.path).kind, Kind::Attachment);
        let first_kind = if attributes < index { Some(head(T::MEMBERS[attributes].info.path).kind) } else { None };
        Self {
            has_bound_parts,
            first_kind,
            name: T::NAME,
            members: index,
            attributes,
            required,
            any_order: T::ANY_ORDER,
            content_model: content_model_of::<T>,
            write: write_complex,
        }
    }
}

impl<T: Complex> Record for T {
    fn shape(&self) -> &'static Shape {
        const { &Shape::of::<T>() }
    }

    fn member_info(&self, index: usize) -> &'static MemberInfo {
        &T::MEMBERS[index].info
    }

    fn candidate(&self, members: Range<usize>, local: &str) -> Option<(usize, &'static MemberInfo)> {
        first_named(T::MEMBERS, members, |name| bytes_eq(name, local))
    }

    fn candidate_for(&self, from: usize, rest: &[u8]) -> Option<(usize, &'static MemberInfo)> {
        first_named(T::MEMBERS, from..T::MEMBERS.len(), |name| is_tag_of(rest, name))
    }

    fn get(&self, index: usize) -> Slot<'_> {
        (T::MEMBERS[index].get)(self)
    }

    fn fill(&mut self, index: usize, operation: SlotOperation) -> Option<&mut dyn Value> {
        (T::MEMBERS[index].fill)(self, operation)
    }

    fn is_invalid_value(&self, member: usize, xml: &str, is_encoded: bool) -> bool {
        is_invalid_value(&mut T::placeholder(), member, xml, is_encoded)
    }

    fn write_members(&self, encoder: &mut Encoder) -> Result<()> {
        for member in T::MEMBERS {
            match (member.get)(self) {
                Slot::Absent => {}
                Slot::One(value) => value.write(encoder, member.info.path)?,
                Slot::Many(entries) => write_each(entries, encoder, member.info.path)?,
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn first_named<T>(
    all: &'static [Member<T>],
    among: Range<usize>,
    is_name: impl Fn(&str) -> bool,
) -> Option<(usize, &'static MemberInfo)> {
    let mut index = among.start;
    while index < among.end {
        let info = &all.get(index)?.info;
        if info.name.is_empty() || is_name(info.name) {
            return Some((index, info));
        }
        index += 1;
    }
    None
}

pub fn content_model_of<T: Complex>() -> ContentModel {
    ContentModel { count: T::MEMBERS.len(), is_choice: false, particle: |index| T::MEMBERS[index].info.particle() }
}
