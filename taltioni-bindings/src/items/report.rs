//! What became of the items of a store.

use std::fmt;

use super::item::Item;
use super::outcome::StoreOutcome;

/// An item that was stored.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StoredItem {
    /// The ID that the service gave it.
    pub id: String,
    /// The item with that ID: as it was sent from `store`, and as the record has it from `update` and `edit`.
    /// Storing it again updates it.
    pub item: Item,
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

impl From<StoredItem> for Item {
    fn from(stored: StoredItem) -> Self {
        stored.item
    }
}

impl From<&StoredItem> for Item {
    fn from(stored: &StoredItem) -> Self {
        stored.item.clone()
    }
}

impl StoreResult {
    /// The item with its ID, if it was stored. Change that one, as `item` would be stored anew.
    pub fn into_stored(self) -> Option<StoredItem> {
        let StoreOutcome::Stored(id) = self.outcome else { return None };
        let mut item = self.item;
        item.set_id(Some(id.clone()));
        Some(StoredItem { id, item })
    }
}

/// A store that did not go wholly right. `Display` and `Debug` give counts only.
#[derive(Clone, PartialEq)]
pub struct StoreReport {
    pub(crate) results: Vec<StoreResult>,
    pub(crate) messages: Vec<String>,
    pub(crate) was_aborted: bool,
    pub(crate) request_id: Option<String>,
}

impl StoreReport {
    pub(crate) fn empty() -> Self {
        Self { results: Vec::new(), messages: Vec::new(), was_aborted: false, request_id: None }
    }

    /// The results of the items that were not stored, or may not have been.
    pub fn failures(&self) -> impl Iterator<Item = &StoreResult> {
        self.results.iter().filter(|result| !matches!(result.outcome, StoreOutcome::Stored(_)))
    }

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

impl fmt::Debug for StoreResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StoreResult").field("outcome", &self.outcome).finish_non_exhaustive()
    }
}

impl fmt::Display for StoreReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |is_match: fn(&StoreOutcome) -> bool| {
            self.results.iter().filter(|result| is_match(&result.outcome)).count()
        };
        let stored = count(|outcome| matches!(outcome, StoreOutcome::Stored(_)));
        let refused = count(|outcome| matches!(outcome, StoreOutcome::Refused(_)));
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
