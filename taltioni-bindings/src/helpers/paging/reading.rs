//! As many passes as it takes to be sure that no item was missed.

use std::ops::Bound;
use std::time::Instant;

use wsdl_runtime::types::UtcDateTime;

use super::outbox::Outbox;
use super::pass::{self, Pass, Proof, may_be_no_such_page};
use super::source::Source;
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::helpers::clock::before_update;

const DEFAULT_PAGE_SIZE: usize = 500;
/// Smaller pages than this overlap so badly that they take up to twice the requests.
const SMALLEST_USEFUL_PAGE: usize = 16;
/// What changed meanwhile includes all that was written just before, so it comes in larger pages.
const LARGEST_PAGE_OF_CHANGES: usize = 5000;
const MOST_PASSES: usize = 8;

struct Reading {
    source: Source,
    /// The caller's page size.
    size: usize,
}

pub(super) async fn read_all(
    record: Record,
    criteria: GetHealthRecordItemsPagedRequest,
    outbox: Outbox,
) -> Result<(), Error> {
    let began = Instant::now();
    let size = criteria.page_size.and_then(|size| usize::try_from(size).ok()).filter(|size| *size > 0);
    let mut reading =
        Reading { source: Source::new(record, criteria, outbox), size: size.unwrap_or(DEFAULT_PAGE_SIZE) };
    if reading.size < SMALLEST_USEFUL_PAGE {
        reading.give_small_first_page().await?;
    }
    let pass = reading.settle(reading.size.max(SMALLEST_USEFUL_PAGE), true).await?;
    if pass.proof == Proof::Snapshot || reading.source.lacks_update_times {
        return Ok(());
    }
    reading.source.first_page = Some(pass.first_page);
    let mut started = reading.source.outbox.contents().started;
    // The web server's clock may be ahead of the database's. Going by `LastUpdated` reads the latest
    // writes of a quiet record twice, so it is kept for a list that has moved.
    if pass.trace.shifts > 0
        && let Some(latest) = reading.source.latest_update
    {
        started = started.min(Some(before_update(latest, began.elapsed())));
    }
    match reading.catch_up(started).await {
        // A service may say so of an empty result.
        Err(error) if error.is_not_found() && pass.trace.shifts == 0 => Ok(()),
        result => result,
    }
}

impl Reading {
    /// Whoever asks for a small page may want no more than that.
    async fn give_small_first_page(&mut self) -> Result<(), Error> {
        match self.source.fetch(0, self.size).await {
            Ok(page) => self.source.take(page).await.map(drop),
            Err(error) if error.fault().is_some() && !error.is_access_denied() => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// A change can move an item to a page that has been read, so those that changed are asked for.
    async fn catch_up(&mut self, started: Option<UtcDateTime>) -> Result<(), Error> {
        let criteria = &mut self.source.criteria;
        if criteria.find_by_last_updated != Some(true) {
            let bound = |time: Option<_>| time.map_or(Bound::Unbounded, Bound::Included);
            self.source.wanted = (bound(criteria.start_date_time.take()), bound(criteria.end_date_time.take()));
        }
        criteria.find_by_last_updated = Some(true);
        criteria.start_date_time = criteria.start_date_time.max(started);
        if criteria.end_date_time.is_some_and(|end| Some(end) < started) {
            return Ok(());
        }
        let size = self.size.max(SMALLEST_USEFUL_PAGE).saturating_mul(10).min(LARGEST_PAGE_OF_CHANGES).max(self.size);
        self.settle(size, false).await.map(drop)
    }

    /// Passes with pages of `size`, or of the caller's size if the service refuses a larger one.
    async fn settle(&mut self, size: usize, will_catch_up: bool) -> Result<Pass, Error> {
        match self.pass_until_sure(size, will_catch_up).await {
            Err(error) if size > self.size && may_be_no_such_page(&error) => {
                self.pass_until_sure(self.size, will_catch_up).await
            }
            result => result,
        }
    }

    async fn pass_until_sure(&mut self, size: usize, will_catch_up: bool) -> Result<Pass, Error> {
        let mut previous = None;
        let mut fault = None;
        for _ in 0..MOST_PASSES {
            let pass = pass::run(&mut self.source, size, previous).await?;
            let is_repeat = previous == Some(pass.trace);
            let is_steady = is_repeat || pass.trace.shifts == 0;
            let is_sure = match pass.proof {
                Proof::Snapshot => true,
                Proof::Chain => is_steady || (will_catch_up && !self.source.lacks_update_times),
                Proof::Gaps => is_repeat,
                Proof::Nothing => false,
            };
            if is_sure {
                return self.check_count(pass, is_steady);
            }
            previous = if pass.proof == Proof::Nothing { None } else { Some(pass.trace) };
            fault = pass.fault;
        }
        Err(fault.unwrap_or_else(|| self.source.record_changed()))
    }

    fn check_count(&self, mut pass: Pass, is_steady: bool) -> Result<Pass, Error> {
        let received = pass.trace.items;
        let count = pass.lowest_count;
        let missed = count.filter(|count| received < *count);
        match (pass.fault.take(), missed) {
            (Some(fault), Some(_)) if is_steady => Err(fault),
            // The service's own failure is put down to a page that does not exist only if all is there.
            (Some(fault), _) if !may_be_no_such_page(&fault) && (missed.is_some() || count.unwrap_or(0) == 0) => {
                Err(fault)
            }
            (None, Some(expected)) if is_steady => {
                Err(Error::Shortfall { expected, received, request_id: self.source.request_id.clone() })
            }
            _ => Ok(pass),
        }
    }
}
