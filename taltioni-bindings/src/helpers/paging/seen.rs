//! The items that have come, remembered in a few bytes each.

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
        let mut twins: HashMap<String, u64> = HashMap::new();
        let of_item = |item: &Item| {
            let digest = match item.id().filter(|id| !id.is_empty()) {
                Some(id) => Sha256::new().chain_update([item.kind() as u8]).chain_update(id),
                None => {
                    let content = format!("{item:?}");
                    let digest = Sha256::new().chain_update(&content);
                    digest.chain_update(twins.entry(content).and_modify(|count| *count += 1).or_default().to_le_bytes())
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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sighting {
    Never,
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
pub(super) struct Seen {
    /// Sorted lists, by the first byte of an identity. For a million items, a map takes twice the memory.
    shelves: HashMap<u8, Vec<Entry>>,
    pass: u16,
}

fn place_of(item: Fingerprint, shelf: &[Entry]) -> Result<usize, usize> {
    shelf.binary_search_by_key(&u128::from_le_bytes(item.identity), |it| u128::from_le_bytes(it.item.identity))
}

impl Seen {
    pub(super) fn begin_pass(&mut self) {
        self.pass += 1;
    }

    pub(super) fn look_up(&self, item: Fingerprint) -> Sighting {
        match self.shelves.get(&item.identity[0]).and_then(|shelf| shelf.get(place_of(item, shelf).ok()?)) {
            None => Sighting::Never,
            Some(entry) if entry.pass != self.pass => Sighting::InEarlierPass,
            Some(entry) if entry.item == item => Sighting::Unchanged,
            Some(_) => Sighting::Changed,
        }
    }

    /// Gives what was known before.
    pub(super) fn add(&mut self, item: Fingerprint) -> Sighting {
        let sighting = self.look_up(item);
        let entry = Entry { item, pass: self.pass };
        let shelf = self.shelves.entry(item.identity[0]).or_default();
        match place_of(item, shelf) {
            Ok(place) if sighting == Sighting::InEarlierPass => shelf[place] = entry,
            Ok(_) => {}
            Err(place) => {
                if shelf.len() == shelf.capacity() {
                    shelf.reserve_exact(shelf.len() / 8 + 4);
                }
                shelf.insert(place, entry);
            }
        }
        sighting
    }
}
