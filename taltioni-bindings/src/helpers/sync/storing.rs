//! Storing the items of a sync that the record lacks, in requests that the service takes.

use std::collections::VecDeque;

use wsdl_runtime::ErrorKind;

use super::plan::Sent;
use super::run::SyncRun;
use crate::error::Error;
use crate::helpers::batch::{count_fitting, encoded_size, is_too_large};
use crate::helpers::store::NO_FILE_DATA;
use crate::items::{Item, ItemRef, MemberNames, StoreOutcome, SyncOutcome};

/// After this many requests in a row have failed, the service is left alone for a while.
const MAX_FAILURES: usize = 3;

impl SyncRun<'_> {
    /// Gives the last failure that left items unsettled, if any did.
    pub(super) async fn store_pending(&mut self) -> Result<(), Error> {
        let mut pending = VecDeque::new();
        for index in 0..self.plan.entries.len() {
            match self.plan.wanted(index) {
                _ if self.plan.entries[index].outcome != SyncOutcome::Unsettled => {}
                ItemRef::HealthRecordFile(file) if file.data.is_none() => {
                    self.plan.set_outcome(index, SyncOutcome::Refused(Some(NO_FILE_DATA.to_owned())));
                }
                _ => pending.push_back(index),
            }
        }
        // The halves of a batch that was refused as a whole.
        let mut halves: Vec<Vec<usize>> = Vec::new();
        let mut last_failure = None;
        let mut failures = 0;
        while failures < MAX_FAILURES && !(pending.is_empty() && halves.is_empty()) {
            let mut batch = halves.pop().unwrap_or_else(|| {
                let count = count_fitting(pending.iter().map(|&index| self.size_of(index)), self.options.batch_bytes);
                pending.drain(..count).collect()
            });
            match self.store_batch(&batch).await {
                Ok(()) => failures = 0,
                Err(error) if error.is_transient() || error.is_outcome_unknown() => {
                    last_failure = Some(error);
                    failures += 1;
                }
                Err(error) if !may_be_caused_by_items(&error) => return Err(error),
                Err(error) if batch.len() == 1 => {
                    self.plan.set_outcome(batch[0], SyncOutcome::Refused(Some(error.to_string())))
                }
                Err(error) if is_too_large(&error) => {
                    let size = batch.iter().map(|&index| self.size_of(index)).fold(0, usize::saturating_add);
                    self.options.batch_bytes = self.options.batch_bytes.min(size / 2);
                    batch.into_iter().rev().for_each(|index| pending.push_front(index));
                }
                Err(_) => halves.extend([batch.split_off(batch.len() / 2), batch]),
            }
            self.plan.report_progress();
        }
        last_failure.map_or(Ok(()), Err)
    }

    fn size_of(&self, index: usize) -> usize {
        encoded_size(self.plan.wanted(index).as_value())
    }

    /// Fails unless the service has answered for each item.
    async fn store_batch(&mut self, batch: &[usize]) -> Result<(), Error> {
        let items: Vec<Item> = batch.iter().map(|&index| self.plan.wanted(index).into()).collect();
        let (outcomes, error): (Vec<StoreOutcome>, _) = match self.record.send_items(items).await {
            Ok(stored) => (stored.into_iter().map(|stored| StoreOutcome::Stored(stored.id)).collect(), None),
            Err(Error::NotAllStored(report)) => {
                let outcomes = report.results().iter().map(|result| result.outcome.clone()).collect();
                (outcomes, Some(Error::NotAllStored(report)).filter(Error::is_outcome_unknown))
            }
            Err(error) if error.is_outcome_unknown() => (vec![StoreOutcome::Unknown; batch.len()], Some(error)),
            Err(error) => return Err(error),
        };
        for (&index, outcome) in batch.iter().zip(outcomes) {
            if let StoreOutcome::Refused(reason) = outcome {
                self.plan.set_outcome(index, SyncOutcome::Refused(reason));
                continue;
            }
            self.plan.entries[index].sent = Some(Sent::AsNew);
            self.plan.entries[index].needs_lookup = true;
            if let StoreOutcome::Stored(id) = outcome {
                self.note_created(index, id);
            }
        }
        error.map_or(Ok(()), Err)
    }

    /// The state learns of the item at once, in case the sync ends before it has been read back.
    fn note_created(&mut self, index: usize, id: String) {
        let wanted = self.plan.wanted(index);
        if let Some(tracker) = &mut self.tracker {
            let mut stored = Item::from(wanted);
            stored.set_id(Some(id.clone()));
            tracker.set_baseline(wanted, Some(tracker.new_baseline(wanted, &stored, &MemberNames::new())));
        }
        let item_type = wanted.item_type().to_owned();
        self.type_stats(&item_type).adjust_count(1);
        self.plan.acknowledge(index, id);
    }
}

pub(super) fn may_be_caused_by_items(error: &Error) -> bool {
    let Error::Call(call) = error else { return false };
    matches!(call.kind(), ErrorKind::Encode(_) | ErrorKind::File)
        || is_too_large(error)
        || (error.is_sender_fault() && !error.is_access_denied())
}

/// A round is safe to repeat, so even the service's own failure is worth another.
pub(super) fn is_retryable(error: &Error) -> bool {
    let is_server_error = error.http().is_some_and(|head| head.status() >= 500) && !error.is_sender_fault();
    error.is_transient() || error.is_outcome_unknown() || is_server_error
}
