//! An outgoing body as pieces that share the memory of the values in them.

use std::collections::VecDeque;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;

use crate::xml::{Blob, Streamed};

/// A multiple of three, so that pieces of base64 join with no padding between them. Each piece that
/// a connection takes shows that an upload moves.
const PIECE: usize = 3 << 15;
/// Below this, copying into one piece is cheaper than sending several.
const SMALL_MESSAGE: usize = 16 << 10;

#[derive(Clone)]
pub(super) enum Chunk {
    Plain(Blob),
    /// Encoded a piece at a time, as it is sent.
    Base64(Blob),
}

/// What comes next in a body.
pub enum Piece {
    Bytes(Bytes),
    /// All of it, for the client to read.
    Streamed {
        content: Streamed,
        is_base64: bool,
    },
}

impl Chunk {
    fn length(&self) -> usize {
        match self {
            Self::Plain(data) => data.length(),
            Self::Base64(data) => data.length().div_ceil(3) * 4,
        }
    }

    fn is_streamed(&self) -> bool {
        matches!(self, Self::Plain(data) | Self::Base64(data) if data.streamed.is_some())
    }
}

/// A body whose length is known before its base64 is made.
#[derive(Clone, Default)]
pub struct Chunks {
    queue: VecDeque<Chunk>,
    remaining: usize,
    is_joined: bool,
}

impl Chunks {
    pub(super) fn text(&mut self, text: impl Into<Bytes>) {
        self.push(Chunk::Plain(text.into().into()));
    }

    pub(super) fn push(&mut self, chunk: Chunk) {
        if chunk.length() > 0 || chunk.is_streamed() {
            self.remaining += chunk.length();
            self.queue.push_back(chunk);
        }
    }

    pub fn remaining(&self) -> usize {
        self.remaining
    }

    /// Whether it is one piece of this crate's own making, with no value of the caller's in it.
    pub fn is_joined(&self) -> bool {
        self.is_joined
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.remaining += other.remaining;
        self.queue.append(&mut other.queue);
    }

    /// The body in one piece, with `mark` in place of each streamed content.
    pub fn join(mut self, mut mark: impl FnMut(Streamed) -> String) -> Bytes {
        let mut body = Vec::with_capacity(self.queue.iter().filter(|it| !it.is_streamed()).map(Chunk::length).sum());
        while let Some(piece) = self.next_piece() {
            match piece {
                Piece::Bytes(bytes) => body.extend_from_slice(&bytes),
                Piece::Streamed { content, .. } => body.extend_from_slice(mark(content).as_bytes()),
            }
        }
        body.into()
    }

    pub(super) fn joined_if_small(self) -> Self {
        if self.remaining > SMALL_MESSAGE || self.queue.iter().any(Chunk::is_streamed) {
            return self;
        }
        let mut joined = Self { is_joined: true, ..Self::default() };
        joined.text(self.join(|_| String::new()));
        joined
    }

    pub fn next_piece(&mut self) -> Option<Piece> {
        let mut chunk = self.queue.pop_front()?;
        let is_base64 = matches!(chunk, Chunk::Base64(_));
        let length = chunk.length();
        let (Chunk::Plain(data) | Chunk::Base64(data)) = &mut chunk;
        if let Some(content) = data.streamed.take() {
            self.remaining -= length;
            return Some(Piece::Streamed { content, is_base64 });
        }
        let piece = data.bytes.split_to(data.bytes.len().min(PIECE));
        if !data.bytes.is_empty() {
            self.queue.push_front(chunk);
        }
        let piece = if is_base64 { STANDARD.encode(piece).into() } else { piece };
        self.remaining -= piece.len();
        Some(Piece::Bytes(piece))
    }
}
