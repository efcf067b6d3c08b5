//! Deciding, member by member, what a sync does to an item that the record has. It makes no call.

use super::baseline::MemberHasher;
use super::state::{Baseline, UPDATE_IN_FLIGHT};
use crate::items::{FILE_DATA, Member, MemberNames, Members, Tolerance};

#[derive(Default)]
pub(super) struct Merge {
    /// To be given the source's value, or cleared.
    pub(super) write: MemberNames,
    /// Changed both by the source and by someone else.
    pub(super) conflicts: MemberNames,
    /// Changed only by someone else.
    pub(super) edited: MemberNames,
    /// Changed by the service when it stored them.
    pub(super) altered: MemberNames,
}

/// With no baseline, the source wins.
pub(super) fn two_way(source: &Members<'_>, stored: &Members<'_>, replaces: bool) -> Merge {
    let must_write = |name: &&String| {
        let current = stored.get(*name);
        let given = source.get(*name);
        let may_clear = replaces && (given.is_some() || is_clearable(name));
        // A list's entry that has only its key is there if the record has anything in it.
        let is_filled_in = name.ends_with(']') && has_entry(stored, name);
        (!is_filled_in && given.is_some_and(|given| !given.is_kept_in(current, Tolerance::Exact)))
            || (may_clear && current.is_some_and(|current| current.adds_to(given)))
    };
    Merge { write: source.keys().chain(stored.keys()).filter(must_write).cloned().collect(), ..Merge::default() }
}

/// What is known of an item's past.
pub(super) struct History<'h> {
    pub(super) baseline: &'h Baseline,
    pub(super) hasher: MemberHasher<'h>,
    /// No one has updated the item since this application created it.
    pub(super) is_as_created: bool,
    /// This run has sent an update, which may have arrived.
    pub(super) was_sent: bool,
}

pub(super) fn three_way(source: &Members<'_>, stored: &Members<'_>, history: &History<'_>) -> Merge {
    let mut merge = Merge::default();
    for name in source.keys().chain(stored.keys()) {
        let given = source.get(name);
        let current = stored.get(name);
        let last = history.hasher.find(history.baseline, name);
        if given.is_none() && (last.is_none() || !is_clearable(name)) {
            continue;
        }
        let given_hash = history.hasher.value(name, given);
        let current_hash = history.hasher.value(name, current);
        let is_kept = |tolerance| match given {
            Some(given) => given.is_kept_in(current, tolerance),
            None => current.is_none_or(Member::is_blank),
        };
        let is_unedited = history.is_as_created
            || match last {
                Some(last) => current_hash == last.stored || current_hash == last.source,
                None => current.is_none_or(Member::is_blank),
            };
        let may_be_unsent = history.baseline.revision == UPDATE_IN_FLIGHT;
        let has_source_changed =
            last.is_none_or(|last| last.source != given_hash || (may_be_unsent && last.source != last.stored));
        let has_leftovers = current.is_some_and(|current| current.adds_to(given));
        let list = match (has_source_changed, is_unedited) {
            (true, true) if has_leftovers || !is_kept(Tolerance::Exact) => &mut merge.write,
            _ if is_kept(Tolerance::Exact) => continue,
            (false, true) => &mut merge.altered,
            (false, false) => &mut merge.edited,
            (true, _) if history.was_sent && is_kept(Tolerance::RoundedNumbers) => &mut merge.altered,
            (true, _) => &mut merge.conflicts,
        };
        list.insert(name.clone());
    }
    // Writing one member of an entry that someone has removed would bring back a part of it.
    let is_in_removed_entry = |name: &&String| {
        entry_of(name).is_some_and(|entry| {
            !has_entry(stored, entry) && merge.edited.iter().any(|edited| entry_of(edited) == Some(entry))
        })
    };
    let partial: MemberNames = merge.write.iter().filter(is_in_removed_entry).cloned().collect();
    merge.conflicts.extend(partial);
    merge
}

/// The list entry that a member is in, such as `observation_items[Pulse]`.
fn entry_of(name: &str) -> Option<&str> {
    name.rfind(']').map(|end| &name[..=end])
}

fn has_entry(members: &Members<'_>, entry: &str) -> bool {
    members.keys().any(|name| entry_of(name) == Some(entry))
}

/// An item must have a time, a file that comes without data keeps its own, and only a source that says so makes
/// an item public.
fn is_clearable(name: &str) -> bool {
    name != FILE_DATA && !is_named(name, "effective_date_time") && !is_named(name, "private")
}

fn is_named(name: &str, last_part: &str) -> bool {
    name.rsplit('.').next() == Some(last_part)
}
