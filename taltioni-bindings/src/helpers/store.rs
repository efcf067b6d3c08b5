//! Storing items, so that a partial failure cannot pass for success.

use std::fmt;

use crate::operations::StoreHealthRecordItems;
use crate::{Error, Item, Record, StoreHealthRecordItemsRequest, StoreItemResult, StoreItemsResult};

/// An item that was stored.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StoredItem {
    /// The ID that the service gave it.
    pub id: String,
    /// The item, as it was sent.
    pub item: Item,
}

/// What became of one item. `Debug` leaves out the service's message, which may quote a value.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum StoreOutcome {
    /// It was stored, under this ID. Do not send it again.
    Stored(String),
    /// It was not stored. This is the service's reason, if it gave one.
    Refused(Option<String>),
    /// The reply does not say. Look the item up before sending it again.
    Unknown,
}

/// An item, and what became of it. `Debug` leaves the item out.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct StoreResult {
    /// The item, as it was sent.
    pub item: Item,
    /// What became of it.
    pub outcome: StoreOutcome,
}

/// A store that did not go wholly right. `Display` and `Debug` give counts only.
#[derive(Clone, PartialEq)]
pub struct StoreReport {
    results: Vec<StoreResult>,
    messages: Vec<String>,
    was_aborted: bool,
    pub(crate) request_id: Option<String>,
}

impl StoreReport {
    /// A result for each item, in the order that they were given.
    pub fn results(&self) -> &[StoreResult] {
        &self.results
    }

    /// The same, with the items to keep.
    pub fn into_results(self) -> Vec<StoreResult> {
        self.results
    }

    /// The service's messages about the request as a whole. They may quote values.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    /// Whether the service stopped at an error.
    pub fn was_aborted(&self) -> bool {
        self.was_aborted
    }
}

impl Record {
    /// Stores items of any kinds, and gives each with its ID, in the order given.
    ///
    /// The service answers with success even if it refuses items. Here that is
    /// [`Error::NotAllStored`], which says what became of each. The others are stored.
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

    async fn store_items(&self, items: Vec<Item>, abort_on_error: bool) -> Result<Vec<StoredItem>, Error> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        // Results come in the order of the request, where items are grouped by kind.
        let mut given_places: Vec<usize> = (0..items.len()).collect();
        given_places.sort_by_key(|&place| items[place].kind());
        let request = StoreHealthRecordItemsRequest {
            health_record_data: Some(items.into_iter().collect()),
            abort_on_error: Some(abort_on_error),
            ..Default::default()
        };
        let reply = self.send::<StoreHealthRecordItems>(&request).await?;
        let summary = reply.body.store_items_result.unwrap_or_default();
        let sent = request.health_record_data.unwrap_or_default().into_items().collect();

        let mut results: Vec<_> = given_places.into_iter().zip(pair(sent, &summary)).collect();
        results.sort_by_key(|(place, _)| *place);
        let results: Vec<StoreResult> = results.into_iter().map(|(_, result)| result).collect();
        if summary.is_errors != Some(true) && results.iter().all(|it| matches!(it.outcome, StoreOutcome::Stored(_))) {
            let stored = |StoreResult { item, outcome }| match outcome {
                StoreOutcome::Stored(id) => Some(StoredItem { id, item }),
                _ => None,
            };
            return Ok(results.into_iter().filter_map(stored).collect());
        }
        Err(Error::NotAllStored(StoreReport {
            results,
            was_aborted: summary.operation_aborted == Some(true),
            messages: summary.error_messages.unwrap_or_default(),
            request_id: reply.request_id,
        }))
    }
}

/// Pairs by position. If anything shows that the positions are off, nothing is guessed.
fn pair(sent: Vec<Item>, summary: &StoreItemsResult) -> Vec<StoreResult> {
    let (details, was_aborted) = (summary.detailed_results(), summary.operation_aborted == Some(true));
    let has_right_count = details.len() == sent.len() || (was_aborted && details.len() < sent.len());
    let is_aligned = has_right_count && sent.iter().zip(details).all(|(item, detail)| may_be_about(detail, item));
    let outcome = |index: usize| match details.get(index).filter(|_| is_aligned) {
        Some(StoreItemResult { success: false, error_message, .. }) => StoreOutcome::Refused(error_message.clone()),
        Some(StoreItemResult { item_id: Some(id), .. }) if !was_aborted && !id.is_empty() => {
            StoreOutcome::Stored(id.clone())
        }
        _ => StoreOutcome::Unknown,
    };
    sent.into_iter().enumerate().map(|(index, item)| StoreResult { item, outcome: outcome(index) }).collect()
}

fn may_be_about(detail: &StoreItemResult, item: &Item) -> bool {
    let agree = |said: &Option<String>, sent: Option<&str>| match (said.as_deref(), sent) {
        (Some(said), Some(sent)) => said.is_empty() || said.eq_ignore_ascii_case(sent),
        _ => true,
    };
    // Whether ItemType is `Weight` or `Observation` is not documented.
    let is_same_type =
        agree(&detail.item_type, item.type_id()) || agree(&detail.item_type, Some(&format!("{:?}", item.kind())));
    is_same_type && agree(&detail.id_in_source_system, item.id_in_source_system())
}

impl fmt::Debug for StoreOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(id) => write!(f, "Stored({id:?})"),
            Self::Refused(_) => f.write_str("Refused(..)"),
            Self::Unknown => f.write_str("Unknown"),
        }
    }
}

impl fmt::Debug for StoreResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StoreResult").field("outcome", &self.outcome).finish_non_exhaustive()
    }
}

impl fmt::Display for StoreReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |is_it: fn(&StoreOutcome) -> bool| self.results.iter().filter(|it| is_it(&it.outcome)).count();
        let (stored, refused) =
            (count(|it| matches!(it, StoreOutcome::Stored(_))), count(|it| matches!(it, StoreOutcome::Refused(_))));
        write!(f, "the service reports errors: of {} items, {stored} stored, {refused} refused", self.results.len())?;
        match self.results.len() - stored - refused {
            0 => Ok(()),
            unknown => write!(f, ", and for {unknown} the outcome is unknown"),
        }
    }
}

impl fmt::Debug for StoreReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "StoreReport({self})")
    }
}
