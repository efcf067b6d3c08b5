//! The attributes that a writer has given the open start tag, so that none is given twice.

use std::collections::HashSet;
use std::ops::Range;

use super::output::Output;
use crate::xml::syntax::swar::bloom_bit;

/// Up to this many are compared each with each, which beats hashing.
const MAX_SCANNED: usize = 64;

#[derive(Default)]
pub(super) struct AttributeSet {
    /// The [`bloom_bit`] of each.
    bloom_filter: u64,
    first_names: Vec<Range<usize>>,
    later_names: HashSet<Vec<u8>>,
    /// `xmime:contentType`.
    pub(super) content_type: String,
}

impl AttributeSet {
    /// Adds the name that is about to be written at `start`, if the Bloom filter shows that it is new.
    #[inline(always)]
    pub(super) fn add_if_surely_new(&mut self, name: &str, start: usize) -> bool {
        let bit = bloom_bit(name.as_bytes());
        let is_surely_new = self.bloom_filter & bit == 0;
        if is_surely_new {
            self.bloom_filter |= bit;
            self.first_names.push(start..start + name.len());
        }
        is_surely_new
    }

    /// Gives whether the name that has been written at `place` is new.
    pub(super) fn add(&mut self, out: &Output, place: Range<usize>) -> bool {
        let name = out.get(place.clone());
        self.bloom_filter |= bloom_bit(name);
        if self.first_names.iter().any(|earlier| out.get(earlier.clone()) == name) || self.later_names.contains(name) {
            return false;
        }
        match self.first_names.len() {
            ..MAX_SCANNED => self.first_names.push(place),
            _ => _ = self.later_names.insert(name.to_owned()),
        }
        true
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.bloom_filter != 0 {
            if self.first_names.len() >= MAX_SCANNED {
                *self = Self::default();
            }
            self.bloom_filter = 0;
            self.first_names.clear();
            self.content_type.clear();
        }
    }
}
