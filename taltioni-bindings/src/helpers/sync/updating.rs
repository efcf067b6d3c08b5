//! Bringing an item that the record has up to date with the source.
//!
//! Each item is read again and written by itself, so that no more than one request lies between the two.

use super::merge::{History, Merge, three_way, two_way};
use super::normalized::altered_source;
use super::plan::Sent;
use super::run::SyncRun;
use super::state::Status;
use super::storing::may_be_caused_by_items;
use crate::error::Error;
use crate::helpers::update::has_changed;
use crate::items::{
    FILE_DATA, HasMembers, Item, MemberNames, Revision, StoreOutcome, SyncConflict, SyncOutcome, Tolerance,
    altered_members, changed_members, missing_members, unpaired_list,
};

impl SyncRun<'_> {
    pub(super) async fn update_entry(&mut self, index: usize, listed: Item) -> Result<(), Error> {
        let wanted = self.plan.wanted(index);
        let id = listed.id().unwrap_or_default().to_owned();
        let current = if wanted.has_streamed_data() {
            self.record.read_again(&listed).await?
        } else {
            self.record.get(wanted.item_type(), &id).await?
        };
        let Some(current) = current else {
            // Someone has deleted it since the lookup, and this run does not undo that.
            self.finish(index, SyncOutcome::Deleted(id), None);
            return Ok(());
        };
        let mut merge = self.merge(index, &listed, &current);
        self.merge_unpaired_list(index, &current, &mut merge);
        if self.options.creates_only && !(merge.write.is_empty() && merge.conflicts.is_empty()) {
            // An earlier baseline stays, so that a later sync still sees what the source has changed.
            let tracker = self.tracker.as_ref().filter(|tracker| tracker.baseline(wanted).is_none());
            let baseline = tracker.map(|tracker| tracker.new_baseline(wanted, &current, &merge.write));
            self.finish(index, SyncOutcome::Kept(id), baseline);
            return Ok(());
        }
        if !merge.conflicts.is_empty() {
            self.finish_in_conflict(index, merge.conflicts, current);
            return Ok(());
        }
        if merge.write.is_empty() {
            let is_updated = self.plan.entries[index].sent.is_some();
            self.finish_merged(index, &current, merge, is_updated);
            return Ok(());
        }

        let mut item = current.clone();
        item.copy_members(&wanted.into(), &merge.write);
        let sent = match self.write_entry(index, &current, item, &merge.write).await {
            Ok(sent) => sent,
            Err(error) if error.is_conflict() => {
                let now = self.record.read_again(&current).await?;
                self.finish_in_conflict(index, merge.write, now.unwrap_or(current));
                return Ok(());
            }
            Err(Error::NoSuchItem { .. }) => {
                self.finish(index, SyncOutcome::Deleted(id), None);
                return Ok(());
            }
            Err(error) => {
                let reason = refusal_reason(error)?;
                self.finish(index, SyncOutcome::Refused(reason), None);
                return Ok(());
            }
        };
        let Some(stored) = self.record.read_again(&sent).await? else {
            self.finish(index, SyncOutcome::Deleted(id), None);
            return Ok(());
        };
        let wrote_data = merge.write.remove(FILE_DATA);
        let changed = changed_members(&current.by_ref().content(), &stored.by_ref().content());
        let has_changed = wrote_data || !changed.is_disjoint(&merge.write);
        let altered = altered_members(&sent.by_ref().content(), &stored.by_ref().content(), &merge.write);
        // More than rounding may be someone's edit since the write, which no later sync may write over.
        let unlike = missing_members(&sent.by_ref().content(), &stored.by_ref().content(), Tolerance::RoundedNumbers);
        merge.edited.extend(&altered & &unlike);
        merge.altered.extend(altered);
        self.finish_merged(index, &stored, merge, has_changed);
        Ok(())
    }

    fn merge(&self, index: usize, listed: &Item, current: &Item) -> Merge {
        let wanted = self.plan.wanted(index);
        let source = wanted.content();
        let stored = current.by_ref().content();
        let was_sent = self.plan.entries[index].sent.is_some();
        if let Some(tracker) = &self.tracker
            && let Some(baseline) = tracker.baseline(wanted)
        {
            let is_as_created = current.was_never_updated() && current.has_id(&baseline.id);
            let history = History { baseline, hasher: tracker.hasher(wanted), is_as_created, was_sent };
            let mut merge = three_way(&source, &stored, &history);
            if wanted.has_streamed_data() {
                // An upload cannot be compared, so it is sent unless someone else has written the file.
                for names in [&mut merge.conflicts, &mut merge.edited, &mut merge.altered] {
                    names.remove(FILE_DATA);
                }
                let has_sent_data = history.hasher.find(baseline, FILE_DATA).is_some();
                let is_unedited = is_as_created
                    || self.plan.entries[index].overwritten == Some(Revision::of(current))
                    || (has_sent_data && baseline.revision == tracker.revision_of(current));
                let names = if is_unedited { &mut merge.write } else { &mut merge.conflicts };
                names.insert(FILE_DATA.to_owned());
            }
            return merge;
        }
        let mut merge = two_way(&source, &stored, self.options.replaces);
        if has_changed(listed, current) {
            let mut changed_since_lookup = changed_members(&listed.by_ref().content(), &stored);
            changed_since_lookup.remove(FILE_DATA);
            merge.conflicts = &merge.write & &changed_since_lookup;
        }
        merge
    }

    /// A write by position could put one test's value under another's time or note. So such a list is replaced whole
    /// if it is all this application's, and is otherwise a conflict.
    fn merge_unpaired_list(&self, index: usize, current: &Item, merge: &mut Merge) {
        let wanted = self.plan.wanted(index);
        let Some(list) = unpaired_list(wanted, current.by_ref()) else { return };
        if !merge.write.iter().any(|name| name.starts_with(list)) {
            return;
        }
        let mut differing = changed_members(&wanted.content(), &current.by_ref().content());
        differing.retain(|name| name.starts_with(list));
        let is_known = self.tracker.as_ref().is_some_and(|tracker| tracker.baseline(wanted).is_some());
        let is_ours = self.tracker.as_ref().is_some_and(|tracker| tracker.has_set_all(wanted, current, list));
        if is_ours || current.was_never_updated() || (self.options.replaces && !is_known) {
            merge.write.extend(differing);
        } else {
            merge.conflicts.extend(differing);
        }
    }

    async fn write_entry(
        &mut self,
        index: usize,
        current: &Item,
        item: Item,
        members: &MemberNames,
    ) -> Result<Item, Error> {
        // A file's download may have taken long.
        if current.as_file().is_some_and(|file| file.data.is_some()) {
            self.record.check_unchanged(current).await?;
        }
        let wanted = self.plan.wanted(index);
        let earlier = self.tracker.as_mut().and_then(|tracker| tracker.begin_update(wanted, current, members));
        let written = self.record.overwrite(current, item).await;
        if written.as_ref().err().is_none_or(Error::is_outcome_unknown) {
            self.plan.entries[index].sent = Some(Sent::AsUpdate);
            self.plan.entries[index].overwritten = Some(Revision::of(current));
        } else if let Some(tracker) = &mut self.tracker {
            tracker.set_baseline(self.plan.wanted(index), earlier);
        }
        let written = written?;
        self.plan.claim_id(index, &written.id);
        Ok(written.item)
    }

    fn finish_merged(&mut self, index: usize, stored: &Item, mut merge: Merge, is_updated: bool) {
        let wanted = self.plan.wanted(index);
        let id = stored.id().unwrap_or_default().to_owned();
        let item_type = wanted.item_type().to_owned();
        let baseline = self.tracker.as_ref().map(|tracker| tracker.new_baseline(wanted, stored, &merge.edited));
        merge.altered.extend(altered_source(wanted, stored.by_ref()));
        let outcome = if !merge.altered.is_empty() {
            SyncOutcome::StoredDifferently { id, members: merge.altered.into_iter().collect() }
        } else if is_updated {
            SyncOutcome::Updated(id)
        } else if merge.edited.is_empty() {
            SyncOutcome::Unchanged(id)
        } else {
            SyncOutcome::Kept(id)
        };
        let is_partly_kept = matches!(outcome, SyncOutcome::Updated(_)) && !merge.edited.is_empty();
        self.type_stats(&item_type).record_update(stored.last_updated());
        self.finish(index, outcome, baseline);
        if is_partly_kept && let Some(tracker) = &mut self.tracker {
            tracker.set_status(self.plan.wanted(index), Status::Kept);
        }
    }

    fn finish_in_conflict(&mut self, index: usize, members: MemberNames, stored: Item) {
        let conflict = SyncConflict {
            id: stored.id().unwrap_or_default().to_owned(),
            members: members.into_iter().collect(),
            source: self.plan.wanted(index).into(),
            stored,
        };
        self.finish(index, SyncOutcome::Conflict(Box::new(conflict)), None);
    }
}

/// The reason, if the item itself was refused. Any other error ends the round.
fn refusal_reason(error: Error) -> Result<Option<String>, Error> {
    match &error {
        _ if error.is_transient() || error.is_outcome_unknown() => Err(error),
        Error::NotAllStored(report) => match report.results().first().map(|result| &result.outcome) {
            Some(StoreOutcome::Refused(reason)) => Ok(reason.clone()),
            _ => Err(error),
        },
        _ if may_be_caused_by_items(&error) => Ok(Some(error.to_string())),
        _ => Err(error),
    }
}
