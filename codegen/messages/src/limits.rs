//! Bounds on what a peer may send.

/// Bounds on an incoming message. Past one, the message is refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    pub(crate) message_bytes: usize,
    pub(crate) depth: usize,
    pub(crate) mime_parts: usize,
    pub(crate) referenced_bytes: usize,
    decoded_bytes: Option<usize>,
}

impl Limits {
    /// The codec recurses once a level, and this many fit a 2 MiB stack in a debug build.
    pub(crate) const MAX_DEPTH: usize = 400;

    /// The size of a message, before and after decompression. The default is 512 MiB.
    #[must_use]
    pub fn message_bytes(mut self, bytes: usize) -> Self {
        self.message_bytes = bytes;
        self
    }

    /// How deep elements may nest. The default is 128; anything above 400 counts as 400.
    #[must_use]
    pub fn depth(mut self, depth: usize) -> Self {
        self.depth = depth.min(Self::MAX_DEPTH);
        self
    }

    /// What [`message_bytes`](Self::message_bytes) has set.
    pub fn max_message_bytes(self) -> usize {
        self.message_bytes
    }

    /// The memory that the values decoded from one message may take.
    ///
    /// It counts the length of the XML for all text, and the size of each list entry, boxed value, unknown member and
    /// copy. The default is 32 MiB plus 32 times the message, or plus 8 times
    /// [`message_bytes`](Self::message_bytes) if that is less.
    #[must_use]
    pub fn decoded_bytes(mut self, bytes: usize) -> Self {
        self.decoded_bytes = Some(bytes);
        self
    }

    /// What [`decoded_bytes`](Self::decoded_bytes) comes to for a message of this size.
    pub(crate) fn decoding_budget(self, message_size: usize) -> usize {
        let proportional = message_size.saturating_mul(32).min(self.message_bytes.saturating_mul(8));
        self.decoded_bytes.unwrap_or(proportional.saturating_add(32 << 20))
    }

    /// How much XML references and sparse arrays may stand for, beyond the message's own size once more. The default is 16 MiB.
    #[must_use]
    pub fn referenced_bytes(mut self, bytes: usize) -> Self {
        self.referenced_bytes = bytes;
        self
    }

    /// The number of MIME parts in a message. The default is 10,000.
    #[must_use]
    pub fn mime_parts(mut self, parts: usize) -> Self {
        self.mime_parts = parts;
        self
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            message_bytes: 512 << 20,
            depth: 128,
            mime_parts: 10_000,
            referenced_bytes: 16 << 20,
            decoded_bytes: None,
        }
    }
}
