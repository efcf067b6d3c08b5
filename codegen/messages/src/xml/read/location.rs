//! What a reader keeps in order to say where an error is.

/// The distance between two offsets whose lines are kept.
const BLOCK_BYTES: usize = 1024;

#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    /// From 0.
    pub(super) number: usize,
    pub(super) start: usize,
}

impl Line {
    /// The line at the end of `block`, which starts on this one, at `offset`.
    fn after(self, block: &[u8], offset: usize) -> Self {
        Self {
            number: self.number + memchr::memchr_iter(b'\n', block).count(),
            start: memchr::memrchr(b'\n', block).map_or(self.start, |at| offset + at + 1),
        }
    }
}

/// Finds a line in constant time. A lenient reading gets past many errors, and references lead to them in any order.
pub(super) struct LineIndex(Vec<Line>);

impl LineIndex {
    pub(super) fn of(document: &[u8]) -> Self {
        let mut lines = vec![Line::default()];
        for (index, block) in document.chunks_exact(BLOCK_BYTES).enumerate() {
            lines.push(lines[index].after(block, index * BLOCK_BYTES));
        }
        Self(lines)
    }

    pub(super) fn line_at(&self, document: &[u8], offset: usize) -> Line {
        let block_start = offset - offset % BLOCK_BYTES;
        self.0[offset / BLOCK_BYTES].after(&document[block_start..offset], block_start)
    }
}

/// Where the element being read belongs, if that is not where it is written.
#[derive(Default)]
pub(super) struct PathPrefix {
    pub(super) path: String,
    pub(super) hidden_levels: usize,
}
