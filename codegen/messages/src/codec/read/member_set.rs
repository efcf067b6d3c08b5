//! A set of member indexes that allocates only for wide types.

#[derive(Default)]
pub(super) struct MemberSet {
    first: u64,
    rest: Vec<u64>,
}

impl MemberSet {
    /// Gives whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, index: usize) -> bool {
        let word = if index < 64 { &mut self.first } else { self.later_word(index) };
        std::mem::replace(word, *word | bit(index)) & bit(index) == 0
    }

    /// Gives whether it was there.
    pub(super) fn remove(&mut self, index: usize) -> bool {
        let word = if index < 64 { &mut self.first } else { self.later_word(index) };
        std::mem::replace(word, *word & !bit(index)) & bit(index) != 0
    }

    pub(super) fn contains(&self, index: usize) -> bool {
        let word = if index < 64 { Some(&self.first) } else { self.rest.get(index / 64 - 1) };
        word.is_some_and(|word| word & bit(index) != 0)
    }

    #[cold]
    fn later_word(&mut self, index: usize) -> &mut u64 {
        self.rest.resize(self.rest.len().max(index / 64), 0);
        &mut self.rest[index / 64 - 1]
    }
}

#[inline]
fn bit(index: usize) -> u64 {
    1 << (index % 64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_index_has_a_place_of_its_own() {
        let mut seen = MemberSet::default();
        let some = [200, 0, 63, 64, 127, 128];
        assert!(some.iter().all(|&index| seen.insert(index) && !seen.insert(index)));
        assert!((0..300).all(|index| seen.contains(index) == some.contains(&index)));
        assert!((0..300).all(|index| seen.remove(index) == some.contains(&index) && !seen.contains(index)));
    }
}
