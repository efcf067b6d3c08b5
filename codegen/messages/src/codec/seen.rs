//! A set of member indexes that allocates only for very wide types.

use std::collections::HashSet;

#[derive(Default)]
pub(super) struct Seen {
    first: u128,
    #[allow(clippy::box_collection, reason = "keeps the stack frame of each nesting level small")]
    rest: Option<Box<HashSet<usize>>>,
}

impl Seen {
    /// Gives whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, index: usize) -> bool {
        if index >= 128 {
            return self.rest.get_or_insert_default().insert(index);
        }
        let before = self.first;
        self.first |= 1 << index;
        self.first != before
    }

    /// Gives whether it was there.
    pub(super) fn remove(&mut self, index: usize) -> bool {
        let was_there = self.contains(index);
        match &mut self.rest {
            _ if index < 128 => self.first &= !(1 << index),
            Some(rest) => _ = rest.remove(&index),
            None => {}
        }
        was_there
    }

    pub(super) fn contains(&self, index: usize) -> bool {
        if index < 128 {
            return self.first & (1 << index) != 0;
        }
        self.rest.as_ref().is_some_and(|rest| rest.contains(&index))
    }
}
