//! Going through a record page by page, while others write to it.
//!
//! `docs/architecture.md` gives the argument. In short: each page overlaps the one before, so an
//! unchanged item in both proves that nothing lies between them, and what changed meanwhile is
//! asked for at the end.

mod buffer;
mod fetcher;
mod pass;
mod read_all;
mod seen;
mod window;

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::Stream;
use wsdl_runtime::chrono::{Datelike, TimeDelta};
use wsdl_runtime::types::UtcDateTime;

use self::buffer::Producer;
use crate::client::Record;
use crate::error::Error;
use crate::generated::data::HealthRecordData;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::items::Item;

/// The items that fit some criteria, fetched a page at a time as they are asked for.
#[must_use = "nothing is fetched until `next` or `all` is awaited"]
pub struct Items {
    producer: Producer,
    record: Record,
    /// The query, until its first page is asked for.
    unsent: Option<GetHealthRecordItemsPagedRequest>,
    since: Option<UtcDateTime>,
}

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

impl GetHealthRecordItemsPagedRequest {
    /// The items of one type that this application has stored.
    pub(super) fn own_items(item_type: &str) -> Self {
        Self { filter_by_application_id: Some(true), ..item_type.into() }
    }

    /// Narrows it to a span that surely has the items from `first` to `last`.
    pub(super) fn around(self, first: UtcDateTime, last: UtcDateTime) -> Self {
        // Covers a bound that is exclusive, and a service that takes it for local time.
        const MARGIN: TimeDelta = TimeDelta::days(1);
        Self { start_date_time: checked_shift(first, -MARGIN), end_date_time: checked_shift(last, MARGIN), ..self }
    }
}

/// `None` outside the years that .NET has.
fn checked_shift(time: UtcDateTime, by: TimeDelta) -> Option<UtcDateTime> {
    time.checked_add_signed(by).filter(|shifted| (1..=9999).contains(&shifted.year()))
}

impl Record {
    /// The items of a type, or those that fit a request.
    ///
    /// An item that is in the record from start to end comes exactly once, or the last result is an
    /// error. One that is added or deleted meanwhile comes once at most.
    ///
    /// The request's `page` is ignored. Its `page_size`, 500 unless set, is that of the first page.
    /// Later ones vary in size so that they overlap, and may have up to 16 items however small it is.
    pub fn items(&self, criteria: impl Into<GetHealthRecordItemsPagedRequest>) -> Items {
        let criteria = criteria.into();
        let unsent = Some(criteria.clone());
        Items {
            producer: Producer::new(|buffer| read_all::read_all(self.clone(), criteria, buffer)),
            record: self.clone(),
            unsent,
            since: None,
        }
    }
}

impl Items {
    /// Only the items whose effective time is `time` or later.
    pub fn since(self, time: UtcDateTime) -> Self {
        let since = self.since.max(Some(time));
        match self.unsent {
            Some(mut criteria) if criteria.find_by_last_updated != Some(true) => {
                // The service's bound may be exclusive, so the exact one is applied here.
                criteria.start_date_time =
                    criteria.start_date_time.max(checked_shift(time, -TimeDelta::milliseconds(10)));
                Self { since, ..self.record.items(criteria) }
            }
            _ => Self { since, ..self },
        }
    }

    fn poll_item(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<Item, Error>>> {
        self.unsent = None;
        loop {
            match self.producer.poll_next(context) {
                Poll::Ready(Some(Ok(item))) if item.effective_date_time() < self.since => {}
                Poll::Ready(Some(Ok(item))) => {
                    self.record.count_read(item.by_ref());
                    return Poll::Ready(Some(Ok(item)));
                }
                polled => return polled,
            }
        }
    }

    /// The next item. After an error there are no more. Dropping the future loses nothing.
    pub async fn next(&mut self) -> Option<Result<Item, Error>> {
        poll_fn(|context| self.poll_item(context)).await
    }

    /// How many items the service said it had, for a progress bar. `None` before the first item, and
    /// if the service does not say. Other writers can make it wrong.
    pub fn expected_total(&self) -> Option<usize> {
        self.producer.buffer.state().expected_total
    }

    /// A time before the first page, by the clock of the service's web server.
    pub(super) fn started(&self) -> Option<UtcDateTime> {
        self.producer.buffer.state().started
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
        self.poll_item(context)
    }
}

impl fmt::Debug for Items {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").finish_non_exhaustive()
    }
}
