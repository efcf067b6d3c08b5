//! Changing and deleting what is in a record, and the operations that answer with a flag.

use wsdl_runtime::{Error as CallError, Operation};

use crate::client::{Record, Reply};
use crate::error::Error;
use crate::generated::data::{HealthRecordProfile, ItemInfo};
use crate::generated::messages::{
    CheckPersonalIdentifierRequest, DeleteHealthRecordItemsRequest, UpdateHealthRecordProfileRequest,
};
use crate::generated::operations::{
    CheckPersonalIdentifier, DeleteHealthRecordItems, GetHealthRecordProfile, RemoveApplicationAuthorization,
    StoreHealthRecordItems, UpdateHealthRecordProfile,
};
use crate::items::{Item, StoredItem};

impl Record {
    /// Stores an item over the one with its ID. If there is none, that is an error, where
    /// [`store`](Self::store) would create it.
    pub fn update(&self, item: impl Into<Item>) -> impl Future<Output = Result<StoredItem, Error>> + Send {
        let item = item.into();
        async move {
            let id = item.id().filter(|id| !id.is_empty()).ok_or_else(no_id::<StoreHealthRecordItems>)?;
            self.get(item.by_ref().item_type(), id).await?.ok_or(Error::NoSuchItem { request_id: None })?;
            self.store([item]).await?.pop().ok_or(Error::NoSuchItem { request_id: None })
        }
    }

    /// Deletes items, each given as `&item` or as `(type, id)`.
    pub fn delete(
        &self,
        items: impl IntoIterator<Item: Into<ItemInfo>>,
    ) -> impl Future<Output = Result<(), Error>> + Send {
        let items: Vec<ItemInfo> = items.into_iter().map(Into::into).collect();
        async move {
            if items.iter().any(|item| item.item_id.as_deref().is_none_or(str::is_empty)) {
                return Err(no_id::<DeleteHealthRecordItems>());
            }
            let count = items.len();
            if count == 0 {
                return Ok(());
            }
            let request = DeleteHealthRecordItemsRequest { health_record_items: Some(items), ..Default::default() };
            let reply = self.send::<DeleteHealthRecordItems>(&request).await?;
            // One flag cannot say which of several items are gone.
            succeeded::<DeleteHealthRecordItems>(reply.body.success, count > 1, reply)
        }
    }

    /// The profile of the person whom the record is about.
    pub async fn profile(&self) -> Result<HealthRecordProfile, Error> {
        let reply = self.send::<GetHealthRecordProfile>(&Default::default()).await?;
        reply.body.profile.ok_or_else(|| unanswered::<GetHealthRecordProfile>(reply.request_id))
    }

    /// Reads the profile, lets `edit` change it, and stores it if it has changed. Gives the result.
    ///
    /// The service replaces a profile whole, so this keeps every field that `edit` leaves alone.
    pub async fn edit_profile(
        &self,
        edit: impl FnOnce(&mut HealthRecordProfile),
    ) -> Result<HealthRecordProfile, Error> {
        let before = self.profile().await?;
        let mut profile = before.clone();
        edit(&mut profile);
        if profile != before {
            let request = UpdateHealthRecordProfileRequest { profile: Some(profile.clone()), ..Default::default() };
            let reply = self.send::<UpdateHealthRecordProfile>(&request).await?;
            succeeded::<UpdateHealthRecordProfile>(reply.body.success, false, reply)?;
        }
        Ok(profile)
    }

    /// Whether the record is of the person with this personal identity code (HETU).
    pub async fn has_personal_identifier(&self, identifier: &str) -> Result<bool, Error> {
        let request =
            CheckPersonalIdentifierRequest { personal_identifier: Some(identifier.to_owned()), ..Default::default() };
        let reply = self.send::<CheckPersonalIdentifier>(&request).await?;
        reply.body.is_match.ok_or_else(|| unanswered::<CheckPersonalIdentifier>(reply.request_id))
    }

    /// Gives up the user's consent. The token is of no use afterwards.
    pub async fn revoke(&self) -> Result<(), Error> {
        let reply = self.send::<RemoveApplicationAuthorization>(&Default::default()).await?;
        succeeded::<RemoveApplicationAuthorization>(reply.body.success, false, reply)
    }
}

fn no_id<O: Operation>() -> Error {
    CallError::config("an item has no ID; read it from the record first").in_operation(O::INFO.name()).into()
}

fn unanswered<O: Operation>(request_id: Option<String>) -> Error {
    Error::Unanswered { operation: O::INFO.name(), is_outcome_unknown: !O::INFO.is_read(), request_id }
}

fn succeeded<O: Operation>(
    success: Option<bool>,
    may_be_partial: bool,
    reply: Reply<O::Response>,
) -> Result<(), Error> {
    match success {
        Some(true) => Ok(()),
        Some(false) => Err(Error::Unsuccessful {
            operation: O::INFO.name(),
            is_outcome_unknown: may_be_partial,
            request_id: reply.request_id,
        }),
        None => Err(unanswered::<O>(reply.request_id)),
    }
}
