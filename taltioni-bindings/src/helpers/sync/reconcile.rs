//! Giving each entry its outcome, from what the lookup has found of it.

use super::lookup::{Comparison, Found, Lookup};
use super::normalized::{altered_source, is_copy_of};
use super::plan::Sent;
use super::run::SyncRun;
use super::state::{Baseline, Status};
use super::storing::is_retryable;
use crate::error::Error;
use crate::helpers::source_forms::SourceForms;
use crate::items::{FILE_DATA, Item, MemberNames, SyncOutcome, Tolerance, missing_members};

impl SyncRun<'_> {
    /// Afterwards each entry has an outcome, or is known not to be in the record.
    pub(super) async fn reconcile_all(&mut self) -> Result<(), Error> {
        for (item_type, indexes) in self.plan.needing_lookup_by_type() {
            let mut lookup = self.look_up(&item_type, &indexes).await?;
            for index in indexes {
                let found = lookup.found.remove(&index).unwrap_or_default();
                self.reconcile(&item_type, index, found, &lookup).await?;
            }
            self.plan.report_progress();
        }
        Ok(())
    }

    async fn reconcile(
        &mut self,
        item_type: &str,
        index: usize,
        mut found: Vec<Found>,
        lookup: &Lookup,
    ) -> Result<(), Error> {
        if found.len() > 1 {
            let mut ids: Vec<String> = found.iter().map(|found| found.id.clone()).collect();
            if !found.iter().any(|found| matches!(found.comparison, Comparison::Resembles(_))) {
                ids = self.delete_exact_duplicates(item_type, ids).await?;
            }
            if ids.len() > 1 {
                self.finish(index, SyncOutcome::Duplicated(ids), None);
                return Ok(());
            }
            found.retain(|found| ids.contains(&found.id));
        }
        let Some(Found { id, comparison }) = found.pop() else { return self.reconcile_absent(item_type, index).await };
        self.plan.claim_id(index, &id);
        let sent = self.plan.entries[index].sent;
        match comparison {
            Comparison::Same(baseline) => {
                let outcome = match sent {
                    None => SyncOutcome::Unchanged(id),
                    Some(Sent::AsNew) => SyncOutcome::Created(id),
                    Some(Sent::AsUpdate) => SyncOutcome::Updated(id),
                };
                self.finish(index, outcome, baseline.map(|baseline| *baseline));
                Ok(())
            }
            Comparison::Differs(item) | Comparison::Resembles(item) if sent == Some(Sent::AsNew) => {
                self.verify_created(index, item.by_ref().into(), lookup).await
            }
            Comparison::Differs(item) => self.update_entry(index, item.by_ref().into()).await,
            Comparison::Resembles(item) => {
                self.finish_as_stored(index, &item.by_ref().into());
                Ok(())
            }
        }
    }

    async fn reconcile_absent(&mut self, item_type: &str, index: usize) -> Result<(), Error> {
        if let Some(id) = self.plan.entries[index].created_id.clone() {
            return self.roll_back(index, &id).await;
        }
        let baseline = self.tracker.as_ref().and_then(|tracker| tracker.baseline(self.plan.wanted(index)));
        let Some(Baseline { id, status, .. }) = baseline.cloned() else {
            self.plan.entries[index].needs_lookup = false;
            return Ok(());
        };
        // The list had only a span of time, or only what the service still takes for this application's.
        if status != Status::Deleted
            && let Some(item) = self.record.get(item_type, &id).await?
        {
            return self.update_entry(index, item.without_file_data()).await;
        }
        let outcome = if status == Status::NotReadBack { SyncOutcome::NotReadBack } else { SyncOutcome::Deleted(id) };
        self.finish(index, outcome, None);
        Ok(())
    }

    /// What this run has created is never written again, since a difference is the service's own doing.
    async fn verify_created(&mut self, index: usize, listed: Item, lookup: &Lookup) -> Result<(), Error> {
        let id = listed.id().unwrap_or_default();
        let wanted = self.plan.wanted(index);
        if !altered_source(wanted, listed.by_ref()).is_empty() {
            // An item that has the same source by now may be an earlier version of this one.
            let is_taken = self.plan.entry_with_source_of(listed.by_ref()).is_some()
                || listed
                    .source()
                    .is_some_and(|(system, id)| lookup.other_sources.contains(&(system.to_owned(), id.to_owned())));
            if is_taken || !is_copy_of(wanted, listed.by_ref(), &SourceForms::default(), Tolerance::RoundedNumbers) {
                return self.roll_back(index, id).await;
            }
        }
        // A list may leave out more than the source.
        let fetched = if listed.as_file().is_some() { None } else { self.record.get(wanted.item_type(), id).await? };
        self.finish_as_stored(index, fetched.as_ref().unwrap_or(&listed));
        Ok(())
    }

    /// Gives an entry its outcome from an item that is not to be written.
    fn finish_as_stored(&mut self, index: usize, stored: &Item) {
        let wanted = self.plan.wanted(index);
        let id = stored.id().unwrap_or_default().to_owned();
        let mut members = missing_members(&wanted.content(), &stored.by_ref().content(), Tolerance::ReadBack);
        members.remove(FILE_DATA);
        let is_created = self.plan.entries[index].sent == Some(Sent::AsNew);
        let mut edited = MemberNames::new();
        if is_created && stored.was_updated() {
            // More than rounding is the work of whoever has updated it.
            edited =
                &members & &missing_members(&wanted.content(), &stored.by_ref().content(), Tolerance::RoundedNumbers);
            members = &members - &edited;
        }
        members.extend(altered_source(wanted, stored.by_ref()));
        // An item that only resembles the entry must not become one that a later sync writes by its ID.
        let baseline = match &self.tracker {
            Some(tracker) if is_created => Some(tracker.new_baseline(wanted, stored, &edited)),
            _ => None,
        };
        let outcome = if !members.is_empty() {
            SyncOutcome::StoredDifferently { id, members: members.into_iter().collect() }
        } else if edited.is_empty() {
            SyncOutcome::Created(id)
        } else {
            SyncOutcome::Kept(id)
        };
        self.finish(index, outcome, baseline);
    }

    /// Deletes an item that this run has created, and that the next run would store again.
    async fn roll_back(&mut self, index: usize, id: &str) -> Result<(), Error> {
        let item_type = self.plan.wanted(index).item_type().to_owned();
        let stored = self.record.get(&item_type, id).await?;
        let is_edited = stored.as_ref().is_some_and(|stored| {
            let is_as_sent = || {
                missing_members(&stored.by_ref().content(), &self.plan.wanted(index).content(), Tolerance::ReadBack)
                    .is_empty()
            };
            stored.last_updated().is_some() && !stored.was_never_updated() && !is_as_sent()
        });
        let is_gone = !is_edited
            && match self.record.delete([(&item_type, id)]).await {
                Ok(()) => true,
                Err(error) if is_retryable(&error) => return Err(error),
                Err(error) => error.is_not_found(),
            };
        match stored {
            Some(stored) if !is_gone => {
                let wanted = self.plan.wanted(index);
                let mut members = altered_source(wanted, stored.by_ref());
                if members.is_empty() {
                    members.insert("application_id".to_owned());
                }
                let outcome =
                    SyncOutcome::StoredDifferently { id: id.to_owned(), members: members.into_iter().collect() };
                self.finish(index, outcome, None);
            }
            // The state goes on knowing it, since someone may have deleted it.
            None => {
                self.type_stats(&item_type).adjust_count(-1);
                self.finish(index, SyncOutcome::NotReadBack, None);
            }
            Some(_) => {
                self.type_stats(&item_type).adjust_count(-1);
                if let Some(tracker) = &mut self.tracker {
                    tracker.set_baseline(self.plan.wanted(index), None);
                }
                self.plan.set_outcome(index, SyncOutcome::NotReadBack);
            }
        }
        Ok(())
    }
}
