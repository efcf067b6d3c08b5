//! The set of items that have been received, which takes a few bytes for each.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use sha2::{Digest, Sha256};

use crate::items::Item;

/// Which item this is, and which version of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint {
    identity: [u8; 16],
    version: [u8; 4],
}

impl Fingerprint {
    /// An item with no ID is known by its content, and by how many like it came before on its page.
    pub(super) fn of_page(items: &[Item]) -> Vec<Self> {
        let mut occurrences: HashMap<String, u64> = HashMap::new();
        let of_item = |item: &Item| {
            let digest = match item.id().filter(|id| !id.is_empty()) {
                Some(id) => Sha256::new().chain_update([item.kind() as u8]).chain_update(id),
                None => {
                    let content = format!("{item:?}");
                    let digest = Sha256::new().chain_update(&content);
                    digest.chain_update(
                        occurrences.entry(content).and_modify(|count| *count += 1).or_default().to_le_bytes(),
                    )
                }
            };
            let version =
                (hash((item.version(), item.effective_date_time(), item.last_updated())) as u32).to_le_bytes();
            Self { identity: digest.finalize().first_chunk().copied().unwrap_or_default(), version }
        };
        items.iter().map(of_item).collect()
    }
}

pub(super) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Whether an item has been received before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SeenStatus {
    New,
    InEarlierPass,
    /// Earlier in this pass, and just as it is now.
    Unchanged,
    /// Earlier in this pass, in another version. It may have moved.
    Changed,
}

/// An item in the version that it first had in the latest pass that had it.
struct Entry {
    item: Fingerprint,
    pass: u16,
}

#[derive(Default)]
pub(super) struct SeenItems {
    /// Sorted lists, by the first byte of an identity. For a million items, a map takes twice the memory.
    buckets: HashMap<u8, Vec<Entry>>,
    pass: u16,
}

fn search_bucket(item: Fingerprint, bucket: &[Entry]) -> Result<usize, usize> {
    bucket.binary_search_by_key(&u128::from_le_bytes(item.identity), |entry| u128::from_le_bytes(entry.item.identity))
}

impl SeenItems {
    pub(super) fn begin_pass(&mut self) {
        self.pass += 1;
    }

    pub(super) fn look_up(&self, item: Fingerprint) -> SeenStatus {
        match self.buckets.get(&item.identity[0]).and_then(|bucket| bucket.get(search_bucket(item, bucket).ok()?)) {
            None => SeenStatus::New,
            Some(entry) if entry.pass != self.pass => SeenStatus::InEarlierPass,
            Some(entry) if entry.item == item => SeenStatus::Unchanged,
            Some(_) => SeenStatus::Changed,
        }
    }

    /// Returns the status that the item had before it was added.
    pub(super) fn add(&mut self, item: Fingerprint) -> SeenStatus {
        let status = self.look_up(item);
        let entry = Entry { item, pass: self.pass };
        let bucket = self.buckets.entry(item.identity[0]).or_default();
        match search_bucket(item, bucket) {
            Ok(index) if status == SeenStatus::InEarlierPass => bucket[index] = entry,
            Ok(_) => {}
            Err(index) => {
                if bucket.len() == bucket.capacity() {
                    bucket.reserve_exact(bucket.len() / 8 + 4);
                }
                bucket.insert(index, entry);
            }
        }
        status
    }
}
