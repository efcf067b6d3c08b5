//! Storing the items of a sync that the record lacks, in requests that the service takes.

use std::collections::VecDeque;

use wsdl_runtime::codec::{Path, Writing, write_message};
use wsdl_runtime::{ErrorKind, Namespace};

use super::ledger::{Entry, Ledger, Sent};
use crate::client::Record;
use crate::error::Error;
use crate::items::{Item, ItemRef, StoreOutcome, SyncOutcome};

/// After this many requests in a row have failed, the service is left alone for a while.
const MOST_FAILURES: usize = 3;

impl Entry {
    fn to_send(&self) -> ItemRef<'_> {
        self.update.as_ref().unwrap_or(&self.wanted).by_ref()
    }
}

/// About what the item takes in a request. One that cannot be written gets a request to itself.
fn size_of(item: ItemRef<'_>) -> usize {
    const PATH: Path = &[Namespace("").element("HealthRecordFile")];
    write_message(item.as_value(), PATH, Writing { may_stream: true, is_for_dotnet: true, encoding: None })
        .map_or(usize::MAX, |written| written.length())
}

/// Gives the last failure that left items unsettled, if any did.
pub(super) async fn store_pending(record: &Record, ledger: &mut Ledger, batch_bytes: &mut usize) -> Result<(), Error> {
    let is_pending = |index: &usize| ledger.entries[*index].outcome == SyncOutcome::Unsettled;
    let mut pending: VecDeque<usize> = (0..ledger.entries.len()).filter(is_pending).collect();
    // The halves of a batch that was refused as a whole.
    let mut halves: Vec<Vec<usize>> = Vec::new();
    let (mut trouble, mut failures) = (None, 0);
    while failures < MOST_FAILURES && !(pending.is_empty() && halves.is_empty()) {
        let mut batch = halves.pop().unwrap_or_else(|| next_batch(ledger, &mut pending, *batch_bytes));
        match store(record, ledger, &batch).await {
            Ok(()) => failures = 0,
            Err(error) if error.is_transient() || error.is_outcome_unknown() => {
                (trouble, failures) = (Some(error), failures + 1);
            }
            Err(error) if !may_be_the_items_fault(&error) => return Err(error),
            Err(error) if batch.len() == 1 => ledger.settle(batch[0], SyncOutcome::Refused(Some(error.to_string()))),
            Err(error) if error.http().is_some_and(|head| head.status() == 413) => {
                let size =
                    batch.iter().map(|&index| size_of(ledger.entries[index].to_send())).fold(0, usize::saturating_add);
                *batch_bytes = (*batch_bytes).min(size / 2);
                batch.into_iter().rev().for_each(|index| pending.push_front(index));
            }
            Err(_) => halves.extend([batch.split_off(batch.len() / 2), batch]),
        }
        ledger.report_progress();
    }
    trouble.map_or(Ok(()), Err)
}

fn may_be_the_items_fault(error: &Error) -> bool {
    let Error::Call(call) = error else { return false };
    matches!(call.kind(), ErrorKind::Encode(_) | ErrorKind::File)
        || call.status() == Some(413)
        || (error.is_sender_s_fault() && !error.is_access_denied())
}

fn next_batch(ledger: &Ledger, pending: &mut VecDeque<usize>, batch_bytes: usize) -> Vec<usize> {
    let mut total = 0usize;
    let fitting = pending.iter().take_while(|&&index| {
        total = total.saturating_add(size_of(ledger.entries[index].to_send()));
        total <= batch_bytes
    });
    let count = fitting.count().max(1);
    pending.drain(..count).collect()
}

/// Fails unless the service has answered for each item.
async fn store(record: &Record, ledger: &mut Ledger, batch: &[usize]) -> Result<(), Error> {
    let items: Vec<Item> = batch.iter().map(|&index| ledger.entries[index].to_send().into()).collect();
    let (outcomes, error): (Vec<StoreOutcome>, _) = match record.store(items).await {
        Ok(stored) => (stored.into_iter().map(|it| StoreOutcome::Stored(it.id)).collect(), None),
        Err(Error::NotAllStored(report)) => {
            let outcomes = report.results().iter().map(|it| it.outcome.clone()).collect();
            (outcomes, Some(Error::NotAllStored(report)).filter(Error::is_outcome_unknown))
        }
        Err(error) if error.is_outcome_unknown() => (vec![StoreOutcome::Unknown; batch.len()], Some(error)),
        Err(error) => return Err(error),
    };
    for (&index, outcome) in batch.iter().zip(outcomes) {
        let entry = &mut ledger.entries[index];
        let is_new = entry.update.is_none();
        if !matches!(outcome, StoreOutcome::Refused(_)) {
            entry.sent = entry.sent.or(Some(if is_new { Sent::AsNew } else { Sent::AsUpdate }));
            // A new item is looked at again even if it was stored, as an earlier request may have made a twin.
            entry.needs_look = is_new || outcome == StoreOutcome::Unknown;
        }
        match outcome {
            StoreOutcome::Stored(id) if is_new || entry.sent == Some(Sent::AsNew) => {
                ledger.settle(index, SyncOutcome::Created(id))
            }
            StoreOutcome::Stored(id) => ledger.settle(index, SyncOutcome::Updated(id)),
            StoreOutcome::Refused(reason) => ledger.settle(index, SyncOutcome::Refused(reason)),
            StoreOutcome::Unknown => {}
        }
    }
    error.map_or(Ok(()), Err)
}
