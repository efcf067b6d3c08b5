//! One pass through the pages, and what it proves.

use super::seen::{Fingerprint, Sighting, hash};
use super::source::{Page, Source};
use super::window::Window;
use crate::error::Error;

/// A pass is given up after this many pages in a row with nothing new.
const MOST_STALE_PAGES: usize = 24;

/// What a pass shows of the items that were there throughout.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Proof {
    /// One page held them all.
    Snapshot,
    /// The pages overlapped, so none was skipped that kept its place in the order.
    Chain,
    /// Some pages only adjoined, which proves nothing until another pass has the same trace.
    Gaps,
    /// The pass did not reach the end.
    Nothing,
}

/// Equal for two passes that met the same.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Trace {
    pub(super) items: usize,
    sum: u64,
    /// How often items were not where the page before had left them.
    pub(super) shifts: usize,
}

pub(super) struct Pass {
    pub(super) proof: Proof,
    pub(super) trace: Trace,
    pub(super) first_page: usize,
    pub(super) lowest_count: Option<usize>,
    /// The fault of page 0, which may only mean that there is no such page.
    pub(super) fault: Option<Error>,
}

/// How a page lies against what came before it in this pass.
struct Overlap {
    old: usize,
    unchanged: usize,
}

struct Walk<'s> {
    source: &'s mut Source,
    pass: Pass,
    size: usize,
    /// What to add to an index for a page's number. Page 0 may be page 1 by another name.
    base: Option<usize>,
    /// The latest page that was taken, and what it held.
    window: Window,
    latest: Vec<Fingerprint>,
    count: Option<usize>,
    /// Where the items of this pass end in the service's list, as far as is known.
    frontier: usize,
    /// Where the next page should overlap. It falls behind when deletions have pulled the list back.
    position: usize,
    /// How many items the pass had when it last fell behind.
    fell_behind_at: Option<usize>,
}

/// Goes through the pages once, from the first. `previous` is the trace of the pass before.
pub(super) async fn run(source: &mut Source, size: usize, previous: Option<Trace>) -> Result<Pass, Error> {
    source.seen.begin_pass();
    let (pass, page) = open(source, size).await?;
    if pass.proof == Proof::Nothing || page.items.is_empty() {
        return Ok(Pass { lowest_count: page.count, ..pass });
    }
    let window = Window { index: 0, size: size.min(source.largest_page) };
    let base = if pass.first_page == 1 { Some(1) } else { None };
    let mut walk = Walk {
        source,
        pass,
        size,
        base,
        window,
        latest: Vec::new(),
        count: None,
        frontier: 0,
        position: 0,
        fell_behind_at: None,
    };
    walk.take(window, page).await?;
    if previous == Some(walk.pass.trace) {
        // The pass before has seen that nothing follows these.
        walk.pass.proof = Proof::Gaps;
    } else {
        walk.go_to_end().await?;
    }
    Ok(walk.pass)
}

/// Finds the first page. A service that counts from 1 answers 0 with its first page, nothing, or a fault.
async fn open(source: &mut Source, size: usize) -> Result<(Pass, Page), Error> {
    let pass =
        |first_page, proof, fault| Pass { proof, trace: Trace::default(), first_page, lowest_count: None, fault };
    if let Some(number) = source.first_page {
        return Ok((pass(number, Proof::Snapshot, None), source.fetch(number, size).await?));
    }
    let fault = match source.fetch(0, size).await {
        Ok(page) if !page.items.is_empty() => return Ok((pass(0, Proof::Snapshot, None), page)),
        Ok(empty) => {
            return match source.fetch(1, size).await {
                // The first items may have been written between the two.
                Ok(page) if page.items.is_empty() && page.count != empty.count && page.count > Some(0) => {
                    Ok((pass(0, Proof::Nothing, None), page))
                }
                Ok(page) => Ok((pass(1, Proof::Snapshot, None), page)),
                Err(error) if may_be_no_such_page(&error) && empty.count == Some(0) => {
                    Ok((pass(0, Proof::Gaps, None), empty))
                }
                Err(error) => Err(error),
            };
        }
        Err(error) if error.fault().is_some() && !error.is_access_denied() => error,
        Err(error) => return Err(error),
    };
    let page = match source.fetch(1, size).await {
        Err(error) if may_be_no_such_page(&error) => return Err(fault),
        page => page?,
    };
    if page.count == Some(page.items.len()) {
        return Ok((pass(1, Proof::Snapshot, Some(fault)), page));
    }
    // Only a first page starts with the same item whatever its size.
    let proof = match source.fetch(1, if size == 1 { 2 } else { 1 }).await?.fingerprints.first() {
        Some(first) if page.fingerprints.contains(first) => Proof::Snapshot,
        None if page.items.is_empty() => Proof::Gaps,
        _ => Proof::Nothing,
    };
    Ok((pass(1, proof, Some(fault)), page))
}

pub(super) fn may_be_no_such_page(error: &Error) -> bool {
    error.is_sender_s_fault() && !error.is_access_denied()
}

impl Walk<'_> {
    async fn go_to_end(&mut self) -> Result<(), Error> {
        // A count can be too low, so it only makes us look beyond the first page before overlapping it.
        let mut seems_whole = self.count == Some(self.latest.len());
        let mut stale_pages = 0;
        while stale_pages < MOST_STALE_PAGES {
            // The list ends on a page that is shorter than one that the service has given.
            let is_short = self.latest.len() < self.window.size && self.position == self.end_of_latest();
            if is_short && self.count == Some(self.position) {
                return Ok(());
            }
            let overlapping = if is_short || seems_whole { None } else { self.overlapping() };
            let window = overlapping.unwrap_or(self.window.following());
            let page = self.fetch(window, is_short).await?;
            let items_before = self.pass.trace.items;
            let is_beyond_end = page.items.is_empty() || page.fingerprints == self.latest;
            if self.learns_that_pages_count_from_1(window, &page) {
                continue;
            } else if overlapping.is_some() {
                self.link(window, page).await?;
            } else if is_beyond_end && (is_short || seems_whole) {
                return Ok(());
            } else if !std::mem::take(&mut seems_whole) {
                self.pass.proof = Proof::Gaps;
                if is_beyond_end {
                    return Ok(());
                }
                self.take(window, page).await?;
            }
            stale_pages = if self.pass.trace.items > items_before { 0 } else { stale_pages + 1 };
        }
        self.pass.proof = Proof::Nothing;
        Ok(())
    }

    fn end_of_latest(&self) -> usize {
        self.window.start() + self.latest.len()
    }

    fn overlapping(&self) -> Option<Window> {
        if self.pass.proof == Proof::Gaps || self.source.ignores_page_size {
            return None;
        }
        Window::overlapping(self.position, self.size.min(self.source.largest_page))
    }

    /// Some services refuse a page beyond the last. That is believed where all else says the same.
    async fn fetch(&mut self, window: Window, follows_short_page: bool) -> Result<Page, Error> {
        let number = if window.index == 0 { self.pass.first_page } else { window.index + self.base.unwrap_or(0) };
        let may_be_beyond_end = self.count.map_or(follows_short_page, |count| self.pass.trace.items >= count);
        match self.source.fetch(number, window.size).await {
            Err(error) if may_be_beyond_end && may_be_no_such_page(&error) => Ok(Page::default()),
            page => page,
        }
    }

    /// They do if page 1 only repeats page 0.
    fn learns_that_pages_count_from_1(&mut self, window: Window, page: &Page) -> bool {
        if self.base.is_some() {
            return false;
        }
        let old = self.overlap(page).old;
        let repeats = old == page.items.len() && window.start() + old > self.frontier;
        self.base = Some(usize::from(repeats));
        repeats
    }

    fn overlap(&self, page: &Page) -> Overlap {
        let count = |sighting| page.fingerprints.iter().filter(|it| self.source.seen.look_up(**it) == sighting).count();
        let unchanged = count(Sighting::Unchanged);
        Overlap { old: unchanged + count(Sighting::Changed), unchanged }
    }

    /// Takes a page that should overlap those before it, or else falls behind to find them again.
    async fn link(&mut self, window: Window, page: Page) -> Result<(), Error> {
        if self.source.ignores_page_size {
            self.position = self.end_of_latest();
        } else if window.index == 0 || self.overlap(&page).unchanged > 0 {
            self.pass.proof = Proof::Chain;
            self.take(window, page).await?;
        } else if self.position == self.end_of_latest() && self.fell_behind_at == Some(self.pass.trace.items) {
            // Falling behind found nothing new, so this service's pages do not overlap as they should.
            self.pass.proof = Proof::Gaps;
        } else {
            self.fell_behind_at = Some(self.pass.trace.items);
            self.position = window.start().saturating_sub(window.size / 2);
        }
        Ok(())
    }

    async fn take(&mut self, window: Window, page: Page) -> Result<(), Error> {
        let Overlap { old, unchanged } = self.overlap(&page);
        let length = page.items.len();
        let passes_frontier = old < length || length < window.size;
        let old_end = window.start() + old;
        let is_misplaced = old_end > self.frontier || (old_end < self.frontier && passes_frontier);
        let has_shrunk = page.count.zip(self.count).is_some_and(|(now, before)| now < before);
        if is_misplaced || has_shrunk || unchanged < old {
            // Once the list has moved, an item with no ID cannot be told from its twin.
            if page.items.iter().any(|item| item.id().is_none_or(str::is_empty)) {
                return Err(self.source.record_changed());
            }
            self.pass.trace.shifts += 1;
        }
        self.window = window;
        self.count = page.count;
        self.position = window.start() + length;
        self.frontier = if passes_frontier { self.position } else { self.frontier.max(self.position) };
        self.latest.clone_from(&page.fingerprints);
        self.pass.lowest_count = self.pass.lowest_count.into_iter().chain(page.count).min();
        for item in self.source.take(page).await? {
            self.pass.trace.items += 1;
            self.pass.trace.sum = self.pass.trace.sum.wrapping_add(hash(item));
        }
        Ok(())
    }
}
