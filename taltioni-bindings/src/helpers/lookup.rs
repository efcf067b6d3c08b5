//! Finding an item whose Taltioni ID is not known.

use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemRequest;
use crate::generated::operations::GetHealthRecordItem;
use crate::items::Item;

impl Record {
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
        let reply = match self.send::<GetHealthRecordItem>(&request).await {
            Err(error) if error.is_not_found() => return Ok(None),
            reply => reply?,
        };
        let is_it = |item: &Item| {
            item.may_be_of_type(item_type)
                && (item.source_system(), item.id_in_source_system()) == (Some(source_system), Some(id_there))
        };
        let mut items = reply.body.health_record_data.into_iter().flat_map(|data| data.into_items()).peekable();
        match items.peek() {
            None => Ok(None),
            // It may be hiding the right one, so "not found" could lead to storing that twice.
            Some(_) => items.find(is_it).map(Some).ok_or(Error::WrongItem { request_id: reply.request_id }),
        }
    }
}
