//! Recognizing an item whose source the service has trimmed, cut or put in another case.
//!
//! Such a source may as well be that of another reading. So a match needs the same time too, and it only ever
//! keeps a copy from being stored: nothing is written over or deleted on the strength of it.

use std::collections::HashMap;

use super::plan::Plan;
use crate::items::{
    FILE_DATA, ID_IN_SOURCE_SYSTEM, ItemRef, MemberNames, SOURCE_SYSTEM, Tolerance, is_same_time, missing_members,
};

/// A shorter start of an ID is more likely another ID, as "1" is beside "10".
const MIN_TRUNCATED_LENGTH: usize = 16;

fn folded(text: &str) -> String {
    text.trim().to_lowercase()
}

fn may_be_stored_form(given: &str, stored: &str) -> bool {
    let given = folded(given);
    let stored = folded(stored);
    given == stored || (stored.chars().count() >= MIN_TRUNCATED_LENGTH && given.starts_with(&stored))
}

/// The parts of the source that `stored` does not have exactly.
pub(super) fn altered_source(wanted: ItemRef<'_>, stored: ItemRef<'_>) -> MemberNames {
    let (system, id) = wanted.source().unwrap_or_default();
    let audit = stored.audit_info();
    let parts = [
        (SOURCE_SYSTEM, system, audit.and_then(|audit| audit.source_system.as_deref())),
        (ID_IN_SOURCE_SYSTEM, id, audit.and_then(|audit| audit.id_in_source_system.as_deref())),
    ];
    parts.into_iter().filter(|(_, given, stored)| Some(*given) != *stored).map(|(name, ..)| name.to_owned()).collect()
}

/// Whether `stored` has the time of `wanted`, and a source that may be a form of its own.
pub(super) fn may_be_version_of(wanted: ItemRef<'_>, stored: ItemRef<'_>) -> bool {
    let Some((given, kept)) = wanted.source().zip(stored.source()) else { return false };
    let has_its_time = match (wanted.effective_date_time(), stored.effective_date_time()) {
        (Some(given), Some(kept)) => is_same_time(given, kept),
        (given, _) => given.is_none(),
    };
    has_its_time && may_be_stored_form(given.0, kept.0) && may_be_stored_form(given.1, kept.1)
}

/// Whether the sources differ in nothing but case and the white space at their ends.
pub(super) fn has_same_folded_source(wanted: ItemRef<'_>, stored: ItemRef<'_>) -> bool {
    let folded_source = |item: ItemRef<'_>| item.source().map(|(system, id)| (folded(system), folded(id)));
    folded_source(wanted) == folded_source(stored)
}

/// Whether `stored` may be a version of `wanted`, and has its content too.
pub(super) fn is_copy_of(wanted: ItemRef<'_>, stored: ItemRef<'_>) -> bool {
    may_be_version_of(wanted, stored)
        && missing_members(&wanted.content(), &stored.content(), Tolerance::RoundedNumbers)
            .iter()
            .all(|name| name == FILE_DATA)
}

/// The entries of a plan by the second of their time, to find the few that an item could be a copy of.
pub(super) struct EntriesByTime(HashMap<Option<i64>, Vec<usize>>);

impl EntriesByTime {
    pub(super) fn new(plan: &Plan, indexes: impl IntoIterator<Item = usize>) -> Self {
        let mut by_second: HashMap<Option<i64>, Vec<usize>> = HashMap::new();
        for index in indexes {
            let second = plan.wanted(index).effective_date_time().map(|time| time.timestamp());
            by_second.entry(second).or_default().push(index);
        }
        Self(by_second)
    }

    /// Rounding can move a time into the next second, and an entry with no time may have been given any.
    pub(super) fn near(&self, item: ItemRef<'_>) -> impl Iterator<Item = usize> + use<'_> {
        let second = item.effective_date_time().map(|time| time.timestamp());
        let seconds = second.into_iter().flat_map(|second| [Some(second), Some(second - 1)]).chain([None]);
        seconds.filter_map(|second| self.0.get(&second)).flatten().copied()
    }
}
