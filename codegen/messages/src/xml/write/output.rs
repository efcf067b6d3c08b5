//! A writer's bytes.
//!
//! A tag is several pieces of a few bytes each. Appending them to a `Vec` costs a check and a call for each,
//! so the end is kept zeroed ahead, and a [`WriteCursor`] fills a whole tag in after one check.

use std::ops::Range;

/// The most that one [`WriteCursor`] can write.
pub(super) const MAX_UNCHECKED_WRITE: usize = u8::MAX as usize;
/// The most that it copies with no call, and so how far it may reach past its own end.
const MAX_INLINE_COPY: usize = 32;
/// How far ahead is zeroed, once the output is that long. It stays in the fastest cache.
const ZEROED_AHEAD: usize = 4096;

#[derive(Default)]
pub(super) struct Output {
    bytes: Vec<u8>,
    length: usize,
}

pub(super) struct WriteCursor<'o> {
    room: &'o mut [u8; MAX_UNCHECKED_WRITE + MAX_INLINE_COPY],
    /// As a byte, it cannot be outside `room`, and no write needs a check.
    at: u8,
    length: &'o mut usize,
}

impl Output {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(super) fn get(&self, range: Range<usize>) -> &[u8] {
        &self.bytes[range]
    }

    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.length);
        self.bytes
    }

    /// If there is no memory for it, that is found out when it comes.
    pub(super) fn reserve(&mut self, more: usize) {
        let _ = self.bytes.try_reserve(more);
    }

    pub(super) fn push(&mut self, text: &str) {
        match self.bytes.get_mut(self.length..self.length + text.len()) {
            Some(room) => room.copy_from_slice(text.as_bytes()),
            None => {
                self.bytes.truncate(self.length);
                self.bytes.extend_from_slice(text.as_bytes());
            }
        }
        self.length += text.len();
    }

    pub(super) fn push_all<const N: usize>(&mut self, pieces: [&str; N]) {
        pieces.into_iter().for_each(|piece| self.push(piece));
    }

    /// Appends the end tag of the name that has been written there.
    #[inline(always)]
    pub(super) fn push_end_tag(&mut self, name: Range<usize>) {
        if name.len() <= MAX_INLINE_COPY
            && let Some(&padded) = self.bytes[name.start..].first_chunk::<MAX_INLINE_COPY>()
            && let Some(mut cursor) = self.cursor()
        {
            cursor.literal(b"</");
            cursor.padded(&padded, name.len() as u8);
            return cursor.literal(b">");
        }
        self.push_end_tag_slow(name);
    }

    #[inline(never)]
    pub(super) fn push_end_tag_slow(&mut self, name: Range<usize>) {
        self.push("</");
        self.make_room(name.len());
        self.bytes.copy_within(name.clone(), self.length);
        self.length += name.len();
        self.push(">");
    }

    /// The cursor must keep within [`MAX_UNCHECKED_WRITE`] bytes.
    #[inline(always)]
    pub(super) fn cursor(&mut self) -> Option<WriteCursor<'_>> {
        self.make_room(MAX_UNCHECKED_WRITE + MAX_INLINE_COPY);
        Some(WriteCursor { room: self.bytes[self.length..].first_chunk_mut()?, at: 0, length: &mut self.length })
    }

    #[inline(always)]
    pub(super) fn push_byte(&mut self, byte: u8) {
        self.make_room(1);
        self.bytes[self.length] = byte;
        self.length += 1;
    }

    #[inline(always)]
    fn make_room(&mut self, bytes: usize) {
        if self.bytes.len() - self.length < bytes {
            self.grow(bytes);
        }
    }

    #[cold]
    fn grow(&mut self, bytes: usize) {
        self.bytes.resize(self.length + bytes + self.length.clamp(ZEROED_AHEAD / 8, ZEROED_AHEAD), 0);
    }
}

impl Drop for WriteCursor<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.length += usize::from(self.at);
    }
}

impl WriteCursor<'_> {
    #[inline(always)]
    pub(super) fn literal<const N: usize>(&mut self, literal: &[u8; N]) {
        self.padded(literal, N as u8);
    }

    /// Writes the first `length` bytes of `piece`.
    #[inline(always)]
    pub(super) fn padded<const N: usize>(&mut self, piece: &[u8; N], length: u8) {
        self.room[usize::from(self.at)..][..N].copy_from_slice(piece);
        self.at += length;
    }

    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) {
        #[inline(always)]
        fn copy_ends<const N: usize>(room: &mut [u8], text: &[u8]) {
            room[..N].copy_from_slice(&text[..N]);
            room[text.len() - N..text.len()].copy_from_slice(&text[text.len() - N..]);
        }
        let room = &mut self.room[usize::from(self.at)..];
        let text = text.as_bytes();
        match text.len() {
            8..=16 => copy_ends::<8>(room, text),
            4..8 => copy_ends::<4>(room, text),
            17..=MAX_INLINE_COPY => copy_ends::<16>(room, text),
            2..4 => copy_ends::<2>(room, text),
            1 => room[0] = text[0],
            length => room[..length].copy_from_slice(text),
        }
        self.at += text.len() as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_gives_the_bytes_of_a_plain_string() {
        let letters: String = ('!'..='~').cycle().take(5000).collect();
        let mut output = Output::default();
        let mut expected = String::new();
        for length in (0..MAX_UNCHECKED_WRITE - 2).chain([0, 1, 200]) {
            let text = &letters[length..2 * length];
            let start = output.len();
            let mut cursor = output.cursor().unwrap();
            cursor.literal(b"<");
            cursor.text(text);
            cursor.padded(b"a:??", 2);
            drop(cursor);
            output.push_end_tag(start + 1..start + 1 + length);
            output.push(&letters[..length % 7 * 800]);
            expected.extend(["<", text, "a:</", text, ">", &letters[..length % 7 * 800]]);
        }
        assert!(output.into_bytes() == expected.as_bytes());
    }
}
