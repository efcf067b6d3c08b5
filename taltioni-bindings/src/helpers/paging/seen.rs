//! The items that have come, remembered in a few bytes each.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use sha2::{Digest, Sha256};

use crate::items::Item;

/// Which item this is, and which version of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint {
    identity: [u8; 16],
    version: u32,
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
            let version = hash((item.version(), item.effective_date_time(), item.last_updated())) as u32;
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

#[derive(Default)]
pub(super) struct Seen {
    /// By identity: the latest pass that had the item, and the version that it first had there.
    /// A hash map would take three times the memory each time it grew.
    items: BTreeMap<[u8; 16], (u16, u32)>,
    pass: u16,
}

impl Seen {
    pub(super) fn begin_pass(&mut self) {
        self.pass += 1;
    }

    pub(super) fn look_up(&self, item: Fingerprint) -> Sighting {
        match self.items.get(&item.identity) {
            None => Sighting::Never,
            Some(&(pass, _)) if pass != self.pass => Sighting::InEarlierPass,
            Some(&(_, version)) if version == item.version => Sighting::Unchanged,
            Some(_) => Sighting::Changed,
        }
    }

    /// Gives what was known before.
    pub(super) fn add(&mut self, item: Fingerprint) -> Sighting {
        let sighting = self.look_up(item);
        if matches!(sighting, Sighting::Never | Sighting::InEarlierPass) {
            self.items.insert(item.identity, (self.pass, item.version));
        }
        sighting
    }
}
