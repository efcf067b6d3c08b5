//! Fetching pages, emitting their new items, and detecting how the service pages.

use std::ops::{Bound, RangeBounds};
use std::time::Instant;

use wsdl_runtime::types::UtcDateTime;

use super::buffer::ItemBuffer;
use super::seen::{Fingerprint, SeenItems, SeenStatus};
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::generated::operations::GetHealthRecordItemsPaged;
use crate::helpers::clock::time_before_request;
use crate::items::Item;

/// Where paging gives up if the service never says how many items it has.
const MAX_ITEMS_WITHOUT_COUNT: usize = 5_000_000;

#[derive(Default)]
pub(super) struct Page {
    pub(super) items: Vec<Item>,
    pub(super) fingerprints: Vec<Fingerprint>,
    pub(super) count: Option<usize>,
}

pub(super) struct PageFetcher {
    record: Record,
    pub(super) buffer: ItemBuffer,
    pub(super) criteria: GetHealthRecordItemsPagedRequest,
    /// The effective times of the items to emit, where `criteria` cannot say.
    pub(super) time_range: (Bound<UtcDateTime>, Bound<UtcDateTime>),
    pub(super) seen: SeenItems,
    /// The number of the first page, once that is certain.
    pub(super) first_page: Option<usize>,
    /// The most items that a page has had. The service may cap pages at that.
    pub(super) largest_page: usize,
    pub(super) ignores_page_size: bool,
    pub(super) lacks_update_times: bool,
    /// The latest `LastUpdated` of any item so far.
    pub(super) latest_update: Option<UtcDateTime>,
    pub(super) received: usize,
    max_items: Option<usize>,
    pub(super) request_id: Option<String>,
}

impl PageFetcher {
    pub(super) fn new(record: Record, criteria: GetHealthRecordItemsPagedRequest, buffer: ItemBuffer) -> Self {
        Self {
            record,
            buffer,
            criteria,
            time_range: (Bound::Unbounded, Bound::Unbounded),
            seen: SeenItems::default(),
            first_page: None,
            largest_page: 0,
            ignores_page_size: false,
            lacks_update_times: false,
            latest_update: None,
            received: 0,
            max_items: None,
            request_id: None,
        }
    }

    pub(super) async fn fetch(&mut self, number: usize, size: usize) -> Result<Page, Error> {
        let to_i32 = |number: usize| Some(i32::try_from(number).unwrap_or(i32::MAX));
        self.criteria.page = to_i32(number);
        self.criteria.page_size = to_i32(size);
        let asked = Instant::now();
        let reply = self.record.send::<GetHealthRecordItemsPaged>(&self.criteria).await?;
        self.buffer.state().started.get_or_insert_with(|| time_before_request(asked, &reply.http));
        self.request_id = reply.request_id;

        let items: Vec<Item> =
            reply.body.health_record_data.into_iter().flat_map(|data| data.into_items()).map(Item::listed).collect();
        let count = reply.body.expected_count.and_then(|count| usize::try_from(count).ok());
        let mut state = self.buffer.state();
        // An empty page 0 may be no page at all, and then its count is none either.
        state.expected_total = state.expected_total.filter(|total| *total > 0).or(count);
        drop(state);
        self.largest_page = self.largest_page.max(items.len());
        self.ignores_page_size |= items.len() > size;
        self.lacks_update_times |= items.iter().any(|item| item.last_updated().is_none());
        self.latest_update = self.latest_update.max(items.iter().filter_map(Item::last_updated).max());
        if let Some(count) = count.filter(|count| *count > 0) {
            // Room for a record that grows while it is read, and no more.
            self.max_items.get_or_insert(count.saturating_mul(2).saturating_add(size.saturating_mul(10)));
        }
        Ok(Page { fingerprints: Fingerprint::of_page(&items), items, count })
    }

    /// Emits the items that have not been received before. Returns those that are new to this pass.
    pub(super) async fn emit_new_items(&mut self, page: Page) -> Result<Vec<Fingerprint>, Error> {
        let mut items = page.items;
        let mut fingerprints = page.fingerprints.into_iter();
        let mut new_to_pass = Vec::new();
        items.retain(|item| {
            let Some(fingerprint) = fingerprints.next() else { return false };
            let status = self.seen.add(fingerprint);
            if matches!(status, SeenStatus::New | SeenStatus::InEarlierPass) {
                new_to_pass.push(fingerprint);
            }
            let is_unbounded = self.time_range == (Bound::Unbounded, Bound::Unbounded);
            status == SeenStatus::New
                && item.effective_date_time().map_or(is_unbounded, |time| self.time_range.contains(&time))
        });
        self.received += items.len();
        self.buffer.deliver(items).await;
        if self.received > self.max_items.unwrap_or(MAX_ITEMS_WITHOUT_COUNT) {
            return Err(Error::EndlessPages { received: self.received, request_id: self.request_id.clone() });
        }
        Ok(new_to_pass)
    }

    pub(super) fn record_changed(&self) -> Error {
        Error::RecordChanged { received: self.received, request_id: self.request_id.clone() }
    }
}
