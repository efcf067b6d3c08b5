//! Reading a whole list: passes repeat until no item can have been missed, and then recent changes are fetched.

use std::ops::Bound;
use std::time::Instant;

use wsdl_runtime::types::UtcDateTime;

use super::buffer::ItemBuffer;
use super::fetcher::PageFetcher;
use super::pass::{self, Coverage, Pass, may_be_no_such_page};
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::helpers::clock::time_before_update;

const DEFAULT_PAGE_SIZE: usize = 500;
/// Smaller pages than this overlap so badly that they take up to twice the requests.
const MIN_PAGE_SIZE: usize = 16;
/// What changed meanwhile includes all that was written just before, so it comes in larger pages.
const MAX_CHANGES_PAGE_SIZE: usize = 5000;
const MAX_PASSES: usize = 8;

struct ListReader {
    fetcher: PageFetcher,
    /// The caller's page size.
    size: usize,
}

pub(super) async fn read_all(
    record: Record,
    criteria: GetHealthRecordItemsPagedRequest,
    buffer: ItemBuffer,
) -> Result<(), Error> {
    let began = Instant::now();
    let size = criteria.page_size.and_then(|size| usize::try_from(size).ok()).filter(|size| *size > 0);
    let mut reader =
        ListReader { fetcher: PageFetcher::new(record, criteria, buffer), size: size.unwrap_or(DEFAULT_PAGE_SIZE) };
    if reader.size < MIN_PAGE_SIZE {
        reader.emit_small_first_page().await?;
    }
    let pass = reader.run_passes_with_size_fallback(reader.size.max(MIN_PAGE_SIZE), true).await?;
    if pass.coverage == Coverage::SinglePage || reader.fetcher.lacks_update_times {
        return Ok(());
    }
    reader.fetcher.first_page = Some(pass.first_page);
    let mut started = reader.fetcher.buffer.state().started;
    // The web server's clock may be ahead of the database's. Going by `LastUpdated` reads the latest
    // writes of an unchanging record twice, so it is kept for a list that has moved.
    if pass.summary.shifts > 0
        && let Some(latest) = reader.fetcher.latest_update
    {
        started = started.min(Some(time_before_update(latest, began.elapsed())));
    }
    match reader.fetch_recent_changes(started).await {
        // A service may answer an empty result with `NotFound`.
        Err(error) if error.is_not_found() && pass.summary.shifts == 0 => Ok(()),
        result => result,
    }
}

impl ListReader {
    /// A caller who asks for a small page may stop after it, so the first request has exactly that size.
    async fn emit_small_first_page(&mut self) -> Result<(), Error> {
        match self.fetcher.fetch(0, self.size).await {
            Ok(page) => self.fetcher.emit_new_items(page).await.map(drop),
            Err(error) if error.fault().is_some() && !error.is_access_denied() => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// A change can move an item to a page that has been read, so those that changed are asked for.
    async fn fetch_recent_changes(&mut self, started: Option<UtcDateTime>) -> Result<(), Error> {
        let criteria = &mut self.fetcher.criteria;
        if criteria.find_by_last_updated != Some(true) {
            let bound = |time: Option<_>| time.map_or(Bound::Unbounded, Bound::Included);
            self.fetcher.time_range = (bound(criteria.start_date_time.take()), bound(criteria.end_date_time.take()));
        }
        criteria.find_by_last_updated = Some(true);
        criteria.start_date_time = criteria.start_date_time.max(started);
        if criteria.end_date_time.is_some_and(|end| Some(end) < started) {
            return Ok(());
        }
        let size = self.size.max(MIN_PAGE_SIZE).saturating_mul(10).min(MAX_CHANGES_PAGE_SIZE).max(self.size);
        self.run_passes_with_size_fallback(size, false).await.map(drop)
    }

    /// Runs passes with pages of `size`, or of the caller's size if the service refuses a larger one.
    async fn run_passes_with_size_fallback(&mut self, size: usize, will_fetch_changes: bool) -> Result<Pass, Error> {
        match self.run_passes_until_complete(size, will_fetch_changes).await {
            Err(error) if size > self.size && may_be_no_such_page(&error) => {
                self.run_passes_until_complete(self.size, will_fetch_changes).await
            }
            result => result,
        }
    }

    async fn run_passes_until_complete(&mut self, size: usize, will_fetch_changes: bool) -> Result<Pass, Error> {
        let mut previous = None;
        let mut fault = None;
        for _ in 0..MAX_PASSES {
            let pass = pass::run(&mut self.fetcher, size, previous).await?;
            let is_repeat = previous == Some(pass.summary);
            let is_stable = is_repeat || pass.summary.shifts == 0;
            let is_complete = match pass.coverage {
                Coverage::SinglePage => true,
                Coverage::Overlapping => is_stable || (will_fetch_changes && !self.fetcher.lacks_update_times),
                Coverage::Adjacent => is_repeat,
                Coverage::Incomplete => false,
            };
            if is_complete {
                return self.check_count(pass, is_stable);
            }
            previous = if pass.coverage == Coverage::Incomplete { None } else { Some(pass.summary) };
            fault = pass.fault;
        }
        Err(fault.unwrap_or_else(|| self.fetcher.record_changed()))
    }

    fn check_count(&self, mut pass: Pass, is_stable: bool) -> Result<Pass, Error> {
        let received = pass.summary.items;
        let count = pass.lowest_count;
        let missed = count.filter(|count| received < *count);
        match (pass.fault.take(), missed) {
            (Some(fault), Some(_)) if is_stable => Err(fault),
            // A receiver fault is taken to mean "no such page" only if every item has been received.
            (Some(fault), _) if !may_be_no_such_page(&fault) && (missed.is_some() || count.unwrap_or(0) == 0) => {
                Err(fault)
            }
            (None, Some(expected)) if is_stable => {
                Err(Error::Shortfall { expected, received, request_id: self.fetcher.request_id.clone() })
            }
            _ => Ok(pass),
        }
    }
}
