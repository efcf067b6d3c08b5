//! One pass through the pages, and how completely it has covered the list.

use super::fetcher::{Page, PageFetcher};
use super::seen::{Fingerprint, SeenStatus, hash};
use super::window::Window;
use crate::error::Error;

/// A pass is given up after this many pages in a row with nothing new.
const MAX_PAGES_WITHOUT_PROGRESS: usize = 24;

/// How completely a pass has covered the items that were in the list from its start to its end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    /// One page held them all.
    SinglePage,
    /// The pages overlapped, so none was skipped that kept its place in the order.
    Overlapping,
    /// Some pages only adjoined, which proves nothing until another pass has the same summary.
    Adjacent,
    /// The pass did not reach the end.
    Incomplete,
}

/// Two passes that received the same items, with as many shifts, have equal summaries.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct PassSummary {
    pub(super) items: usize,
    checksum: u64,
    /// How often items were not where the page before had left them.
    pub(super) shifts: usize,
}

pub(super) struct Pass {
    pub(super) coverage: Coverage,
    pub(super) summary: PassSummary,
    pub(super) first_page: usize,
    pub(super) lowest_count: Option<usize>,
    /// The fault of page 0, which may only mean that there is no such page.
    pub(super) fault: Option<Error>,
}

/// How many of a page's items this pass has already received, and how many of those are unchanged.
struct Overlap {
    old: usize,
    unchanged: usize,
}

/// The position of a pass that is under way.
struct PassCursor<'s> {
    fetcher: &'s mut PageFetcher,
    pass: Pass,
    size: usize,
    /// What to add to an index for a page's number. Page 0 may be page 1 under another number.
    base: Option<usize>,
    /// The latest page that was accepted, and what it held.
    window: Window,
    latest: Vec<Fingerprint>,
    count: Option<usize>,
    /// Where the items of this pass end in the service's list, as far as is known.
    high_water_mark: usize,
    /// Where the next page should overlap. It steps back when deletions have shifted the items towards the start.
    position: usize,
    /// How many items the pass had when it last stepped back.
    stepped_back_at: Option<usize>,
}

/// Goes through the pages once, from the first. `previous` is the summary of the pass before.
pub(super) async fn run(fetcher: &mut PageFetcher, size: usize, previous: Option<PassSummary>) -> Result<Pass, Error> {
    fetcher.seen.begin_pass();
    let (pass, page) = fetch_first_page(fetcher, size).await?;
    if pass.coverage == Coverage::Incomplete || page.items.is_empty() {
        return Ok(Pass { lowest_count: page.count, ..pass });
    }
    let window = Window { index: 0, size: size.min(fetcher.largest_page) };
    let base = if pass.first_page == 1 { Some(1) } else { None };
    let mut cursor = PassCursor {
        fetcher,
        pass,
        size,
        base,
        window,
        latest: Vec::new(),
        count: None,
        high_water_mark: 0,
        position: 0,
        stepped_back_at: None,
    };
    cursor.accept_page(window, page).await?;
    if previous == Some(cursor.pass.summary) {
        // The pass before has seen that nothing follows these.
        cursor.pass.coverage = Coverage::Adjacent;
    } else {
        cursor.go_to_end().await?;
    }
    Ok(cursor.pass)
}

/// Finds the first page. A service that counts from 1 answers 0 with its first page, nothing, or a fault.
async fn fetch_first_page(fetcher: &mut PageFetcher, size: usize) -> Result<(Pass, Page), Error> {
    let pass = |first_page, coverage, fault| Pass {
        coverage,
        summary: PassSummary::default(),
        first_page,
        lowest_count: None,
        fault,
    };
    if let Some(number) = fetcher.first_page {
        return Ok((pass(number, Coverage::SinglePage, None), fetcher.fetch(number, size).await?));
    }
    let fault = match fetcher.fetch(0, size).await {
        Ok(page) if !page.items.is_empty() => return Ok((pass(0, Coverage::SinglePage, None), page)),
        Ok(empty) => {
            return match fetcher.fetch(1, size).await {
                // The first items may have been written between the two.
                Ok(page) if page.items.is_empty() && page.count != empty.count && page.count > Some(0) => {
                    Ok((pass(0, Coverage::Incomplete, None), page))
                }
                Ok(page) => Ok((pass(1, Coverage::SinglePage, None), page)),
                Err(error) if may_be_no_such_page(&error) && empty.count == Some(0) => {
                    Ok((pass(0, Coverage::Adjacent, None), empty))
                }
                Err(error) => Err(error),
            };
        }
        Err(error) if error.fault().is_some() && !error.is_access_denied() => error,
        Err(error) => return Err(error),
    };
    let page = match fetcher.fetch(1, size).await {
        Err(error) if may_be_no_such_page(&error) => return Err(fault),
        page => page?,
    };
    if page.count == Some(page.items.len()) {
        return Ok((pass(1, Coverage::SinglePage, Some(fault)), page));
    }
    // Only a first page starts with the same item whatever its size.
    let coverage = match fetcher.fetch(1, if size == 1 { 2 } else { 1 }).await?.fingerprints.first() {
        Some(first) if page.fingerprints.contains(first) => Coverage::SinglePage,
        None if page.items.is_empty() => Coverage::Adjacent,
        _ => Coverage::Incomplete,
    };
    Ok((pass(1, coverage, Some(fault)), page))
}

pub(super) fn may_be_no_such_page(error: &Error) -> bool {
    error.is_sender_fault() && !error.is_access_denied()
}

impl PassCursor<'_> {
    async fn go_to_end(&mut self) -> Result<(), Error> {
        // A count can be too low, so it only makes us look beyond the first page before overlapping it.
        let mut seems_complete = self.count == Some(self.latest.len());
        let mut pages_without_progress = 0;
        while pages_without_progress < MAX_PAGES_WITHOUT_PROGRESS {
            // The list ends on a page that is shorter than one that the service has given.
            let is_short = self.latest.len() < self.window.size && self.position == self.end_of_latest();
            if is_short && self.count == Some(self.position) {
                return Ok(());
            }
            let overlapping = if is_short || seems_complete { None } else { self.overlapping() };
            let window = overlapping.unwrap_or(self.window.following());
            let page = self.fetch(window, is_short).await?;
            let items_before = self.pass.summary.items;
            let is_beyond_end = page.items.is_empty() || page.fingerprints == self.latest;
            if self.detect_one_based_pages(window, &page) {
                continue;
            } else if overlapping.is_some() {
                self.accept_or_step_back(window, page).await?;
            } else if is_beyond_end && (is_short || seems_complete) {
                return Ok(());
            } else if !std::mem::take(&mut seems_complete) {
                self.pass.coverage = Coverage::Adjacent;
                if is_beyond_end {
                    return Ok(());
                }
                self.accept_page(window, page).await?;
            }
            pages_without_progress =
                if self.pass.summary.items > items_before { 0 } else { pages_without_progress + 1 };
        }
        self.pass.coverage = Coverage::Incomplete;
        Ok(())
    }

    fn end_of_latest(&self) -> usize {
        self.window.start() + self.latest.len()
    }

    fn overlapping(&self) -> Option<Window> {
        if self.pass.coverage == Coverage::Adjacent || self.fetcher.ignores_page_size {
            return None;
        }
        Window::overlapping(self.position, self.size.min(self.fetcher.largest_page))
    }

    /// Some services refuse a page beyond the last. A refusal counts as the end if the count,
    /// or else a short page, agrees.
    async fn fetch(&mut self, window: Window, follows_short_page: bool) -> Result<Page, Error> {
        let number = if window.index == 0 { self.pass.first_page } else { window.index + self.base.unwrap_or(0) };
        let may_be_beyond_end = self.count.map_or(follows_short_page, |count| self.pass.summary.items >= count);
        match self.fetcher.fetch(number, window.size).await {
            Err(error) if may_be_beyond_end && may_be_no_such_page(&error) => Ok(Page::default()),
            page => page,
        }
    }

    /// Pages count from 1 if page 1 only repeats page 0.
    fn detect_one_based_pages(&mut self, window: Window, page: &Page) -> bool {
        if self.base.is_some() {
            return false;
        }
        let old = self.overlap(page).old;
        let repeats = old == page.items.len() && window.start() + old > self.high_water_mark;
        self.base = Some(usize::from(repeats));
        repeats
    }

    fn overlap(&self, page: &Page) -> Overlap {
        let count = |status| page.fingerprints.iter().filter(|it| self.fetcher.seen.look_up(**it) == status).count();
        let unchanged = count(SeenStatus::Unchanged);
        Overlap { old: unchanged + count(SeenStatus::Changed), unchanged }
    }

    /// Accepts a page if it overlaps the earlier ones. Otherwise steps back, so that the next page may.
    async fn accept_or_step_back(&mut self, window: Window, page: Page) -> Result<(), Error> {
        if self.fetcher.ignores_page_size {
            self.position = self.end_of_latest();
        } else if window.index == 0 || self.overlap(&page).unchanged > 0 {
            self.pass.coverage = Coverage::Overlapping;
            self.accept_page(window, page).await?;
        } else if self.position == self.end_of_latest() && self.stepped_back_at == Some(self.pass.summary.items) {
            // Stepping back found nothing new, so this service's pages do not overlap as they should.
            self.pass.coverage = Coverage::Adjacent;
        } else {
            self.stepped_back_at = Some(self.pass.summary.items);
            self.position = window.start().saturating_sub(window.size / 2);
        }
        Ok(())
    }

    async fn accept_page(&mut self, window: Window, page: Page) -> Result<(), Error> {
        let Overlap { old, unchanged } = self.overlap(&page);
        let length = page.items.len();
        let passes_high_water_mark = old < length || length < window.size;
        let old_end = window.start() + old;
        let is_misplaced = old_end > self.high_water_mark || (old_end < self.high_water_mark && passes_high_water_mark);
        let has_shrunk = page.count.zip(self.count).is_some_and(|(now, before)| now < before);
        if is_misplaced || has_shrunk || unchanged < old {
            // Once the list has moved, an item with no ID cannot be told from a duplicate of it.
            if page.items.iter().any(|item| item.id().is_none_or(str::is_empty)) {
                return Err(self.fetcher.record_changed());
            }
            self.pass.summary.shifts += 1;
        }
        self.window = window;
        self.count = page.count;
        self.position = window.start() + length;
        self.high_water_mark =
            if passes_high_water_mark { self.position } else { self.high_water_mark.max(self.position) };
        self.latest.clone_from(&page.fingerprints);
        self.pass.lowest_count = self.pass.lowest_count.into_iter().chain(page.count).min();
        for item in self.fetcher.emit_new_items(page).await? {
            self.pass.summary.items += 1;
            self.pass.summary.checksum = self.pass.summary.checksum.wrapping_add(hash(item));
        }
        Ok(())
    }
}
