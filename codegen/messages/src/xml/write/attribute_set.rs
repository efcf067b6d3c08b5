//! The attributes that a writer has given the open start tag, so that none is given twice.

use std::collections::HashSet;
use std::ops::Range;

use super::output::Output;
use crate::xml::syntax::swar::likeness;

/// Up to this many are compared each with each, which beats hashing.
const FEW: usize = 64;

#[derive(Default)]
pub(super) struct WrittenAttributes {
    /// The [`likeness`] of each.
    likenesses: u64,
    first_names: Vec<Range<usize>>,
    later_names: HashSet<Vec<u8>>,
    /// `xmime:contentType`.
    pub(super) content_type: String,
}

impl WrittenAttributes {
    /// Adds the name that is about to be written at `start`, if it is new at a glance.
    #[inline(always)]
    pub(super) fn add_if_unlike(&mut self, name: &str, start: usize) -> bool {
        let bit = likeness(name.as_bytes());
        let is_unlike = self.likenesses & bit == 0;
        if is_unlike {
            self.likenesses |= bit;
            self.first_names.push(start..start + name.len());
        }
        is_unlike
    }

    /// Gives whether the name that has been written at `place` is new.
    pub(super) fn add(&mut self, out: &Output, place: Range<usize>) -> bool {
        let name = out.get(place.clone());
        self.likenesses |= likeness(name);
        if self.first_names.iter().any(|earlier| out.get(earlier.clone()) == name) || self.later_names.contains(name) {
            return false;
        }
        match self.first_names.len() {
            ..FEW => self.first_names.push(place),
            _ => _ = self.later_names.insert(name.to_owned()),
        }
        true
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.likenesses != 0 {
            if self.first_names.len() >= FEW {
                *self = Self::default();
            }
            self.likenesses = 0;
            self.first_names.clear();
            self.content_type.clear();
        }
    }
}
