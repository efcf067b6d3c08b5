//! Reading and writing a `SyncState` during a sync, once it is known to be of this record.

use std::collections::HashSet;

use sha2::Digest;

use super::state::{
    Baseline, MemberHashes, SourceHash, Status, SyncState, TypeState, UPDATE_IN_FLIGHT, source_hash, type_hash,
};
use crate::client::Record;
use crate::error::Error;
use crate::helpers::record_key::{RecordKey, Tag};
use crate::items::{FILE_DATA, Item, ItemRef, Member, MemberNames, Revision};

pub(super) struct StateTracker<'s> {
    state: &'s mut SyncState,
    key: RecordKey,
}

impl<'s> StateTracker<'s> {
    pub(super) async fn open(record: &Record, state: &'s mut SyncState) -> Result<Self, Error> {
        let purpose = format!("sync {}", record.application_id());
        let mut keys = record.profile_key().await?.into_iter().chain([record.token_key()]);
        let key = keys.find(|key| state.binding.is_none_or(|binding| binding == key.tag(&purpose)));
        let key = key.ok_or(Error::WrongRecord {})?;
        state.binding = Some(key.tag(&purpose));
        Ok(Self { state, key })
    }

    pub(super) fn of_type(&mut self, item_type: &str) -> &mut TypeState {
        self.state.types.entry(type_hash(item_type)).or_default()
    }

    pub(super) fn baseline(&self, wanted: ItemRef<'_>) -> Option<&Baseline> {
        self.state.types.get(&type_hash(wanted.item_type()))?.items.get(&source_of(wanted))
    }

    /// Puts `baseline` in the place of the item's, or forgets the item.
    pub(super) fn set_baseline(&mut self, wanted: ItemRef<'_>, baseline: Option<Baseline>) {
        let items = &mut self.of_type(wanted.item_type()).items;
        match baseline {
            Some(baseline) => items.insert(source_of(wanted), baseline),
            None => items.remove(&source_of(wanted)),
        };
    }

    pub(super) fn set_status(&mut self, wanted: ItemRef<'_>, status: Status) {
        if let Some(baseline) = self.of_type(wanted.item_type()).items.get_mut(&source_of(wanted)) {
            baseline.status = status;
        }
    }

    /// The item's source is hashed too, so that equal values in two items cannot be told to be equal.
    pub(super) fn hasher(&self, wanted: ItemRef<'_>) -> MemberHasher<'_> {
        MemberHasher { key: &self.key, source: source_of(wanted) }
    }

    /// Whether the source sets the same members to the same values as last time. An upload cannot be known to.
    pub(super) fn is_source_unchanged(&self, wanted: ItemRef<'_>, baseline: &Baseline) -> bool {
        let hasher = self.hasher(wanted);
        let members = wanted.content();
        let is_unchanged = |((name, member), last): ((&String, &Member<'_>), &MemberHashes)| {
            last.name == hasher.name(name) && last.source == hasher.value(name, Some(member))
        };
        !wanted.has_streamed_data()
            && members.len() == baseline.members.len()
            && members.iter().zip(&baseline.members).all(is_unchanged)
    }

    /// The baseline of `wanted`, now that the record has it as `stored`. The members in `edited` are someone
    /// else's there, so what is remembered of them stays.
    pub(super) fn new_baseline(&self, wanted: ItemRef<'_>, stored: &Item, edited: &MemberNames) -> Baseline {
        let hasher = self.hasher(wanted);
        let earlier = self.baseline(wanted);
        let stored_members = stored.by_ref().content();
        let hashes = |(name, member): (&String, &Member<'_>)| {
            let source = hasher.value(name, Some(member));
            let stored = if edited.contains(name) {
                earlier.and_then(|earlier| hasher.find(earlier, name)).map_or(source, |earlier| earlier.stored)
            } else if name == FILE_DATA {
                // A list does not have it.
                source
            } else {
                hasher.value(name, stored_members.get(name))
            };
            MemberHashes { name: hasher.name(name), source, stored }
        };
        Baseline {
            id: stored.id().unwrap_or_default().to_owned(),
            status: Status::Unverified,
            // An unchanged revision vouches for a file's data, which it cannot do for someone else's.
            revision: if edited.contains(FILE_DATA) { Tag::default() } else { self.revision_of(stored) },
            members: wanted.content().iter().map(hashes).collect(),
        }
    }

    /// Notes that the members in `written` are about to be sent over `current`, so that a later sync takes either
    /// value for this application's own. Gives the baseline that this replaces.
    pub(super) fn begin_update(
        &mut self,
        wanted: ItemRef<'_>,
        current: &Item,
        written: &MemberNames,
    ) -> Option<Baseline> {
        let earlier = self.baseline(wanted)?.clone();
        let hasher = self.hasher(wanted);
        let source = wanted.content();
        let stored = current.by_ref().content();
        let mut members = earlier.members.clone();
        for name in written {
            let hashes = MemberHashes {
                name: hasher.name(name),
                source: hasher.value(name, source.get(name)),
                stored: hasher.value(name, stored.get(name)),
            };
            members.retain(|member| member.name != hashes.name);
            members.push(hashes);
        }
        let id = earlier.id.clone();
        self.set_baseline(
            wanted,
            Some(Baseline { id, status: Status::Unverified, revision: UPDATE_IN_FLIGHT, members }),
        );
        Some(earlier)
    }

    /// Whether the members of `stored` under `prefix` are exactly those that the last sync left there.
    pub(super) fn has_set_all(&self, wanted: ItemRef<'_>, stored: &Item, prefix: &str) -> bool {
        let Some(baseline) = self.baseline(wanted) else { return false };
        let hasher = self.hasher(wanted);
        let members = stored.by_ref().content();
        let found = members.keys().filter(|name| hasher.find(baseline, name).is_some()).count();
        let is_as_left = |(name, member): (&String, &Member<'_>)| match hasher.find(baseline, name) {
            Some(last) => last.stored == hasher.value(name, Some(member)),
            None => !member.adds_to(None),
        };
        found == baseline.members.len() && members.iter().filter(|(name, _)| name.starts_with(prefix)).all(is_as_left)
    }

    /// The IDs of the items of a type that earlier syncs have found, in lower case.
    pub(super) fn known_ids(&self, item_type: &str) -> HashSet<String> {
        let baselines = self.state.types.get(&type_hash(item_type)).into_iter().flat_map(|state| state.items.values());
        baselines.map(|baseline| baseline.id.to_ascii_lowercase()).collect()
    }

    pub(super) fn revision_of(&self, item: &Item) -> Tag {
        self.key.hash(|hasher| Revision::of(item).hash_into(hasher))
    }
}

fn source_of(wanted: ItemRef<'_>) -> SourceHash {
    let (source_system, id_there) = wanted.source().unwrap_or_default();
    source_hash(source_system, id_there)
}

/// Hashes the members of one item. States are stored, so these hashes must never change.
pub(super) struct MemberHasher<'k> {
    key: &'k RecordKey,
    source: SourceHash,
}

impl MemberHasher<'_> {
    fn name(&self, name: &str) -> Tag {
        self.key.hash(|hasher| {
            hasher.update(self.source);
            hasher.update(name);
        })
    }

    pub(super) fn value(&self, name: &str, member: Option<&Member<'_>>) -> Tag {
        self.key.hash(|hasher| {
            hasher.update(self.source);
            hasher.update(name);
            hasher.update([0]);
            if let Some(member) = member {
                member.hash_into(hasher);
            }
        })
    }

    pub(super) fn find(&self, baseline: &Baseline, name: &str) -> Option<MemberHashes> {
        let name = self.name(name);
        baseline.members.iter().find(|member| member.name == name).copied()
    }
}
