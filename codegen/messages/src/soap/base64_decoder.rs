//! Decoding base64 a piece at a time. It takes the same text as a `Binary` that is read whole.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD_NO_PAD, STANDARD_PAD_INDIFFERENT};

use crate::xml::is_space;

#[derive(Default)]
pub(super) struct Base64Decoder {
    /// Without white space.
    pending: Vec<u8>,
}

impl Base64Decoder {
    pub(super) fn push(&mut self, text: &[u8]) {
        for run in text.split(|&byte| is_space(byte)) {
            self.pending.extend_from_slice(run);
        }
    }

    /// Decodes all but the last group of four, which alone may have padding. `None` if it is not base64.
    pub(super) fn decode(&mut self, out: &mut Vec<u8>) -> Option<()> {
        let length = self.pending.len().saturating_sub(1) / 4 * 4;
        STANDARD_NO_PAD.decode_vec(&self.pending[..length], out).ok()?;
        self.pending.drain(..length);
        Some(())
    }

    pub(super) fn finish(&mut self, out: &mut Vec<u8>) -> Option<()> {
        STANDARD_PAD_INDIFFERENT.decode_vec(std::mem::take(&mut self.pending), out).ok()
    }
}
