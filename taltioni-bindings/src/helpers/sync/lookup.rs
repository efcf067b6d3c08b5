//! Finding out, in bulk, which items of a sync the record has.

use std::collections::{HashMap, HashSet};

use wsdl_runtime::types::UtcDateTime;

use super::merge::two_way;
use super::normalized::{Candidates, altered_source, is_copy_of, may_be_version_of};
use super::plan::Sent;
use super::run::SyncRun;
use super::state::Baseline;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::helpers::source_forms::SourceForms;
use crate::items::{BoxedItem, FILE_DATA, Item, MemberNames, Tolerance};

/// An item of this application's that stands for an entry.
pub(super) struct Found {
    pub(super) id: String,
    pub(super) comparison: Comparison,
}

pub(super) enum Comparison {
    /// It is as the source has it. Most are, so the item itself is not kept.
    Same(Option<Box<Baseline>>),
    /// It has the entry's ID or exactly its source, and must be compared member by member.
    Differs(BoxedItem),
    /// It is known only by a source that is like the entry's.
    Resembles(BoxedItem),
}

/// The result of listing one type.
#[derive(Default)]
pub(super) struct Lookup {
    pub(super) found: HashMap<usize, Vec<Found>>,
    /// The sources of the items that stand for no entry. Only a full scan has them all.
    pub(super) other_sources: HashSet<(String, String)>,
    /// The items that have no entry's ID or source, and may be a version of one.
    nearby: Vec<BoxedItem>,
    has_altered_source: bool,
    forms: SourceForms,
    /// The items that the state knows, by ID in lower case. They stand only for the source that it knows them by.
    known_ids: HashSet<String>,
}

impl SyncRun<'_> {
    pub(super) async fn look_up(&mut self, item_type: &str, indexes: &[usize]) -> Result<Lookup, Error> {
        let lookup = self.read_type(item_type, indexes, false).await?;
        if !lookup.has_altered_source && !self.lacks_created_item(&lookup, indexes) {
            return Ok(lookup);
        }
        // What was created may be deleted on this evidence, so all is read, and a list that lags gets time.
        if self.lacks_created_item(&lookup, indexes) {
            wsdl_runtime::__internal::sleep(self.options.settle_time).await?;
        }
        self.read_type(item_type, indexes, true).await
    }

    fn lacks_created_item(&self, lookup: &Lookup, indexes: &[usize]) -> bool {
        indexes.iter().any(|index| self.plan.entries[*index].created_id.is_some() && !lookup.found.contains_key(index))
    }

    async fn read_type(&mut self, item_type: &str, indexes: &[usize], is_full_scan: bool) -> Result<Lookup, Error> {
        let mut criteria = GetHealthRecordItemsPagedRequest::own_items(item_type);
        if !is_full_scan && let Some((first, last)) = self.time_span(indexes) {
            criteria = criteria.around(first, last);
        }
        let candidates = Candidates::new(&self.plan, indexes.iter().copied());
        let known_ids = self.tracker.as_ref().map(|tracker| tracker.known_ids(item_type)).unwrap_or_default();
        let mut lookup = Lookup { known_ids, ..Lookup::default() };
        let mut sourceless = Vec::new();
        let mut lists_have_sources = false;
        let mut items = self.record.items(criteria);
        while let Some(item) = items.next().await.transpose()? {
            self.type_stats(item_type).record_update(item.last_updated());
            if !self.record.is_own(&item) {
                continue;
            }
            if item.source().is_some() {
                lists_have_sources = true;
                self.add_item(&mut lookup, item, &candidates, is_full_scan)?;
            } else if let Some(id) = item.id() {
                sourceless.push((id.to_owned(), candidates.near(item.by_ref()).next().is_some()));
            }
        }

        // Either these have no source, or the service's lists leave it out. Only fetching one tells.
        let mut has_unread = false;
        for (id, is_near) in sourceless {
            let is_wanted = match self.plan.entry_with_id(&id) {
                Some(index) => self.plan.entries[index].needs_lookup,
                None if lists_have_sources => false,
                None => {
                    has_unread |= !is_near && !is_full_scan;
                    is_near || is_full_scan
                }
            };
            if is_wanted && let Some(item) = self.record.get(item_type, &id).await? {
                self.add_item(&mut lookup, item.without_file_data(), &candidates, is_full_scan)?;
            }
        }
        if has_unread {
            for &index in indexes {
                if !lookup.found.contains_key(&index)
                    && let Some(item) = self.find_by_source(index).await?
                {
                    self.add_item(&mut lookup, item.without_file_data(), &candidates, is_full_scan)?;
                }
            }
        }
        self.match_normalized(&mut lookup, indexes);
        Ok(lookup)
    }

    /// What this run has sent as new is where its own time says.
    fn time_span(&self, indexes: &[usize]) -> Option<(UtcDateTime, UtcDateTime)> {
        let mut times = Vec::with_capacity(indexes.len());
        for entry in indexes.iter().map(|&index| &self.plan.entries[index]) {
            if !self.options.has_fixed_times && entry.sent != Some(Sent::AsNew) {
                return None;
            }
            times.push(entry.wanted.by_ref().effective_date_time()?);
        }
        Some((*times.iter().min()?, *times.iter().max()?))
    }

    async fn find_by_source(&mut self, index: usize) -> Result<Option<Item>, Error> {
        let wanted = self.plan.wanted(index);
        let (system, id) = wanted.source().unwrap_or_default();
        self.record.find_past_similar_sources(wanted.item_type(), system, id).await
    }

    fn add_item(
        &self,
        lookup: &mut Lookup,
        item: Item,
        candidates: &Candidates,
        is_full_scan: bool,
    ) -> Result<(), Error> {
        if let Some(source) = item.source() {
            lookup.forms.add(source);
        }
        let id = item.id().filter(|id| !id.is_empty());
        let entry = match id.and_then(|id| self.plan.entry_with_id(id)) {
            None if !lookup.known_ids.contains(&id.unwrap_or_default().to_ascii_lowercase()) => {
                self.plan.entry_with_source_of(item.by_ref())
            }
            by_id => by_id,
        };
        let Some(index) = entry else {
            if id.is_some() && candidates.near(item.by_ref()).next().is_some() {
                lookup.nearby.push(BoxedItem::new(item));
            } else if is_full_scan && let Some((system, id)) = item.source() {
                lookup.other_sources.insert((system.to_owned(), id.to_owned()));
            }
            return Ok(());
        };
        if self.plan.entries[index].needs_lookup {
            let id = id.ok_or(Error::WrongItem { request_id: None })?.to_owned();
            let is_altered = !altered_source(self.plan.wanted(index), item.by_ref()).is_empty();
            lookup.has_altered_source |= is_altered && self.plan.entries[index].sent == Some(Sent::AsNew);
            let comparison = if !is_altered && self.is_up_to_date(index, &item) {
                let wanted = self.plan.wanted(index);
                let baseline =
                    self.tracker.as_ref().map(|tracker| tracker.new_baseline(wanted, &item, &MemberNames::new()));
                Comparison::Same(baseline.map(Box::new))
            } else {
                Comparison::Differs(BoxedItem::new(item))
            };
            let found = lookup.found.entry(index).or_default();
            if !found.iter().any(|other| other.id == id) {
                found.push(Found { id, comparison });
            }
        }
        Ok(())
    }

    /// Whether the listed item shows that there is nothing to write.
    fn is_up_to_date(&self, index: usize, listed: &Item) -> bool {
        let wanted = self.plan.wanted(index);
        let is_new = self.plan.entries[index].sent == Some(Sent::AsNew);
        let mut is_data_known = is_new;
        if let Some(tracker) = &self.tracker
            && let Some(baseline) = tracker.baseline(wanted)
            && !is_new
        {
            if !tracker.is_source_unchanged(wanted, baseline) {
                return false;
            }
            is_data_known = baseline.revision == tracker.revision_of(listed);
        }
        let differing = two_way(&wanted.content(), &listed.by_ref().content(), self.options.replaces && !is_new).write;
        differing.iter().all(|name| name == FILE_DATA && is_data_known)
    }

    /// Gives the entries that were not found the items that are theirs but for the form of the source.
    ///
    /// An item with the same content is a copy. One with other values may well be another item, such as "order-1"
    /// beside "order-10", so it counts only on a service that is seen to alter sources. Otherwise the entry is stored,
    /// and the read-back decides.
    fn match_normalized(&self, lookup: &mut Lookup, indexes: &[usize]) {
        if lookup.nearby.is_empty() {
            return;
        }
        let unmatched = indexes.iter().copied().filter(|index| !lookup.found.contains_key(index));
        let candidates = Candidates::new(&self.plan, unmatched);
        let mut alters_sources = false;
        let mut rounded_copies = 0;
        let mut others = Vec::new();
        for item in std::mem::take(&mut lookup.nearby) {
            let stored = item.by_ref();
            if lookup.known_ids.contains(&stored.id().unwrap_or_default().to_ascii_lowercase()) {
                lookup.add_other(&item);
                continue;
            }
            let is_copy =
                |index: usize, tolerance| is_copy_of(self.plan.wanted(index), stored, &lookup.forms, tolerance);
            let copied = candidates.near(stored).filter(|&index| {
                let is_just_sent = self.plan.entries[index].sent == Some(Sent::AsNew);
                is_copy(index, if is_just_sent { Tolerance::RoundedNumbers } else { Tolerance::ReadBack })
            });
            // Two entries may differ only in what the service has cut off.
            match copied.min_by_key(|index| lookup.found.get(index).map_or(0, Vec::len)) {
                Some(index) => {
                    lookup.has_altered_source |= self.plan.entries[index].sent == Some(Sent::AsNew);
                    lookup.add_resembling(index, item);
                    alters_sources = true;
                }
                None => {
                    let is_rounded = candidates.near(stored).any(|index| is_copy(index, Tolerance::RoundedNumbers));
                    rounded_copies += usize::from(is_rounded);
                    others.push(item);
                }
            }
        }
        alters_sources |= rounded_copies > 1;
        for item in others {
            let versions = candidates.near(item.by_ref()).filter(|&index| {
                self.plan.entries[index].sent.is_none()
                    && may_be_version_of(self.plan.wanted(index), item.by_ref(), &lookup.forms)
            });
            match versions.min_by_key(|index| lookup.found.get(index).map_or(0, Vec::len)) {
                Some(index) if alters_sources => lookup.add_resembling(index, item),
                _ => lookup.add_other(&item),
            }
        }
    }
}

impl Lookup {
    fn add_other(&mut self, item: &BoxedItem) {
        self.other_sources.extend(item.by_ref().source().map(|(system, id)| (system.to_owned(), id.to_owned())));
    }

    fn add_resembling(&mut self, index: usize, item: BoxedItem) {
        let id = item.by_ref().id().unwrap_or_default().to_owned();
        self.found.entry(index).or_default().push(Found { id, comparison: Comparison::Resembles(item) });
    }
}
