//! The table in which a struct states its members.

use std::ops::Range;

use crate::codec::encoder::Encoder;
use crate::codec::model::member_info::{Occurs, Particle};
use crate::codec::model::term::{Kind, Outline, Path, Term, head};
use crate::codec::traits::value::{Record, Shape, Slot, Value, Want};
use crate::codec::write::complex::write_complex;
use crate::codec::write::list::write_each;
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

impl Shape {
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
            write: write_complex,
        }
    }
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
