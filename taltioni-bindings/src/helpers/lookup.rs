//! Fetching one item.

use crate::client::{Record, Reply};
use crate::error::Error;
use crate::generated::messages::{
    GetHealthRecordItemRequest, GetHealthRecordItemResponse, GetLatestHealthRecordItemRequest,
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
        let is_it = |item: &Item| item.id().is_some_and(|own| own.eq_ignore_ascii_case(id));
        the_one(self.send::<GetHealthRecordItem>(&request).await, is_it)
    }

    /// The newest item of this type, if there is any. A file comes without its data.
    pub async fn latest(&self, item_type: &str) -> Result<Option<Item>, Error> {
        let request = GetLatestHealthRecordItemRequest { item_type: Some(item_type.to_owned()), ..Default::default() };
        let reply = self.send::<GetLatestHealthRecordItem>(&request).await;
        Ok(the_one(reply, |item| item.may_be_of_type(item_type))?.map(Item::listed))
    }

    /// The item that was stored `with_source(source_system, id_there)`, if there is one.
    ///
    /// This is how to settle a store whose outcome is unknown: store again what is not found, and an
    /// update whose values are still the old ones. After a time-out the request may still be on its
    /// way, so wait before you look.
    ///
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
            ..Default::default()
        };
        let is_it = |item: &Item| item.may_be_of_type(item_type) && item.source() == Some((source_system, id_there));
        the_one(self.send::<GetHealthRecordItem>(&request).await, is_it)
    }
}

fn the_one(
    reply: Result<Reply<GetHealthRecordItemResponse>, Error>,
    is_it: impl Fn(&Item) -> bool,
) -> Result<Option<Item>, Error> {
    let reply = match reply {
        Err(error) if error.is_not_found() => return Ok(None),
        reply => reply?,
    };
    let mut items = reply.body.health_record_data.into_iter().flat_map(|data| data.into_items()).peekable();
    match items.peek() {
        None => Ok(None),
        // It may be hiding the right one, so "not found" could lead to storing that twice.
        Some(_) => items.find(is_it).map(Some).ok_or(Error::WrongItem { request_id: reply.request_id }),
    }
}
