//! Searching and comparing short runs of bytes with SWAR (SIMD within a register).
//!
//! Names and values are a dozen bytes or two. At that length a call to `memchr` or `memcmp` costs
//! more than the work, so these take eight bytes at a time in a `u64`, and are inlined.

/// Eight bytes, the first one lowest.
///
/// Each test sets the high bit of the first byte that passes, and of no byte before that.
#[derive(Clone, Copy)]
pub(crate) struct Word(u64);

const ONES: u64 = u64::MAX / 255;
const HIGH_BITS: u64 = ONES << 7;

impl Word {
    #[inline(always)]
    pub(crate) fn is(self, byte: u8) -> u64 {
        Self(self.0 ^ (ONES * byte as u64)).is_below(1)
    }

    /// `byte` is ASCII.
    #[inline(always)]
    pub(crate) fn is_below(self, byte: u8) -> u64 {
        self.0.wrapping_sub(ONES * byte as u64) & !self.0 & HIGH_BITS
    }

    /// This one sets any bit.
    #[inline(always)]
    pub(crate) fn is_not(self, byte: u8) -> u64 {
        self.0 ^ (ONES * byte as u64)
    }
}

/// The offset of the first byte from `at` on that passes `test`, or else the length of `bytes`.
#[inline(always)]
pub(crate) fn find(bytes: &[u8], at: usize, test: impl Fn(Word) -> u64) -> usize {
    let mut rest = bytes.get(at..).unwrap_or_default();
    while let Some((word, after)) = rest.split_first_chunk() {
        match test(Word(u64::from_le_bytes(*word))) {
            0 => rest = after,
            marks => return bytes.len() - rest.len() + marks.trailing_zeros() as usize / 8,
        }
    }
    bytes.len() - rest.len() + rest.len().min(test(padded(rest)).trailing_zeros() as usize / 8)
}

#[cold]
fn padded(tail: &[u8]) -> Word {
    Word(tail.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)))
}

/// Whether `table` holds of any byte.
#[inline(always)]
pub(crate) fn has_any(bytes: &[u8], table: &[bool; 256]) -> bool {
    #[inline(always)]
    fn in_four([a, b, c, d]: [u8; 4], table: &[bool; 256]) -> bool {
        table[a as usize] | table[b as usize] | table[c as usize] | table[d as usize]
    }
    let (mut found, mut rest) = match *bytes {
        [] => return false,
        [.., a, b, c, d] => (in_four([a, b, c, d], table), bytes),
        [first, ..] => return in_four([first, first, bytes[bytes.len() / 2], bytes[bytes.len() - 1]], table),
    };
    while let [a, b, c, d, _, ..] = *rest {
        found |= in_four([a, b, c, d], table);
        rest = &rest[4..];
    }
    found
}

/// The first and the last `N` bytes, which overlap if there are fewer than twice that.
#[inline(always)]
fn ends<const N: usize>(bytes: &[u8]) -> Option<([u8; N], [u8; N])> {
    Some((*bytes.first_chunk()?, *bytes.last_chunk()?))
}

#[inline(always)]
pub(crate) fn bytes_eq(one: impl AsRef<[u8]>, other: impl AsRef<[u8]>) -> bool {
    let one = one.as_ref();
    let other = other.as_ref();
    one.len() == other.len()
        && match one.len() {
            0 => true,
            1..4 => one[0] == other[0] && ends::<2>(one) == ends(other),
            4..8 => ends::<4>(one) == ends(other),
            8..16 => ends::<8>(one) == ends(other),
            16..=32 => ends::<16>(one) == ends(other),
            _ => one == other,
        }
}

/// The bit of a name in a Bloom filter of 64 bits. Names with different bits differ.
#[inline(always)]
pub(crate) fn bloom_bit(name: &[u8]) -> u64 {
    let ends =
        name.first().zip(name.last()).map_or(0, |(&first, &last)| 5 * usize::from(first) + 3 * usize::from(last));
    1 << ((name.len() + ends) % 64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_odd_byte_is_seen_at_every_length_and_place() {
        let table = std::array::from_fn(|byte| byte == usize::from(b'<'));
        for length in 0..70 {
            let plain = vec![b'a'; length];
            assert!(bytes_eq(&plain, &plain) && !bytes_eq(&plain, vec![b'a'; length + 1]) && !has_any(&plain, &table));
            for place in 0..length {
                let mut odd = plain.clone();
                odd[place] = b'<';
                assert!(!bytes_eq(&plain, &odd) && has_any(&odd, &table), "{length} {place}");
                for at in 0..=length + 1 {
                    assert_eq!(find(&odd, at, |word| word.is(b'<')), if at <= place { place } else { length });
                }
            }
        }
    }

    #[test]
    fn no_byte_makes_its_neighbour_pass_or_fail() {
        for pair in (0..=u16::MAX).map(u16::to_le_bytes) {
            let expected = |test: fn(u8) -> bool| pair.into_iter().position(test).unwrap_or(2);
            assert_eq!(find(&pair, 0, |it| it.is(b'<') | it.is_below(b' ')), expected(|it| it == b'<' || it < b' '));
            assert_eq!(find(&pair, 0, |it| it.is_not(b' ')), expected(|it| it != b' '));
        }
    }
}
