//! Finding an item whose Taltioni ID is not known.

use crate::{Error, GetHealthRecordItemRequest, Item, Record};

impl Record {
    /// The item that was stored `with_source(source_system, id_there)`, if there is one.
    ///
    /// This is how to settle a store whose outcome is unknown. After a time-out the request may
    /// still be on its way, so wait before taking `None` as the answer.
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
        match self.get_health_record_item(request).await {
            Ok(reply) => Ok(reply.health_record_data.and_then(|data| data.into_items().next())),
            Err(error) if error.is_not_found() => Ok(None),
            Err(error) => Err(error),
        }
    }
}
