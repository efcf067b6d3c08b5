//! What has changed since last time.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::time::Instant;

use sha2::{Digest, Sha256};
use wsdl_runtime::chrono::{SubsecRound, TimeDelta};
use wsdl_runtime::types::UtcDateTime;

use super::clock::COMMIT_MARGIN;
use super::mark::{Mark, NewestUpdate};
use super::record_key::Tag;
use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::items::Item;

/// A mark is meant for a database column, so it names only this many versions, and has a checksum for the rest.
const MAX_REMEMBERED: usize = 32;
/// Enough to get past a time where the database rounds a query's bound to 1/300 s.
pub(super) const JUST_AFTER: TimeDelta = TimeDelta::milliseconds(2);

/// The items that are new or changed, and the mark for next time.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Changes {
    /// Each as it is now.
    pub items: Vec<Item>,
    /// Keep it once the items have been dealt with.
    pub mark: Mark,
}

/// One version of one item.
#[derive(Clone, Copy)]
struct Update {
    time: UtcDateTime,
    hash: Tag,
}

impl Record {
    /// The items that were stored or updated since `mark`. None is missed, and some may come again.
    ///
    /// A mark of another record is [`Error::WrongRecord`]. To tell, the profile is read when the token is new to the mark.
    ///
    /// The service cannot tell of deletions, nor of old items that the application has since been
    /// allowed to see. To find those, compare the IDs of all [`items`](Self::items).
    pub async fn changes_since(&self, mark: &Mark) -> Result<Changes, Error> {
        let record_tags = self.bind(&mark.record_tags).await?;
        let began = Instant::now();
        let mut pages = self.items(GetHealthRecordItemsPagedRequest {
            start_date_time: mark.since,
            find_by_last_updated: mark.since.map(|_| true),
            ..mark.item_type.as_str().into()
        });
        let mut items = Vec::new();
        while let Some(item) = pages.next().await {
            items.push(item?);
        }
        let mut next = Mark { record_tags, ..mark.clone() };
        let updates: Vec<Update> = items.iter().filter_map(Update::of).collect();
        if let Some(started) = pages.started() {
            // `Date` has whole seconds.
            let ended = started + TimeDelta::from_std(began.elapsed()).unwrap_or_default() + TimeDelta::seconds(2);
            if updates.is_empty() && !items.is_empty() {
                next.since = Some(started);
            }
            advance(&mut next, &updates, started, ended.trunc_subsecs(0));
        }
        remove_already_returned(&mut items, &updates, mark);
        Ok(Changes { items, mark: next })
    }

    /// The tags of this record, unless `known` are those of another.
    async fn bind(&self, known: &[Tag]) -> Result<Vec<Tag>, Error> {
        let token_tag = self.token_key().tag("mark");
        if known.contains(&token_tag) {
            return Ok(known.to_vec());
        }
        let profile_tag = self.profile_key().await?.map(|key| key.tag("mark"));
        if !known.is_empty() && !profile_tag.is_some_and(|tag| known.contains(&tag)) {
            return Err(Error::WrongRecord {});
        }
        Ok([token_tag].into_iter().chain(profile_tag).collect())
    }
}

impl Update {
    /// Marks are stored, so this hash must never change.
    fn of(item: &Item) -> Option<Self> {
        let time = item.last_updated()?;
        let version = item.version().unwrap_or_default();
        let text = format!("{} {version} {} {}", item.id()?, time.timestamp(), time.timestamp_subsec_nanos());
        Some(Self { time: time.trunc_subsecs(6), hash: Sha256::digest(text).first_chunk().copied()? })
    }

    fn is_within(&self, since: Option<UtcDateTime>, until: UtcDateTime) -> bool {
        Some(self.time) >= since && self.time <= until
    }
}

fn checksum_within(updates: &[Update], since: Option<UtcDateTime>, until: UtcDateTime) -> u64 {
    let within = updates.iter().filter(|update| update.is_within(since, until));
    within.map(|update| u64::from_be_bytes(update.hash)).fold(0, u64::wrapping_add)
}

/// Moves the mark as far as the database's own times allow. `started` and `ended` bound the reading by the web
/// server's clock, which is trusted to measure a duration, and not to agree with the database's.
fn advance(mark: &mut Mark, updates: &[Update], started: UtcDateTime, ended: UtcDateTime) {
    let latest = updates.iter().map(|update| update.time).max();
    let (time, seen_by) = match (mark.newest, latest) {
        (Some(known), latest) if latest <= Some(known.time) => (known.time, known.seen_by),
        (_, Some(latest)) => (latest, ended),
        (_, None) => return,
    };
    // The database's clock had reached `time` by `seen_by`, and has run on since.
    let lead = (started - seen_by - COMMIT_MARGIN).min(JUST_AFTER);
    let since = time.checked_add_signed(lead).map(|since| since.min(started).trunc_subsecs(3));
    mark.since = mark.since.max(since);
    let mut recent: Vec<&Update> = updates.iter().filter(|update| Some(update.time) >= mark.since).collect();
    recent.sort_by_key(|update| Reverse(update.time));
    mark.returned = recent.iter().take(MAX_REMEMBERED).map(|update| update.hash).collect();
    mark.newest = Some(NewestUpdate { time, seen_by, returned_checksum: checksum_within(updates, mark.since, time) });
}

/// Removes the items that an earlier call has returned, according to `mark`.
fn remove_already_returned(items: &mut Vec<Item>, updates: &[Update], mark: &Mark) {
    let named: HashSet<&Tag> = mark.returned.iter().collect();
    // If the same versions are there as last time, none of them is a write that committed late.
    let summed =
        mark.newest.filter(|newest| checksum_within(updates, mark.since, newest.time) == newest.returned_checksum);
    let was_returned = |update: Update| {
        named.contains(&update.hash) || summed.is_some_and(|newest| update.is_within(mark.since, newest.time))
    };
    items.retain(|item| !Update::of(item).is_some_and(was_returned));
}
