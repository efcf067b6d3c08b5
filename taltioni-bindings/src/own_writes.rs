//! What a client has lately written, so that its own writes are not taken for someone else's.
//!
//! The reply to a store has no `Version`, and a caller may update twice from one value. In both cases the
//! caller's item is older than the record's, though no one else has written.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sha2::{Digest, Sha256};

use crate::items::{FILE_DATA, HasMembers, Item, Revision};
use crate::secrets::AccessToken;

/// At least this many items are remembered, and at most twice as many.
const GENERATION_SIZE: usize = 50_000;
/// How many earlier revisions of one item are remembered, besides the first.
const MAX_SUPERSEDED: usize = 32;

type Hash = [u8; 12];

#[derive(Clone, Default)]
pub(crate) struct OwnWrites(Arc<Mutex<Generations>>);

#[derive(Default)]
struct Generations {
    current: HashMap<Hash, OwnWrite>,
    previous: HashMap<Hash, OwnWrite>,
}

/// An unbroken series of this client's writes to one item.
#[derive(Clone)]
pub(crate) struct OwnWrite {
    /// The revisions that the caller's items had.
    superseded: Vec<Hash>,
    last: LastWrite,
}

#[derive(Clone)]
enum LastWrite {
    /// The item was created with this content.
    Created(Hash),
    /// It was updated with this content, and was not seen afterwards.
    Sent(Hash),
    /// It was read back at this revision.
    Seen(Hash),
}

impl OwnWrite {
    pub(crate) fn created(sent: &Item) -> Self {
        Self { superseded: vec![revision_hash(sent)], last: LastWrite::Created(content_hash(sent)) }
    }

    /// `given` is the caller's item, and `read_back` is what the record had afterwards, if that was our write.
    pub(crate) fn updated(earlier: Option<Self>, given: &Revision, sent: &Item, read_back: Option<&Item>) -> Self {
        let mut superseded = earlier.map_or_else(Vec::new, |earlier| earlier.superseded);
        let given = hash_of(|hasher| given.hash_into(hasher));
        if !superseded.contains(&given) {
            superseded.push(given);
        }
        if superseded.len() > MAX_SUPERSEDED + 1 {
            superseded.remove(1);
        }
        let last = match read_back {
            Some(stored) if Revision::of(stored).is_known() => LastWrite::Seen(revision_hash(stored)),
            _ => LastWrite::Sent(content_hash(read_back.unwrap_or(sent))),
        };
        Self { superseded, last }
    }

    /// Whether nothing has been written after the series.
    pub(crate) fn is_last_write_to(&self, current: &Item) -> bool {
        match &self.last {
            LastWrite::Seen(revision) => *revision == revision_hash(current),
            LastWrite::Sent(content) => *content == content_hash(current),
            LastWrite::Created(content) => match current.was_never_updated() {
                true => true,
                // A file's content is not in the hash, so only the times can speak for it.
                false if current.as_file().is_some() && current.last_updated().is_some() => false,
                false => *content == content_hash(current),
            },
        }
    }

    pub(crate) fn supersedes(&self, given: &Item) -> bool {
        self.superseded.contains(&revision_hash(given))
    }
}

impl OwnWrites {
    pub(crate) fn get(&self, token: &AccessToken, id: &str) -> Option<OwnWrite> {
        let key = key_of(token, id);
        let generations = self.lock();
        generations.current.get(&key).or_else(|| generations.previous.get(&key)).cloned()
    }

    pub(crate) fn insert(&self, token: &AccessToken, id: &str, write: OwnWrite) {
        let key = key_of(token, id);
        let mut generations = self.lock();
        if generations.current.len() >= GENERATION_SIZE {
            generations.previous = std::mem::take(&mut generations.current);
        }
        generations.current.insert(key, write);
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for OwnWrites {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnWrites").finish_non_exhaustive()
    }
}

fn hash_of(fill: impl FnOnce(&mut Sha256)) -> Hash {
    let mut hasher = Sha256::new();
    fill(&mut hasher);
    hasher.finalize().first_chunk().copied().unwrap_or_default()
}

/// Two tokens are two people, even in one application.
fn key_of(token: &AccessToken, id: &str) -> Hash {
    hash_of(|hasher| hasher.update(format!("{} {}", token.expose_secret(), id.to_ascii_lowercase())))
}

fn revision_hash(item: &Item) -> Hash {
    hash_of(|hasher| Revision::of(item).hash_into(hasher))
}

fn content_hash(item: &Item) -> Hash {
    hash_of(|hasher| {
        for (name, member) in item.members() {
            if !member.is_blank() && name != FILE_DATA {
                hasher.update(name);
                member.hash_into(hasher);
            }
        }
    })
}
