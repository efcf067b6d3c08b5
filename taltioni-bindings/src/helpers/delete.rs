//! Deleting items, in requests that the service takes.

use std::collections::HashSet;

use super::batch::{DEFAULT_BATCH_BYTES, count_fitting, encoded_size, is_too_large};
use super::source_forms::{Source, SourceForms};
use super::success::check_success;
use super::update::no_id;
use crate::client::Record;
use crate::error::Error;
use crate::generated::data::ItemInfo;
use crate::generated::messages::{DeleteHealthRecordItemsRequest, GetHealthRecordItemsPagedRequest};
use crate::generated::operations::DeleteHealthRecordItems;

impl Record {
    /// Deletes items, each given as an item, a reference to one, or `(type, id)`.
    ///
    /// Many items take several requests. If one fails after another has succeeded, the result is
    /// [`Error::NotAllDeleted`], which says which items are gone.
    pub fn delete(
        &self,
        items: impl IntoIterator<Item: Into<ItemInfo>>,
    ) -> impl Future<Output = Result<(), Error>> + Send {
        self.delete_in_batches(items.into_iter().map(Into::into).collect())
    }

    /// Deletes what this application has stored `with_source(source_system, id_there)`, copies included.
    ///
    /// Gives the IDs of the deleted items. There are none if no item has that source. If an item's source may be
    /// this one as the service has cut or lower-cased it, the result is [`Error::AlteredSource`], and nothing is deleted.
    pub async fn delete_by_source(
        &self,
        item_type: &str,
        source_system: &str,
        id_there: &str,
    ) -> Result<Vec<String>, Error> {
        let mut deleted: Vec<ItemInfo> = Vec::new();
        loop {
            let item = match self.find_past_similar_sources(item_type, source_system, id_there).await {
                Ok(Some(item)) => ItemInfo::from(&item),
                Ok(None) if deleted.is_empty() => {
                    self.check_no_altered_source(item_type, (source_system, id_there)).await?;
                    return Ok(Vec::new());
                }
                Ok(None) => return Ok(deleted.into_iter().filter_map(|item| item.item_id).collect()),
                Err(cause) => return Err(partly_deleted(deleted, Vec::new(), cause)),
            };
            if deleted.contains(&item) {
                // The service has said that it deleted this, and still has it.
                deleted.retain(|other| *other != item);
                return Err(partly_deleted(deleted, vec![item], Error::WrongItem { request_id: None }));
            }
            match self.delete([item.clone()]).await {
                Ok(()) => deleted.push(item),
                Err(cause) => return Err(partly_deleted(deleted, vec![item], cause)),
            }
        }
    }

    async fn check_no_altered_source(&self, item_type: &str, given: Source<'_>) -> Result<(), Error> {
        let mut forms = SourceForms::default();
        let mut similar = Vec::new();
        let mut items = self.items(GetHealthRecordItemsPagedRequest::own_items(item_type));
        let mut lists_have_sources = false;
        while let Some(listed) = items.next().await.transpose()? {
            if !self.is_own(&listed) {
                continue;
            }
            let id = listed.id().unwrap_or_default();
            lists_have_sources |= listed.source().is_some();
            let fetched = if lists_have_sources { None } else { self.get(item_type, id).await? };
            let Some(stored) = fetched.as_ref().unwrap_or(&listed).source() else { continue };
            forms.add(stored);
            if forms.may_be_stored_as(given, stored) {
                similar.push((id.to_owned(), stored.0.to_owned(), stored.1.to_owned()));
            }
        }
        similar.retain(|(_, system, id_there)| forms.may_be_stored_as(given, (system, id_there)));
        let ids: Vec<String> = similar.into_iter().map(|(id, ..)| id).collect();
        if ids.is_empty() { Ok(()) } else { Err(Error::AlteredSource { ids }) }
    }

    async fn delete_in_batches(&self, mut items: Vec<ItemInfo>) -> Result<(), Error> {
        if items.iter().any(|item| item.item_id.as_deref().is_none_or(str::is_empty)) {
            return Err(no_id::<DeleteHealthRecordItems>());
        }
        // A later request would not find an item that was given twice.
        let mut given = HashSet::new();
        items.retain(|item| given.insert((item.item_type.clone(), item.item_id.clone())));
        let sizes: Vec<usize> = items.iter().map(|item| encoded_size(item)).collect();
        let mut batch_bytes = DEFAULT_BATCH_BYTES;
        let mut done = 0;
        while done < items.len() {
            let end = done + count_fitting(sizes[done..].iter().copied(), batch_bytes);
            match self.delete_batch(&items[done..end]).await {
                Ok(()) => done = end,
                Err(error) if is_too_large(&error) && end - done > 1 => {
                    batch_bytes = sizes[done..end].iter().sum::<usize>() / 2;
                }
                Err(cause) => {
                    let remaining = items.split_off(done);
                    return Err(partly_deleted(items, remaining, cause));
                }
            }
        }
        Ok(())
    }

    async fn delete_batch(&self, items: &[ItemInfo]) -> Result<(), Error> {
        let request =
            DeleteHealthRecordItemsRequest { health_record_items: Some(items.to_vec()), ..Default::default() };
        let reply = self.send::<DeleteHealthRecordItems>(&request).await?;
        // One flag cannot say which of several items are gone.
        check_success::<DeleteHealthRecordItems>(reply.body.success, items.len() > 1, reply)
    }
}

fn partly_deleted(deleted: Vec<ItemInfo>, remaining: Vec<ItemInfo>, cause: Error) -> Error {
    if deleted.is_empty() { cause } else { Error::NotAllDeleted { deleted, remaining, cause: Box::new(cause) } }
}
