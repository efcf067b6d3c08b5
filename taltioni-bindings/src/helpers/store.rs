//! Storing items, so that a partial failure cannot pass for success.

use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::StoreHealthRecordItemsRequest;
use crate::generated::operations::StoreHealthRecordItems;
use crate::items::{Item, StoreOutcome, StoreReport, StoreResult, StoredItem, outcomes};

impl Record {
    /// Stores items of any kinds, and gives each with its ID, in the order given.
    ///
    /// The service answers with success even if it refuses items. Here that is
    /// [`Error::NotAllStored`], which says what became of each. The others are stored. Whatever the
    /// error, [`Error::into_store_report`] gives the items back.
    ///
    /// A file that has an ID and no data, as a listed one does, has its data fetched and sent with it.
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

    async fn store_items(&self, mut items: Vec<Item>, abort_on_error: bool) -> Result<Vec<StoredItem>, Error> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let restored = self.restore_file_data(&mut items).await;
        // Results come in the order of the request, where items are grouped by kind.
        let mut given_places: Vec<usize> = (0..items.len()).collect();
        given_places.sort_by_key(|&place| items[place].kind());
        let request = StoreHealthRecordItemsRequest {
            health_record_data: Some(items.into_iter().collect()),
            abort_on_error: Some(abort_on_error),
            ..Default::default()
        };
        let reply = match restored {
            Ok(()) => self.send::<StoreHealthRecordItems>(&request).await,
            Err(error) => Err(error),
        };
        let sent: Vec<Item> = request.health_record_data.unwrap_or_default().into_items().collect();
        let in_given_order = |sent: Vec<Item>, outcomes: Vec<StoreOutcome>| {
            let results = sent.into_iter().zip(outcomes).map(|(item, outcome)| StoreResult { item, outcome });
            let mut results: Vec<_> = given_places.into_iter().zip(results).collect();
            results.sort_by_cached_key(|(place, _)| *place);
            results.into_iter().map(|(_, result)| result).collect::<Vec<_>>()
        };
        let reply = match reply {
            Err(Error::Call(error)) => {
                let outcome =
                    if error.is_outcome_unknown() { StoreOutcome::Unknown } else { StoreOutcome::Refused(None) };
                let (outcomes, request_id) = (vec![outcome; sent.len()], error.request_id().map(str::to_owned));
                let report = StoreReport {
                    results: in_given_order(sent, outcomes),
                    messages: Vec::new(),
                    was_aborted: false,
                    request_id,
                };
                return Err(Error::Call(error.carrying(report)));
            }
            reply => reply?,
        };
        let summary = reply.body.store_items_result.unwrap_or_default();
        let outcomes = outcomes(&sent, &summary);
        let results = in_given_order(sent, outcomes);
        if summary.is_errors != Some(true) && results.iter().all(|it| matches!(it.outcome, StoreOutcome::Stored(_))) {
            return Ok(results.into_iter().filter_map(StoreResult::into_stored).collect());
        }
        Err(Error::NotAllStored(StoreReport {
            results,
            was_aborted: summary.operation_aborted == Some(true),
            messages: summary.error_messages.unwrap_or_default(),
            request_id: reply.request_id,
        }))
    }
}
