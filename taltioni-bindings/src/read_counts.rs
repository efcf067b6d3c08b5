//! How often one `Record` has handed out each revision of an item.
//!
//! Two updates from one revision come from one caller only if it was read once. Otherwise the second may be from
//! a caller who has not seen the first.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::items::ItemRef;

/// Later revisions are not counted, so they never pass for read once.
const MAX_REVISIONS: usize = 10_000;

/// A `Record`, with its clones, that has read some revision.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Reader {
    pub(crate) id: u64,
    pub(crate) has_read_once: bool,
}

pub(crate) struct ReadCounts {
    reader: u64,
    counts: Mutex<HashMap<u64, u8>>,
}

impl ReadCounts {
    pub(crate) fn new() -> Self {
        static NEXT_READER: AtomicU64 = AtomicU64::new(0);
        Self { reader: NEXT_READER.fetch_add(1, Ordering::Relaxed), counts: Mutex::default() }
    }

    pub(crate) fn add(&self, item: ItemRef<'_>) {
        let key = key_of(item);
        let mut counts = self.lock();
        if counts.len() < MAX_REVISIONS || counts.contains_key(&key) {
            let count = counts.entry(key).or_default();
            *count = count.saturating_add(1);
        }
    }

    /// `None` if this reader is not known to have read the revision of `item`.
    pub(crate) fn reader_of(&self, item: ItemRef<'_>) -> Option<Reader> {
        self.lock().get(&key_of(item)).map(|count| Reader { id: self.reader, has_read_once: *count == 1 })
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<u64, u8>> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn key_of(item: ItemRef<'_>) -> u64 {
    let mut hasher = DefaultHasher::new();
    (item.id(), item.version(), item.audit_info().and_then(|audit| audit.last_updated)).hash(&mut hasher);
    hasher.finish()
}
