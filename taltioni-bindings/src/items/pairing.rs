//! Whether the entries of two versions of an item's list can be matched with each other.

use super::item::ItemRef;
use super::members::{ListEntry, is_same_time};

/// The name of the item's list, if entries that share a key there cannot be paired by their order.
pub(crate) fn unpaired_list(source: ItemRef<'_>, stored: ItemRef<'_>) -> Option<&'static str> {
    match (source, stored) {
        (ItemRef::Observation(source), ItemRef::Observation(stored))
            if !can_pair(source.observation_items(), stored.observation_items()) =>
        {
            Some("observation_items")
        }
        (ItemRef::LabTestResult(source), ItemRef::LabTestResult(stored))
            if !can_pair(source.lab_test_result_values(), stored.lab_test_result_values()) =>
        {
            Some("lab_test_result_values")
        }
        _ => None,
    }
}

fn can_pair<T: ListEntry>(source: &[T], stored: &[T]) -> bool {
    let is_pair = |(given, kept): (&&T, &&T)| {
        let has_time = given.time().is_none_or(|time| kept.time().is_some_and(|kept| is_same_time(time, kept)));
        has_time && given.code().is_none_or(|code| kept.code() == Some(code))
    };
    source.iter().all(|entry| {
        let [given, kept]: [Vec<&T>; 2] =
            [source, stored].map(|list| list.iter().filter(|other| other.key() == entry.key()).collect());
        let is_unique = given.len() == 1 && kept.len() == 1;
        kept.is_empty() || is_unique || (given.len() == kept.len() && given.iter().zip(&kept).all(is_pair))
    })
}
