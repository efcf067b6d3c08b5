//! XML's white space, which is narrower than Unicode's.

#[inline(always)]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The offset of the first byte from `at` on that is no white space, or else the end.
#[inline(always)]
pub(super) fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| byte <= b' ' && is_space(byte)) {
        at += 1;
    }
    at
}

/// `text` without XML's white space at its ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_some_and(|&byte| byte > b' ');
    if is_bare(text.as_bytes().first()) && is_bare(text.as_bytes().last()) { text } else { trim_each(text) }
}

fn trim_each(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r'])
}
