//! Storing items, so that a partial failure cannot pass for success.

use std::collections::HashSet;

use wsdl_runtime::Error as CallError;

use super::update::{CheckedUpdate, may_be_stored_form};
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::StoreHealthRecordItemsRequest;
use crate::generated::operations::StoreHealthRecordItems;
use crate::items::{
    FILE_DATA, HasMembers, Item, Revision, StoreOutcome, StoreReport, StoreResult, StoredItem, Tolerance,
    missing_members, outcomes,
};
use crate::own_writes::OwnWrite;

const CONFLICT: &str = "the item has been written since it was read, by someone else or from another read";
const GIVEN_TWICE: &str = "an earlier item of this call has the same ID, and this one would overwrite it";
pub(super) const NO_FILE_DATA: &str =
    "the file has no data; a list leaves that out, so `get` the file first, and make an empty one with `new`";

/// What is known of an item before it is sent.
enum Check {
    Unchecked,
    Update(Box<CheckedUpdate>),
    Refused(&'static str),
}

/// A request to store, however it ended.
struct Attempt {
    report: StoreReport,
    reports_errors: bool,
    call_error: Option<CallError>,
}

impl Attempt {
    fn failed(items: Vec<Item>, outcome: &StoreOutcome, error: CallError) -> Self {
        let report = StoreReport {
            results: items.into_iter().map(|item| StoreResult { item, outcome: outcome.clone() }).collect(),
            request_id: error.request_id().map(str::to_owned),
            ..StoreReport::empty()
        };
        Self { report, reports_errors: true, call_error: Some(error) }
    }

    fn into_result(self) -> Result<Vec<StoredItem>, Error> {
        let is_stored = |result: &StoreResult| matches!(result.outcome, StoreOutcome::Stored(_));
        match self.call_error {
            Some(error) => Err(Error::Call(error.carrying(self.report))),
            None if self.reports_errors || !self.report.results.iter().all(is_stored) => {
                Err(Error::NotAllStored(self.report))
            }
            None => Ok(self.report.results.into_iter().filter_map(StoreResult::into_stored).collect()),
        }
    }
}

impl Record {
    /// Stores items of any kinds, and gives each with its ID, in the order given.
    ///
    /// The service answers with success even if it refuses items. Here that is
    /// [`Error::NotAllStored`], which says what became of each. The others are stored. Whatever the
    /// error, [`Error::into_store_report`] gives the items back.
    ///
    /// An item that was read from the record is checked as [`update`](Self::update) checks it, and is refused if
    /// someone else has written it since. A listed file has its data fetched and sent with it, and a new file
    /// with no data is refused.
    pub fn store(
        &self,
        items: impl IntoIterator<Item: Into<Item>>,
    ) -> impl Future<Output = Result<Vec<StoredItem>, Error>> + Send {
        self.store_items(items.into_iter().map(Into::into).collect(), false)
    }

    /// Like [`store`](Self::store), with `AbortOnError`.
    ///
    /// Whether an abort undoes the items before it is not documented, so those are
    /// [`StoreOutcome::Unknown`] unless the service says that they failed.
    pub fn store_or_abort(
        &self,
        items: impl IntoIterator<Item: Into<Item>>,
    ) -> impl Future<Output = Result<Vec<StoredItem>, Error>> + Send {
        self.store_items(items.into_iter().map(Into::into).collect(), true)
    }

    /// One request, with no check of what it writes over.
    pub(super) async fn send_items(&self, items: Vec<Item>) -> Result<Vec<StoredItem>, Error> {
        self.attempt_store(items, false).await?.into_result()
    }

    async fn store_items(&self, mut items: Vec<Item>, abort_on_error: bool) -> Result<Vec<StoredItem>, Error> {
        let mut checks = Vec::with_capacity(items.len());
        let mut updated_ids = HashSet::new();
        for index in 0..items.len() {
            match self.check_to_store(&mut items[index]).await {
                Ok(Check::Update(_)) if !updated_ids.insert(items[index].id().map(str::to_ascii_lowercase)) => {
                    checks.push(Check::Refused(GIVEN_TWICE));
                }
                Ok(check) => checks.push(check),
                Err(Error::Call(error)) => {
                    return Attempt::failed(items, &StoreOutcome::Refused(None), error).into_result();
                }
                Err(error) => return Err(error),
            }
        }
        let is_aborted = abort_on_error && checks.iter().any(|check| matches!(check, Check::Refused(_)));
        let mut to_send = Vec::with_capacity(items.len());
        let mut withheld = Vec::new();
        for (position, (item, check)) in items.into_iter().zip(&checks).enumerate() {
            match check {
                Check::Refused(reason) => withheld.push((position, item, Some((*reason).to_owned()))),
                _ if is_aborted => withheld.push((position, item, None)),
                _ => to_send.push(item),
            }
        }
        let mut attempt = self.attempt_store(to_send, abort_on_error).await?;
        attempt.report.was_aborted |= is_aborted;
        for (position, item, reason) in withheld {
            attempt.report.results.insert(position, StoreResult { item, outcome: StoreOutcome::Refused(reason) });
        }
        for (result, check) in attempt.report.results.iter_mut().zip(checks) {
            self.remember_write(result, check).await;
        }
        let is_created =
            |result: &StoreResult| !matches!(&result.outcome, StoreOutcome::Stored(id) if result.item.has_id(id));
        let created: Vec<bool> = attempt.report.results.iter().map(is_created).collect();
        let mut stored = attempt.into_result()?;
        // The service has set this too. It tells `update` that the item is not one that was built by hand.
        let application_id = self.client.credentials.as_ref().map(|credentials| credentials.application_id.clone());
        for (stored, is_created) in stored.iter_mut().zip(created) {
            if is_created {
                stored.item.set_application_id(application_id.clone());
            }
        }
        Ok(stored)
    }

    async fn check_to_store(&self, item: &mut Item) -> Result<Check, Error> {
        let id = item.id().filter(|id| !id.is_empty());
        let needs_check = id.is_some_and(|id| {
            Revision::of(item).is_known()
                || item.application_id().is_some()
                || item.lacks_file_data()
                || self.client.own_writes.get(&self.token, id).is_some()
        });
        let has_id = id.is_some();
        if needs_check {
            match self.check_update(item).await {
                Ok(Some(checked)) => return Ok(Check::Update(Box::new(checked))),
                Ok(None) => {}
                Err(error) if error.is_conflict() => return Ok(Check::Refused(CONFLICT)),
                Err(error) => return Err(error),
            }
        }
        // An empty file that comes with an ID may be a listed one from another record.
        if item.lacks_file_data() && (has_id || item.as_file().is_some_and(|file| file.data.is_none())) {
            return Ok(Check::Refused(NO_FILE_DATA));
        }
        Ok(Check::Unchecked)
    }

    async fn remember_write(&self, result: &mut StoreResult, check: Check) {
        let StoreOutcome::Stored(id) = &result.outcome else { return };
        match check {
            Check::Update(checked) if result.item.has_id(id) => {
                let Some(stored) = self.confirm_update(&checked, &result.item).await else { return };
                if may_be_stored_form(&checked.current, &result.item, &stored) {
                    let mut rounded = missing_members(&result.item.members(), &stored.members(), Tolerance::ReadBack);
                    rounded.remove(FILE_DATA);
                    result.item.copy_members(&stored, &rounded);
                    result.item.adopt_ids(&stored);
                }
            }
            _ if result.item.has_id(id) => {}
            _ => self.client.own_writes.insert(&self.token, id, OwnWrite::created(&result.item)),
        }
    }

    async fn attempt_store(&self, items: Vec<Item>, abort_on_error: bool) -> Result<Attempt, Error> {
        if items.is_empty() {
            return Ok(Attempt { report: StoreReport::empty(), reports_errors: false, call_error: None });
        }
        // Results come in the order of the request, where items are grouped by kind.
        let mut input_indexes: Vec<usize> = (0..items.len()).collect();
        input_indexes.sort_by_key(|&position| items[position].kind());
        let request = StoreHealthRecordItemsRequest {
            health_record_data: Some(items.into_iter().collect()),
            abort_on_error: Some(abort_on_error),
            ..Default::default()
        };
        let reply = self.send::<StoreHealthRecordItems>(&request).await;
        let sent: Vec<Item> = request.health_record_data.unwrap_or_default().into_items().collect();
        let mut attempt = match reply {
            Ok(reply) => {
                let summary = reply.body.store_items_result.unwrap_or_default();
                let outcomes = outcomes(&sent, &summary);
                let report = StoreReport {
                    results: sent
                        .into_iter()
                        .zip(outcomes)
                        .map(|(item, outcome)| StoreResult { item, outcome })
                        .collect(),
                    was_aborted: summary.operation_aborted == Some(true),
                    messages: summary.error_messages.unwrap_or_default(),
                    request_id: reply.request_id,
                };
                Attempt { report, reports_errors: summary.is_errors == Some(true), call_error: None }
            }
            Err(Error::Call(error)) if error.is_outcome_unknown() => {
                Attempt::failed(sent, &StoreOutcome::Unknown, error)
            }
            Err(Error::Call(error)) => Attempt::failed(sent, &StoreOutcome::Refused(None), error),
            Err(error) => return Err(error),
        };
        let mut results: Vec<_> = input_indexes.into_iter().zip(attempt.report.results).collect();
        results.sort_by_cached_key(|(position, _)| *position);
        attempt.report.results = results.into_iter().map(|(_, result)| result).collect();
        Ok(attempt)
    }
}
