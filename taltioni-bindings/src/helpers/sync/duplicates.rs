//! Items that the record has more than once.

use wsdl_runtime::Error as CallError;

use super::plan::is_same;
use super::run::SyncRun;
use super::storing::is_retryable;
use crate::client::Record;
use crate::error::Error;
use crate::items::{Item, SyncOutcome, SyncResult};

impl Record {
    /// Ends a [`SyncOutcome::Duplicated`]: keeps the item `keep_id`, and deletes the others that `result` names.
    ///
    /// Nothing is deleted unless `keep_id` is one of them, and is still in the record. Calling it again is safe.
    pub async fn resolve_duplicates(&self, result: &SyncResult, keep_id: &str) -> Result<(), Error> {
        let ids = match &result.outcome {
            SyncOutcome::Duplicated(ids) if ids.iter().any(|id| id == keep_id) => ids,
            _ => return Err(CallError::config("the ID to keep is not one of the result's duplicates").into()),
        };
        self.get(&result.item_type, keep_id).await?.ok_or(Error::NoSuchItem { request_id: None })?;
        for id in ids.iter().filter(|id| *id != keep_id) {
            match self.delete([(&result.item_type, id)]).await {
                Err(error) if !error.is_not_found() => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

impl SyncRun<'_> {
    /// Deletes each item that only repeats an earlier one, and gives the IDs that are left.
    ///
    /// Two runs at once agree on which is the earlier, so they never delete both.
    pub(super) async fn delete_exact_duplicates(
        &mut self,
        item_type: &str,
        ids: Vec<String>,
    ) -> Result<Vec<String>, Error> {
        let mut items = Vec::new();
        for id in ids {
            items.extend(self.record.get(item_type, &id).await?);
        }
        items.sort_by_cached_key(|item| {
            (item.audit_info().and_then(|audit| audit.created), item.id().map(str::to_owned))
        });
        let mut left: Vec<&Item> = Vec::new();
        for item in &items {
            if !left.iter().any(|earlier| is_same(earlier.without_ids().by_ref(), item.without_ids().by_ref())) {
                left.push(item);
                continue;
            }
            match self.record.delete([item]).await {
                Ok(()) => self.type_stats(item_type).adjust_count(-1),
                Err(error) if error.is_not_found() => {}
                Err(error) if is_retryable(&error) => return Err(error),
                Err(_) => left.push(item),
            }
        }
        Ok(left.into_iter().filter_map(|item| item.id().map(str::to_owned)).collect())
    }
}
