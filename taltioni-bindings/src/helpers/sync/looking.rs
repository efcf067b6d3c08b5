//! Finding out, in bulk, which items of a sync the record has.

use std::collections::{BTreeMap, HashMap};

use wsdl_runtime::chrono::{Datelike, TimeDelta};
use wsdl_runtime::codec::covers;
use wsdl_runtime::types::UtcDateTime;

use super::ledger::{Entry, Ledger, Sent, is_same};
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::items::{BoxedItem, Item, ItemRef, SyncOutcome};

/// Covers a bound that is exclusive, and a service that takes it for local time.
const MARGIN: TimeDelta = TimeDelta::days(1);

/// An item in the record that has the source of one of ours.
struct Found {
    id: String,
    /// Kept only if it is needed again, as most are just what was wanted.
    differing: Option<BoxedItem>,
}

pub(super) async fn look(record: &Record, ledger: &mut Ledger, has_fixed_times: bool) -> Result<(), Error> {
    let mut by_type: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, entry) in ledger.entries.iter().enumerate().filter(|(_, entry)| entry.needs_look) {
        by_type.entry(entry.wanted.by_ref().item_type().to_owned()).or_default().push(index);
    }
    for (item_type, entries) in by_type {
        // What this run has sent as new is where its own time says.
        let time = |entry: &Entry| {
            entry.wanted.by_ref().effective_date_time().filter(|_| has_fixed_times || entry.sent == Some(Sent::AsNew))
        };
        let times: Option<Vec<UtcDateTime>> = entries.iter().map(|&index| time(&ledger.entries[index])).collect();
        let bound = |time: Option<&UtcDateTime>, margin| {
            time?.checked_add_signed(margin).filter(|it| (1..=9999).contains(&it.year()))
        };
        let criteria = GetHealthRecordItemsPagedRequest {
            start_date_time: bound(times.iter().flatten().min(), -MARGIN),
            end_date_time: bound(times.iter().flatten().max(), MARGIN),
            ..item_type.as_str().into()
        };
        let mut found = find(record, ledger, criteria).await?;
        for index in entries {
            judge(record, ledger, index, found.remove(&index).unwrap_or_default()).await?;
            ledger.entries[index].needs_look = false;
        }
        ledger.report_progress();
    }
    Ok(())
}

async fn find(
    record: &Record,
    ledger: &mut Ledger,
    criteria: GetHealthRecordItemsPagedRequest,
) -> Result<HashMap<usize, Vec<Found>>, Error> {
    let (mut found, mut items) = (HashMap::<usize, Vec<Found>>::new(), record.items(criteria));
    while let Some(item) = items.next().await {
        let item = item?;
        let Some(index) = ledger.entry_of(item.by_ref()).filter(|&index| ledger.entries[index].needs_look) else {
            continue;
        };
        let id = item.id().filter(|id| !id.is_empty()).ok_or(Error::WrongItem { request_id: None })?.to_owned();
        let is_as_wanted = covers(item.by_ref().as_value(), ledger.entries[index].wanted.by_ref().as_value());
        found.entry(index).or_default().push(Found { id, differing: (!is_as_wanted).then(|| BoxedItem::new(item)) });
    }
    Ok(found)
}

async fn judge(record: &Record, ledger: &mut Ledger, index: usize, mut found: Vec<Found>) -> Result<(), Error> {
    if found.len() > 1 {
        let item_type = ledger.entries[index].wanted.by_ref().item_type().to_owned();
        let left = delete_twins(record, &item_type, &found).await?;
        if left.len() > 1 {
            ledger.settle(index, SyncOutcome::Duplicated(left));
            return Ok(());
        }
        found.retain(|it| left.contains(&it.id));
    }
    let entry = &mut ledger.entries[index];
    let Some(Found { id, differing }) = found.pop() else {
        entry.update = None;
        return Ok(());
    };
    // Once the service has said that it stored the item, a difference is its own doing.
    let differing = differing.filter(|_| entry.outcome == SyncOutcome::Unsettled);
    if let Some(stored) = differing {
        entry.update = changed(record, stored.by_ref().into(), entry.wanted.by_ref()).await?.map(BoxedItem::new);
        if entry.update.is_some() {
            return Ok(());
        }
    }
    let outcome = match entry.sent {
        None => SyncOutcome::Unchanged(id),
        Some(Sent::AsNew) => SyncOutcome::Created(id),
        Some(Sent::AsUpdate) => SyncOutcome::Updated(id),
    };
    ledger.settle(index, outcome);
    Ok(())
}

/// `stored` with what `wanted` sets, unless it has all that already.
async fn changed(record: &Record, mut stored: Item, wanted: ItemRef<'_>) -> Result<Option<Item>, Error> {
    let mut wanted = Item::from(wanted);
    // A file's data is never listed, and may be an upload, so it is dealt with by itself.
    let data = if let Item::HealthRecordFile(file) = &mut wanted { file.data.take() } else { None };
    if covers(stored.by_ref().as_value(), wanted.by_ref().as_value()) {
        let (Some(data), Some(id)) = (&data, stored.id()) else { return Ok(None) };
        if !data.is_streamed() && record.download_file(id).await?.data.as_ref() == Some(data) {
            return Ok(None);
        }
    }
    stored.overlay(wanted.by_ref()).map_err(|error| wsdl_runtime::Error::config(error.to_string()))?;
    if let Item::HealthRecordFile(file) = &mut stored {
        file.data = data;
    }
    Ok(Some(stored))
}

/// Deletes each item that only repeats an earlier one, and gives the IDs that are left.
///
/// Two runs at once agree on which is the earlier, so they never delete both.
async fn delete_twins(record: &Record, item_type: &str, found: &[Found]) -> Result<Vec<String>, Error> {
    let mut items = Vec::new();
    for Found { id, .. } in found {
        items.extend(record.get(item_type, id).await?);
    }
    items.sort_by_cached_key(|item| (item.audit_info().and_then(|audit| audit.created), item.id().map(str::to_owned)));
    let mut left: Vec<&Item> = Vec::new();
    for item in &items {
        let is_twin = |earlier: &&Item| {
            earlier.application_id() == item.application_id()
                && is_same(earlier.without_ids().by_ref(), item.without_ids().by_ref())
        };
        if !left.iter().any(is_twin) {
            left.push(item);
            continue;
        }
        match record.delete([item]).await {
            Err(error) if error.is_transient() || error.is_outcome_unknown() => return Err(error),
            Err(error) if !error.is_not_found() => left.push(item),
            _ => {}
        }
    }
    Ok(left.into_iter().filter_map(|item| item.id().map(str::to_owned)).collect())
}
