//! Recognizing an item whose source the service has trimmed, cut or put in another case.
//!
//! Such a source may as well be that of another reading. So a match needs more evidence, and it only ever keeps a
//! copy from being stored: a sync writes over nothing and deletes nothing on the strength of it.

use std::collections::HashMap;

use super::plan::Plan;
use crate::helpers::source_forms::{SourceForms, folded};
use crate::items::{
    FILE_DATA, ID_IN_SOURCE_SYSTEM, ItemRef, MemberNames, SOURCE_SYSTEM, Tolerance, is_same_time, missing_members,
};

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

fn has_form_of_source(wanted: ItemRef<'_>, stored: ItemRef<'_>, forms: &SourceForms) -> bool {
    wanted.source().zip(stored.source()).is_some_and(|(given, kept)| forms.may_be_stored_as(given, kept))
}

fn has_its_time(wanted: ItemRef<'_>, stored: ItemRef<'_>) -> bool {
    match (wanted.effective_date_time(), stored.effective_date_time()) {
        (Some(given), Some(kept)) => is_same_time(given, kept),
        (given, _) => given.is_none(),
    }
}

/// Whether `stored` may be `wanted` with other values. Many IDs may be cut to the same, so a cut one needs the time.
pub(super) fn may_be_version_of(wanted: ItemRef<'_>, stored: ItemRef<'_>, forms: &SourceForms) -> bool {
    has_form_of_source(wanted, stored, forms)
        && (has_its_time(wanted, stored) || wanted.source().map(folded) == stored.source().map(folded))
}

/// Whether `stored` may be `wanted`, and has its time and its content too.
pub(super) fn is_copy_of(wanted: ItemRef<'_>, stored: ItemRef<'_>, forms: &SourceForms, tolerance: Tolerance) -> bool {
    has_form_of_source(wanted, stored, forms)
        && has_its_time(wanted, stored)
        && missing_members(&wanted.content(), &stored.content(), tolerance).iter().all(|name| name == FILE_DATA)
}

/// An index of a plan's entries, to find the few that an item could be a version of.
#[derive(Default)]
pub(super) struct Candidates {
    by_second: HashMap<Option<i64>, Vec<usize>>,
    by_folded_source: HashMap<(String, String), usize>,
}

impl Candidates {
    pub(super) fn new(plan: &Plan, indexes: impl IntoIterator<Item = usize>) -> Self {
        let mut candidates = Self::default();
        for index in indexes {
            let wanted = plan.wanted(index);
            let second = wanted.effective_date_time().map(|time| time.timestamp());
            candidates.by_second.entry(second).or_default().push(index);
            candidates.by_folded_source.extend(wanted.source().map(|source| (folded(source), index)));
        }
        candidates
    }

    /// Rounding can move a time into the next second, and an entry with no time may have been given any.
    pub(super) fn near(&self, item: ItemRef<'_>) -> impl Iterator<Item = usize> + use<'_> {
        let second = item.effective_date_time().map(|time| time.timestamp());
        let seconds = second.into_iter().flat_map(|second| [Some(second), Some(second - 1)]).chain([None]);
        let by_source = item.source().and_then(|source| self.by_folded_source.get(&folded(source)));
        seconds.filter_map(|second| self.by_second.get(&second)).flatten().chain(by_source).copied()
    }
}
