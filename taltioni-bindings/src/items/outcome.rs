//! What a reply says of each item that was sent. If the results do not line up with the items, each outcome is unknown.

use std::collections::HashMap;
use std::fmt;

use super::item::Item;
use crate::generated::data::{StoreItemResult, StoreItemsResult};

/// What became of one item. `Debug` leaves out the service's message, which may quote a value, and `Display` has it.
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

impl fmt::Debug for StoreOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(id) => write!(f, "Stored({id:?})"),
            Self::Refused(_) => f.write_str("Refused(..)"),
            Self::Unknown => f.write_str("Unknown"),
        }
    }
}

/// This does give the service's reason, which may quote a value.
impl fmt::Display for StoreOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(id) => write!(f, "stored as {id}"),
            Self::Refused(Some(reason)) => write!(f, "refused: {reason}"),
            Self::Refused(None) => f.write_str("refused"),
            Self::Unknown => f.write_str("may or may not have been stored"),
        }
    }
}

/// The results come in the order of the request, so they are paired by position.
pub(crate) fn outcomes(sent: &[Item], summary: &StoreItemsResult) -> Vec<StoreOutcome> {
    let details = summary.detailed_results();
    let was_aborted = summary.operation_aborted == Some(true);
    let id_counts = IdCounts::of(sent);
    let pairs = || sent.iter().zip(details);
    // A shorter list may be the start of the whole, or only the failures. One with a success is the start.
    let is_placed = details.len() == sent.len()
        || (was_aborted
            && details.len() < sent.len()
            && (details.iter().any(|it| it.success)
                || pairs().all(|(item, detail)| id_counts.is_only_about(detail, item))));
    let is_aligned = is_placed && pairs().all(|(item, detail)| id_counts.may_be_about(detail, item));
    if !is_aligned {
        return vec![StoreOutcome::Unknown; sent.len()];
    }
    let outcome = |index: usize| match details.get(index) {
        Some(StoreItemResult { success: false, error_message, .. }) => StoreOutcome::Refused(error_message.clone()),
        Some(StoreItemResult { item_id: Some(id), .. }) if !was_aborted && !id.is_empty() => {
            StoreOutcome::Stored(id.clone())
        }
        _ => StoreOutcome::Unknown,
    };
    (0..sent.len()).map(outcome).collect()
}

/// How many of the items have each ID, in lower case, and each ID in a source system.
#[derive(Default)]
struct IdCounts<'s> {
    ids: HashMap<String, usize>,
    source_ids: HashMap<&'s str, usize>,
}

fn non_empty(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.is_empty())
}

/// A service may repeat an ID as it has stored it: trimmed, cut or in another case.
fn may_be_normalized_from(given: &str, reported: &str) -> bool {
    given.trim().to_lowercase().starts_with(&reported.trim().to_lowercase())
}

impl<'s> IdCounts<'s> {
    fn of(sent: &'s [Item]) -> Self {
        let mut id_counts = Self::default();
        sent.iter().filter_map(Item::id).for_each(|id| *id_counts.ids.entry(id.to_lowercase()).or_default() += 1);
        sent.iter()
            .filter_map(Item::id_in_source_system)
            .for_each(|id| *id_counts.source_ids.entry(id).or_default() += 1);
        id_counts
    }

    fn may_be_about(&self, detail: &StoreItemResult, item: &Item) -> bool {
        // An item whose ID is not found is created under another, so only a failure must repeat it.
        let fits_id = non_empty(&detail.item_id).is_none_or(|reported| match item.id() {
            Some(own) if own.eq_ignore_ascii_case(reported) => true,
            own => !self.ids.contains_key(&reported.to_lowercase()) && (detail.success || own.is_none()),
        });
        let fits_source =
            non_empty(&detail.id_in_source_system).is_none_or(|reported| match item.id_in_source_system() {
                Some(own) if own == reported => true,
                own => {
                    !self.source_ids.contains_key(reported)
                        && own.is_none_or(|own| may_be_normalized_from(own, reported))
                }
            });
        fits_id && fits_source && non_empty(&detail.item_type).is_none_or(|reported| item.may_be_of_type(reported))
    }

    fn is_only_about(&self, detail: &StoreItemResult, item: &Item) -> bool {
        let by_id =
            non_empty(&detail.item_id).zip(item.id()).filter(|(reported, own)| reported.eq_ignore_ascii_case(own));
        let by_source =
            non_empty(&detail.id_in_source_system).filter(|reported| item.id_in_source_system() == Some(reported));
        by_id.is_some_and(|(_, id)| self.ids.get(&id.to_lowercase()) == Some(&1))
            || by_source.is_some_and(|id| self.source_ids.get(id) == Some(&1))
    }
}
