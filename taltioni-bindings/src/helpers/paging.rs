//! Going through a record page by page, without knowing whether the first page is 0 or 1.
//!
//! Paging starts at 0. A service that counts from 1 answers that with its first page, an empty page
//! or a fault, and each of those is got past by going on to 1 and dropping items seen before.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt;

use sha2::{Digest, Sha256};

use crate::operations::GetHealthRecordItemsPaged;
use crate::{Error, GetHealthRecordItemsPagedRequest, GetHealthRecordItemsPagedResponse, Item, Record};

const DEFAULT_PAGE_SIZE: i32 = 500;
/// Where paging gives up if the service never says how many items it has.
const MOST_WITHOUT_COUNT: usize = 5_000_000;

/// The items that fit some criteria, fetched a page at a time as they are asked for.
#[must_use = "nothing is fetched until `next` or `all` is awaited"]
pub struct Items {
    record: Record,
    request: GetHealthRecordItemsPagedRequest,
    next_page: i32,
    fetched: VecDeque<Item>,
    seen: HashSet<[u8; 32]>,
    /// The first `ExpectedCount`, and the highest.
    expected: Option<(usize, usize)>,
    /// How many pages in a row have brought nothing new.
    stale_pages: u8,
    /// Why page 0 failed, in case it turns out to have been a real page.
    first_fault: Option<Error>,
    /// Once set, there are no more pages, and this follows the last item.
    ending: Option<Result<(), Error>>,
}

/// All items of one type, such as `"Weight"`.
impl From<&str> for GetHealthRecordItemsPagedRequest {
    fn from(item_type: &str) -> Self {
        Self { item_type: Some(item_type.to_owned()), ..Self::default() }
    }
}

impl Record {
    /// The items of a type, or those that fit a request. Its `page` is ignored, and its `page_size`
    /// is 500 unless set.
    ///
    /// No item comes twice. If fewer come than the service said it had, the last thing is
    /// [`Error::Shortfall`].
    pub fn items(&self, criteria: impl Into<GetHealthRecordItemsPagedRequest>) -> Items {
        let mut request = criteria.into();
        request.page_size = request.page_size.filter(|size| *size > 0).or(Some(DEFAULT_PAGE_SIZE));
        Items {
            record: self.clone(),
            request,
            next_page: 0,
            fetched: VecDeque::new(),
            seen: HashSet::new(),
            expected: None,
            stale_pages: 0,
            first_fault: None,
            ending: None,
        }
    }
}

impl Items {
    /// The next item. After an error there are no more. Dropping the future loses nothing.
    pub async fn next(&mut self) -> Option<Result<Item, Error>> {
        loop {
            if let Some(item) = self.fetched.pop_front() {
                return Some(Ok(item));
            }
            if let Some(ending) = &mut self.ending {
                return std::mem::replace(ending, Ok(())).err().map(Err);
            }
            self.request.page = Some(self.next_page);
            self.ending = match self.record.send::<GetHealthRecordItemsPaged>(&self.request).await {
                Ok(reply) => self.take_page(reply.body, reply.request_id),
                Err(error) => self.take_failure(error),
            };
            self.next_page = self.next_page.saturating_add(1);
        }
    }

    /// All the remaining items, or the first error.
    pub async fn all(mut self) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        while let Some(item) = self.next().await {
            items.push(item?);
        }
        Ok(items)
    }

    fn take_page(
        &mut self,
        page: GetHealthRecordItemsPagedResponse,
        request_id: Option<String>,
    ) -> Option<Result<(), Error>> {
        if let Some(count) = page.expected_count.and_then(|count| usize::try_from(count).ok()) {
            // An empty page 0 may be no page at all, and then its count is none either.
            let (first, highest) = self.expected.filter(|(first, _)| *first > 0).unwrap_or((count, count));
            self.expected = Some((first, highest.max(count)));
        }
        let (mut on_page, mut twins) = (0, HashMap::new());
        for item in page.health_record_data.into_iter().flat_map(|data| data.into_items()) {
            on_page += 1;
            if self.seen.insert(identity(&item, &mut twins)) {
                self.fetched.push_back(item);
            }
        }
        self.stale_pages = if self.fetched.is_empty() { self.stale_pages + 1 } else { 0 };

        // The count alone never ends paging, as one that is too low would drop items in silence.
        let received = self.seen.len();
        if received > self.most_items() {
            return Some(Err(Error::EndlessPages { received, request_id }));
        }
        let is_past_end = (on_page == 0 && self.next_page > 0) || self.stale_pages > 2;
        is_past_end.then(|| match (self.expected, self.first_fault.take()) {
            (Some((_, expected)), _) if received < expected => Err(Error::Shortfall { expected, received, request_id }),
            // With no count, nothing shows that page 0 failed only for not existing.
            (None, Some(error)) if error.fault().is_some_and(|fault| !fault.is_sender()) => Err(error),
            _ => Ok(()),
        })
    }

    fn take_failure(&mut self, error: Error) -> Option<Result<(), Error>> {
        let may_be_no_such_page = error.fault().is_some() && !error.is_access_denied();
        let has_all = self.expected.is_some_and(|(_, expected)| self.seen.len() >= expected);
        match self.next_page {
            0 if may_be_no_such_page => {
                self.first_fault = Some(error);
                None
            }
            _ if may_be_no_such_page && has_all && error.fault().is_some_and(|fault| fault.is_sender()) => Some(Ok(())),
            _ => Some(Err(error)),
        }
    }

    /// Room for a record that grows while it is read, and no more.
    fn most_items(&self) -> usize {
        let page_size = self.request.page_size.and_then(|size| usize::try_from(size).ok()).unwrap_or_default();
        match self.expected {
            Some((first, _)) if first > 0 => first.saturating_mul(2).saturating_add(page_size.saturating_mul(10)),
            _ => MOST_WITHOUT_COUNT,
        }
    }
}

/// An item's kind and ID. With no ID: its content, and how many like it came before on its page.
fn identity(item: &Item, twins: &mut HashMap<[u8; 32], u64>) -> [u8; 32] {
    if let Some(id) = item.id().filter(|id| !id.is_empty()) {
        return Sha256::new().chain_update([item.kind() as u8]).chain_update(id).finalize().into();
    }
    let content: [u8; 32] = Sha256::digest(format!("{item:?}")).into();
    let earlier = twins.entry(content).and_modify(|count| *count += 1).or_default();
    Sha256::new().chain_update(content).chain_update(earlier.to_le_bytes()).finalize().into()
}

impl fmt::Debug for Items {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items")
            .field("next_page", &self.next_page)
            .field("received", &self.seen.len())
            .finish_non_exhaustive()
    }
}
