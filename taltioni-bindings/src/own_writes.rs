//! What a client has lately written, so that its own writes are not taken for someone else's.
//!
//! The reply to a store has no `Version`, and a caller may update twice from one value. In both cases the
//! caller's item is older than the record's, though no one else has written.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sha2::{Digest, Sha256};

use crate::items::{FILE_DATA, HasMembers, Item, MemberNames, Members, Revision, changed_members};
use crate::read_counts::Reader;
use crate::secrets::AccessToken;

/// At least this many items are remembered, and at most twice as many.
const GENERATION_SIZE: usize = 50_000;
/// A longer series of writes to one item starts anew.
const MAX_STEPS: usize = 32;
const MAX_REPLACED_VALUES: usize = 256;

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
    steps: Vec<Step>,
    /// Whether the steps are all that has happened since this client created the item.
    starts_at_creation: bool,
    last: LastWrite,
}

/// One or more writes in a row from the same value.
#[derive(Clone)]
struct Step {
    origin: Origin,
    /// The revision that the first of them wrote over.
    overwritten: Hash,
    changed_members: MemberNames,
    /// Those members, each with the value that it had before.
    replaced_values: Vec<Hash>,
}

/// The value that a caller has made an update from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Origin {
    revision: Hash,
    holder: Holder,
}

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    /// The value has no revision, so it is the one that was stored.
    Creator,
    Reader(Reader),
    /// `edit` has read it, so no caller has it.
    Edit,
    Unknown,
}

impl Origin {
    pub(crate) fn of(item: &Item, reader: Option<Reader>) -> Self {
        let is_read = Revision::of(item).is_known();
        let holder = if is_read { reader.map_or(Holder::Unknown, Holder::Reader) } else { Holder::Creator };
        Self { revision: revision_hash(item), holder }
    }

    pub(crate) fn of_edit(item: &Item) -> Self {
        Self { revision: revision_hash(item), holder: Holder::Edit }
    }

    /// Whether the two are one value of one caller. `None` if that cannot be told.
    fn is_same_value(self, other: Self) -> Option<bool> {
        match (self.holder, other.holder) {
            _ if self.revision != other.revision => Some(false),
            (Holder::Edit, _) | (_, Holder::Edit) => Some(false),
            (Holder::Creator, Holder::Creator) => Some(true),
            (Holder::Reader(one), Holder::Reader(other)) if one.id != other.id => Some(false),
            (Holder::Reader(one), Holder::Reader(other)) if one.has_read_once && other.has_read_once => Some(true),
            _ => None,
        }
    }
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
        Self { steps: Vec::new(), starts_at_creation: true, last: LastWrite::Created(content_hash(sent)) }
    }

    /// `read_back` is what the record had afterwards, if that was our write.
    pub(crate) fn updated(
        earlier: Option<Self>,
        origin: Origin,
        before: &Item,
        sent: &Item,
        read_back: Option<&Item>,
    ) -> Self {
        let mut starts_at_creation = earlier.as_ref().is_some_and(|earlier| earlier.starts_at_creation);
        let mut steps = earlier.map_or_else(Vec::new, |earlier| earlier.steps);
        let mut step = steps.pop_if(|last| last.origin == origin).unwrap_or_else(|| Step {
            origin,
            overwritten: revision_hash(before),
            changed_members: MemberNames::new(),
            replaced_values: Vec::new(),
        });
        step.changed_members.extend(changed_members(&before.members(), &sent.members()));
        step.replaced_values.extend(differing_values(&before.members(), &sent.members()));
        step.replaced_values.truncate(MAX_REPLACED_VALUES);
        if steps.len() >= MAX_STEPS {
            steps.clear();
            starts_at_creation = false;
        }
        steps.push(step);
        let last = match read_back {
            Some(stored) if Revision::of(stored).is_known() => LastWrite::Seen(revision_hash(stored)),
            _ => LastWrite::Sent(content_hash(read_back.unwrap_or(sent))),
        };
        Self { steps, starts_at_creation, last }
    }

    /// Whether nothing has been written after the series.
    pub(crate) fn is_last_write_to(&self, current: &Item) -> bool {
        match &self.last {
            LastWrite::Seen(revision) => *revision == revision_hash(current),
            LastWrite::Created(_) if current.was_never_updated() => true,
            // A file's content is not in the hash, so only the times can speak for it.
            _ if current.as_file().is_some() && current.last_updated().is_some() => false,
            LastWrite::Created(content) | LastWrite::Sent(content) => *content == content_hash(current),
        }
    }

    /// Whether `given` is stale only by this series, and undoes nothing that another caller has changed.
    pub(crate) fn allows(&self, origin: Origin, given: &Item, current: &Item) -> bool {
        let is_from = |step: &Step| [step.origin.revision, step.overwritten].contains(&origin.revision);
        let first = match self.steps.iter().position(is_from) {
            _ if origin.holder == Holder::Creator && self.starts_at_creation => 0,
            Some(first) => first,
            None => return false,
        };
        let written_members = changed_members(&given.members(), &current.members());
        let written_values = differing_values(&given.members(), &current.members());
        self.steps[first..].iter().all(|step| match step.origin.is_same_value(origin) {
            Some(true) => true,
            Some(false) => step.changed_members.is_disjoint(&written_members),
            // A new value is the caller's own choice, and an old one may be only what the caller had read.
            None => !written_values.iter().any(|value| step.replaced_values.contains(value)),
        })
    }
}

/// A hash for each member in which the two differ, of its name and its value in `members`.
fn differing_values(members: &Members<'_>, other: &Members<'_>) -> Vec<Hash> {
    let hash = |name: String| {
        hash_of(|hasher| {
            hasher.update(&name);
            // A file's old content is not always at hand, so any two count as the same.
            if name != FILE_DATA
                && let Some(member) = members.get(&name)
            {
                member.hash_into(hasher);
            }
        })
    };
    changed_members(members, other).into_iter().map(hash).collect()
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
