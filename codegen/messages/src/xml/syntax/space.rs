//! XML's white space (XML 1.0, section 2.3), which is narrower than Unicode's.

use super::swar::find;

#[inline(always)]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The offset of the first byte from `at` on that is no white space, or else the end.
#[inline(always)]
pub(crate) fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&byte) = bytes.get(at).filter(|byte| **byte <= b' ') {
        match byte {
            // Indentation is a long run of these.
            b' ' => at = find(bytes, at, |word| word.is_not(b' ')),
            b'\n' | b'\t' | b'\r' => at += 1,
            _ => break,
        }
    }
    at
}

/// `text` without XML's white space at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_some_and(|&byte| byte > b' ');
    if is_bare(text.as_bytes().first()) && is_bare(text.as_bytes().last()) { text } else { trim_slow(text) }
}

fn trim_slow(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r'])
}
