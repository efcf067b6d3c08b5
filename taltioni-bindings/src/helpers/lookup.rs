//! Fetching one item.

use crate::client::{Record, Reply};
use crate::error::Error;
use crate::generated::messages::{
    GetHealthRecordItemRequest, GetHealthRecordItemResponse, GetHealthRecordItemsPagedRequest,
    GetLatestHealthRecordItemRequest,
};
use crate::generated::operations::{GetHealthRecordItem, GetLatestHealthRecordItem};
use crate::items::Item;

impl Record {
    /// The item of this type and ID, if there is one. A file comes with its data.
    pub async fn get(&self, item_type: &str, id: &str) -> Result<Option<Item>, Error> {
        let request = GetHealthRecordItemRequest {
            item_type: Some(item_type.to_owned()),
            item_id: Some(id.to_owned()),
            ..Default::default()
        };
        self.single_item(self.send::<GetHealthRecordItem>(&request).await, |item| item.has_id(id))
    }

    /// The newest item of this type, if there is any. A file comes without its data.
    pub async fn latest(&self, item_type: &str) -> Result<Option<Item>, Error> {
        let request = GetLatestHealthRecordItemRequest { item_type: Some(item_type.to_owned()), ..Default::default() };
        let reply = self.send::<GetLatestHealthRecordItem>(&request).await;
        Ok(self.single_item(reply, |item| item.may_be_of_type(item_type))?.map(Item::listed))
    }

    /// The item that this application has stored `with_source(source_system, id_there)`, if there is one.
    ///
    /// This is how to resolve a store whose outcome is unknown: store again what is not found, and an
    /// update whose values are still the old ones. After a time-out the request may still be on its
    /// way, so wait before you look.
    ///
    /// The source must match exactly, so an item whose source the service has cut or lower-cased is not found.
    /// If the service answers with some other item, that is [`Error::WrongItem`].
    pub async fn find_by_source(
        &self,
        item_type: &str,
        source_system: &str,
        id_there: &str,
    ) -> Result<Option<Item>, Error> {
        let request = GetHealthRecordItemRequest {
            item_type: Some(item_type.to_owned()),
            source_system: Some(source_system.to_owned()),
            item_id_in_source_system: Some(id_there.to_owned()),
            filter_by_application_id: Some(true),
            ..Default::default()
        };
        let is_match = |item: &Item| item.may_be_of_type(item_type) && item.source() == Some((source_system, id_there));
        match self.single_item(self.send::<GetHealthRecordItem>(&request).await, is_match)? {
            // The service has ignored the filter, so another application's item may be hiding ours.
            Some(item) if !self.is_own(&item) => self.find_in_list(item_type, source_system, id_there).await,
            found => Ok(found),
        }
    }

    /// The same, also where a service that ignores case gives a neighbour, which may be hiding the item.
    pub(super) async fn find_past_similar_sources(
        &self,
        item_type: &str,
        source_system: &str,
        id_there: &str,
    ) -> Result<Option<Item>, Error> {
        match self.find_by_source(item_type, source_system, id_there).await {
            Err(Error::WrongItem { .. }) => self.find_in_list(item_type, source_system, id_there).await,
            found => found,
        }
    }

    /// The same by reading all items of the type, for when the service's own lookup gives the wrong one.
    async fn find_in_list(&self, item_type: &str, source_system: &str, id_there: &str) -> Result<Option<Item>, Error> {
        let wanted = Some((source_system, id_there));
        let mut items = self.items(GetHealthRecordItemsPagedRequest::own_items(item_type));
        while let Some(listed) = items.next().await.transpose()? {
            // A list may leave out the source, and does leave out a file's data.
            let may_match = self.is_own(&listed) && (listed.source().is_none() || listed.source() == wanted);
            if may_match
                && let Some(id) = listed.id()
                && let Some(item) = self.get(item_type, id).await?
                && item.source() == wanted
            {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    fn single_item(
        &self,
        reply: Result<Reply<GetHealthRecordItemResponse>, Error>,
        is_match: impl Fn(&Item) -> bool,
    ) -> Result<Option<Item>, Error> {
        let reply = match reply {
            Err(error) if error.is_not_found() => return Ok(None),
            reply => reply?,
        };
        let mut items = reply.body.health_record_data.into_iter().flat_map(|data| data.into_items()).peekable();
        match items.peek() {
            None => Ok(None),
            // It may be hiding the right one, so "not found" could lead to storing that twice.
            Some(_) => {
                let item = items.find(is_match).ok_or(Error::WrongItem { request_id: reply.request_id })?;
                self.count_read(item.by_ref());
                Ok(Some(item))
            }
        }
    }

    /// Whether this application has stored the item. One that does not say is taken at the word of
    /// `FilterByApplicationId`, which the query must have had.
    pub(super) fn is_own(&self, item: &Item) -> bool {
        item.application_id().map(guid_digits).is_none_or(|said| said.is_empty() || said == self.application_id())
    }

    pub(super) fn application_id(&self) -> String {
        self.client.credentials.as_ref().map(|credentials| guid_digits(&credentials.application_id)).unwrap_or_default()
    }
}

/// .NET prints a GUID with or without hyphens and braces, and SQL Server prints it in upper case.
fn guid_digits(id: &str) -> String {
    id.trim().replace(['-', '{', '}'], "").to_ascii_lowercase()
}
