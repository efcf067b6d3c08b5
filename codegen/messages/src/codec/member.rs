//! The table in which a struct states its members.

use std::ops::Range;

use super::encoder::Encoder;
use super::outline::{Outline, Part};
use super::term::{Kind, Path, Term, head};
use super::value::Value;
use crate::xml::{Result, is_same, is_tag_of};

/// A struct: a complex type, or a sequence inside one.
pub trait Complex: Default + 'static {
    /// The type's name, or for an anonymous type its element's.
    const NAME: Term;
    /// Attributes first, then the content in wire order.
    const MEMBERS: &'static [Member<Self>];
    /// `xs:all`.
    const ANY_ORDER: bool = false;
}

pub struct Member<T> {
    particle: Particle,
    get: for<'v> fn(&'v T) -> Slot<'v>,
    fill: Fill<T>,
}

/// Changes a field as is wanted, and gives the occurrence to read into, if there is one.
type Fill<T> = for<'v> fn(&'v mut T, Want) -> Option<&'v mut dyn Value>;

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    /// Room for one more occurrence.
    Value,
    /// The same for nil, if the field can hold that.
    Nil,
    /// The latest occurrence taken away.
    Undo,
}

/// What is known of a member without its struct's type.
pub struct Particle {
    pub(crate) field: &'static str,
    /// The local name, if it has just one. A search by name then follows no pointer.
    name: &'static str,
    pub(crate) occurs: Occurs,
    /// Whether a group that has this member can start with a later one.
    pub(crate) may_be_absent: bool,
    pub(crate) path: Path,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occurs {
    Once,
    Optional,
    Repeated,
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

impl<T> Member<T> {
    pub const fn required(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { particle: Particle::new(field, Occurs::Once, path), get, fill }
    }

    pub const fn optional(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { particle: Particle::new(field, Occurs::Optional, path), get, fill }
    }

    pub const fn repeated(field: &'static str, path: Path, get: fn(&T) -> Slot<'_>, fill: Fill<T>) -> Self {
        Self { particle: Particle::new(field, Occurs::Repeated, path), get, fill }
    }

    pub const fn at_least_once(mut self) -> Self {
        self.particle.may_be_absent = false;
        self
    }
}

// These are kept out of line, so that a new value is not on the stack during recursion.

#[inline(never)]
pub fn set_required<T: Value + Default>(field: &mut T, want: Want) -> Option<&mut dyn Value> {
    if want == Want::Undo {
        *field = T::default();
    }
    has_place::<T>(want).then_some(field)
}

#[inline]
fn has_place<T: Value + Default>(want: Want) -> bool {
    want == Want::Value || (want == Want::Nil && T::default().takes_nil())
}

#[inline(never)]
pub fn set_optional<T: Value + Default>(field: &mut Option<T>, want: Want) -> Option<&mut dyn Value> {
    if !has_place::<T>(want) {
        field.take_if(|_| want == Want::Undo);
        return None;
    }
    Some(field.insert(T::default()))
}

#[inline(never)]
pub fn push_entry<T: Value + Default>(field: &mut Vec<T>, want: Want) -> Option<&mut dyn Value> {
    if !has_place::<T>(want) {
        field.truncate(field.len().saturating_sub(usize::from(want == Want::Undo)));
        return None;
    }
    // Most lists have one entry, and Vec would make room for four.
    if field.capacity() == 0 {
        field.reserve_exact(1);
    }
    field.resize_with(field.len() + 1, T::default);
    field.last_mut().map(|entry| entry as &mut dyn Value)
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
    pub(crate) outline: fn() -> Outline,
}

impl Shape {
    pub(crate) fn has_members(&self) -> bool {
        self.members > 0
    }

    const fn of<T: Complex>() -> Self {
        let (mut attributes, mut required, mut index) = (0, 0, 0);
        while index < T::MEMBERS.len() {
            let particle = &T::MEMBERS[index].particle;
            attributes += head(particle.path).is_attribute() as usize;
            required += !particle.may_be_absent as usize;
            index += 1;
        }
        let has_bound_parts = index > 0 && matches!(head(T::MEMBERS[index - 1].particle.path).kind, Kind::Attachment);
        let first_kind = if attributes < index { Some(head(T::MEMBERS[attributes].particle.path).kind) } else { None };
        Self {
            has_bound_parts,
            first_kind,
            name: T::NAME,
            members: index,
            attributes,
            required,
            any_order: T::ANY_ORDER,
            outline: outline_of::<T>,
        }
    }
}

/// A struct with its type erased. An index is below `shape().members`.
pub trait Record {
    fn shape(&self) -> &'static Shape;
    fn particle(&self, index: usize) -> &'static Particle;
    /// The first of `members` that has this local name, or that has no one name.
    fn candidate(&self, members: Range<usize>, local: &str) -> Option<(usize, &'static Particle)>;
    /// The same for a tag that has not been read, by its `rest` from the local name on.
    fn candidate_for(&self, from: usize, rest: &[u8]) -> Option<(usize, &'static Particle)>;
    fn get(&self, index: usize) -> Slot<'_>;
    fn fill(&mut self, index: usize, want: Want) -> Option<&mut dyn Value>;
    /// Writes each occurrence of each member. Most are absent, and here a look at one costs the least.
    fn write_members(&self, encoder: &mut Encoder) -> Result<()>;
}

impl<T: Complex> Record for T {
    fn shape(&self) -> &'static Shape {
        const { &Shape::of::<T>() }
    }

    fn particle(&self, index: usize) -> &'static Particle {
        &T::MEMBERS[index].particle
    }

    fn candidate(&self, members: Range<usize>, local: &str) -> Option<(usize, &'static Particle)> {
        first_named(T::MEMBERS, members, |name| is_same(name, local))
    }

    fn candidate_for(&self, from: usize, rest: &[u8]) -> Option<(usize, &'static Particle)> {
        first_named(T::MEMBERS, from..T::MEMBERS.len(), |name| is_tag_of(rest, name))
    }

    fn get(&self, index: usize) -> Slot<'_> {
        (T::MEMBERS[index].get)(self)
    }

    fn fill(&mut self, index: usize, want: Want) -> Option<&mut dyn Value> {
        (T::MEMBERS[index].fill)(self, want)
    }

    fn write_members(&self, encoder: &mut Encoder) -> Result<()> {
        for member in T::MEMBERS {
            match (member.get)(self) {
                Slot::Absent => {}
                Slot::One(value) => value.write(encoder, member.particle.path)?,
                Slot::Many(entries) => write_each(entries, encoder, member.particle.path)?,
            }
        }
        Ok(())
    }
}

pub(super) fn write_each(entries: &dyn Entries, encoder: &mut Encoder, path: Path) -> Result<()> {
    let (start, mut written) = (encoder.xml.length(), 0);
    while let Some(value) = entries.entry(written) {
        value.write(encoder, path)?;
        written += 1;
        encoder.foresee(start, written, || entries.count());
    }
    Ok(())
}

#[inline(always)]
fn first_named<T>(
    all: &'static [Member<T>],
    among: Range<usize>,
    is_name: impl Fn(&str) -> bool,
) -> Option<(usize, &'static Particle)> {
    let mut index = among.start;
    while index < among.end {
        let particle = &all.get(index)?.particle;
        if particle.name.is_empty() || is_name(particle.name) {
            return Some((index, particle));
        }
        index += 1;
    }
    None
}

pub fn outline_of<T: Complex>() -> Outline {
    Outline { count: T::MEMBERS.len(), is_choice: false, part: |index| T::MEMBERS[index].particle.part() }
}

impl Particle {
    const fn new(field: &'static str, occurs: Occurs, path: Path) -> Self {
        let term = head(path);
        let name = if matches!(term.kind, Kind::Element | Kind::Attribute) { term.local } else { "" };
        Self { field, name, occurs, may_be_absent: !matches!(occurs, Occurs::Once), path }
    }

    fn part(&self) -> Part {
        Part { path: self.path, may_be_absent: self.may_be_absent, repeats: self.occurs == Occurs::Repeated }
    }
}
