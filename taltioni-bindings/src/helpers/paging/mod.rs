//! Going through a record page by page, while others write to it.
//!
//! `docs/architecture.md` gives the argument. In short: each page overlaps the one before, so an
//! unchanged item in both proves that nothing lies between them, and what changed meanwhile is
//! asked for at the end.

mod outbox;
mod pass;
mod reading;
mod seen;
mod source;
mod window;

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::Stream;
use wsdl_runtime::types::UtcDateTime;

use self::outbox::Producer;
use crate::client::Record;
use crate::error::Error;
use crate::generated::data::HealthRecordData;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::items::Item;

/// The items that fit some criteria, fetched a page at a time as they are asked for.
#[must_use = "nothing is fetched until `next` or `all` is awaited"]
pub struct Items(Producer);

/// All items of one type, such as `"Weight"`.
impl From<&str> for GetHealthRecordItemsPagedRequest {
    fn from(item_type: &str) -> Self {
        Self { item_type: Some(item_type.to_owned()), ..Self::default() }
    }
}

impl From<&String> for GetHealthRecordItemsPagedRequest {
    fn from(item_type: &String) -> Self {
        item_type.as_str().into()
    }
}

impl From<String> for GetHealthRecordItemsPagedRequest {
    fn from(item_type: String) -> Self {
        item_type.as_str().into()
    }
}

impl Record {
    /// The items of a type, or those that fit a request.
    ///
    /// An item that is in the record from start to end comes exactly once, or the last thing is an
    /// error. One that is added or deleted meanwhile comes once at most.
    ///
    /// The request's `page` is ignored. Its `page_size`, 500 unless set, is that of the first page.
    /// Later ones vary in size so that they overlap, and may have up to 16 items however small it is.
    pub fn items(&self, criteria: impl Into<GetHealthRecordItemsPagedRequest>) -> Items {
        let (record, criteria) = (self.clone(), criteria.into());
        Items(Producer::new(|outbox| reading::read_all(record, criteria, outbox)))
    }
}

impl Items {
    /// The next item. After an error there are no more. Dropping the future loses nothing.
    pub async fn next(&mut self) -> Option<Result<Item, Error>> {
        poll_fn(|context| self.0.poll_next(context)).await
    }

    /// How many items the service said it had, for a progress bar. `None` before the first item, and
    /// if the service does not say. Other writers can make it wrong.
    pub fn expected_total(&self) -> Option<usize> {
        self.0.outbox.contents().expected_total
    }

    /// A time before the first page, by the service's clock.
    pub(super) fn started(&self) -> Option<UtcDateTime> {
        self.0.outbox.contents().started
    }

    /// All the remaining items, or the first error.
    pub async fn all(mut self) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        while let Some(item) = self.next().await {
            items.push(item?);
        }
        Ok(items)
    }

    /// The same in a list for each kind. An [`Item`] has room for the largest kind, and these do not.
    pub async fn all_by_kind(mut self) -> Result<HealthRecordData, Error> {
        let mut data = HealthRecordData::default();
        while let Some(item) = self.next().await {
            data.push(item?);
        }
        Ok(data)
    }
}

impl Stream for Items {
    type Item = Result<Item, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next(context)
    }
}

impl fmt::Debug for Items {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").finish_non_exhaustive()
    }
}
