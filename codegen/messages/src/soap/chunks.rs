//! An outgoing body as pieces that share the memory of the values in them.

use std::collections::VecDeque;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;

/// A multiple of three, so that pieces of base64 join with no padding between them. Each piece that
/// a connection takes shows that an upload moves.
const PIECE: usize = 3 << 15;
/// Below this, copying into one piece is cheaper than sending several.
const SMALL_MESSAGE: usize = 16 << 10;

#[derive(Clone)]
pub(super) enum Chunk {
    Plain(Bytes),
    /// Encoded a piece at a time, as it is sent.
    Base64(Bytes),
}

/// A body whose length is known before its base64 is made.
#[derive(Clone, Default)]
pub struct Chunks {
    queue: VecDeque<Chunk>,
    remaining: usize,
}

impl Chunks {
    pub(super) fn text(&mut self, text: impl Into<Bytes>) {
        self.push(Chunk::Plain(text.into()));
    }

    pub(super) fn push(&mut self, chunk: Chunk) {
        let length = match &chunk {
            Chunk::Plain(data) => data.len(),
            Chunk::Base64(data) => data.len().div_ceil(3) * 4,
        };
        if length > 0 {
            self.remaining += length;
            self.queue.push_back(chunk);
        }
    }

    pub fn remaining(&self) -> usize {
        self.remaining
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.remaining += other.remaining;
        self.queue.append(&mut other.queue);
    }

    pub fn join(self) -> Bytes {
        let mut body = Vec::with_capacity(self.remaining);
        self.for_each(|chunk| body.extend_from_slice(&chunk));
        body.into()
    }

    pub(super) fn joined_if_small(self) -> Self {
        if self.remaining > SMALL_MESSAGE {
            return self;
        }
        let mut joined = Self::default();
        joined.push(Chunk::Plain(self.join()));
        joined
    }
}

impl Iterator for Chunks {
    type Item = Bytes;

    fn next(&mut self) -> Option<Bytes> {
        let (Chunk::Plain(data) | Chunk::Base64(data)) = self.queue.front_mut()?;
        let (piece, is_last) = (data.split_to(data.len().min(PIECE)), data.is_empty());
        let chunk = match self.queue.front() {
            Some(Chunk::Base64(_)) => STANDARD.encode(piece).into(),
            _ => piece,
        };
        if is_last {
            self.queue.pop_front();
        }
        self.remaining -= chunk.len();
        Some(chunk)
    }
}
