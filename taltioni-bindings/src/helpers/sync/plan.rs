//! What is known of each item of a sync.

use std::collections::{BTreeMap, HashMap};

use wsdl_runtime::to_xml;

use crate::error::Error;
use crate::generated::data::HealthRecordData;
use crate::items::{BoxedItem, ItemRef, Revision, SyncOutcome, SyncProgress, SyncReport, SyncResult};

pub(super) type ProgressHook = Box<dyn FnMut(SyncProgress) + Send>;

/// An item's type in lower case, its source system, and its ID there.
type Key = (String, String, String);

fn key_of(item: ItemRef<'_>) -> Option<Key> {
    let (system, id) = item.source().filter(|(system, id)| !system.trim().is_empty() && !id.trim().is_empty())?;
    Some((item.item_type().to_lowercase(), system.to_owned(), id.to_owned()))
}

pub(super) struct Entry {
    pub(super) wanted: BoxedItem,
    pub(super) outcome: SyncOutcome,
    /// What this run has sent, whether or not it arrived.
    pub(super) sent: Option<Sent>,
    /// The revision that this run has sent an update over.
    pub(super) overwritten: Option<Revision>,
    /// The ID that the service gave it in this run.
    pub(super) created_id: Option<String>,
    /// Nothing may be sent, and it is not finished, until it has been looked up in the record.
    pub(super) needs_lookup: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sent {
    AsNew,
    AsUpdate,
}

pub(super) struct Plan {
    pub(super) entries: Vec<Entry>,
    by_key: HashMap<Key, usize>,
    /// By the ID in lower case, for the items that this run or a `SyncState` knows.
    by_id: HashMap<String, usize>,
    /// The entry of each item that was given. One that was given twice has one entry.
    given: Vec<usize>,
    on_progress: Option<ProgressHook>,
    settled: usize,
}

impl Plan {
    pub(super) fn new(items: Vec<BoxedItem>, on_progress: Option<ProgressHook>) -> Result<Self, Error> {
        let mut plan = Self {
            entries: Vec::new(),
            by_key: HashMap::new(),
            by_id: HashMap::new(),
            given: Vec::new(),
            on_progress,
            settled: 0,
        };
        for (index, wanted) in items.into_iter().enumerate() {
            let invalid = |cause| Error::Unsyncable { index, cause };
            let item = wanted.by_ref();
            if matches!(item, ItemRef::Observation(_)) && item.type_id().is_none() {
                return Err(invalid("has no TypeId"));
            }
            let key =
                key_of(item).ok_or(invalid("has no source system or no ID there; give them with `with_source`"))?;
            let entry = *plan.by_key.entry(key).or_insert(plan.entries.len());
            match plan.entries.get(entry).map(|earlier| earlier.wanted.by_ref()) {
                None => plan.entries.push(Entry {
                    wanted,
                    outcome: SyncOutcome::Unsettled,
                    sent: None,
                    overwritten: None,
                    created_id: None,
                    needs_lookup: true,
                }),
                Some(earlier) if is_same(earlier, item) => {}
                Some(_) => return Err(invalid("has the source of an earlier one, and other values")),
            }
            plan.given.push(entry);
        }
        Ok(plan)
    }

    pub(super) fn wanted(&self, index: usize) -> ItemRef<'_> {
        self.entries[index].wanted.by_ref()
    }

    pub(super) fn entry_with_source_of(&self, item: ItemRef<'_>) -> Option<usize> {
        self.by_key.get(&key_of(item)?).copied()
    }

    pub(super) fn entry_with_id(&self, id: &str) -> Option<usize> {
        self.by_id.get(&id.to_ascii_lowercase()).copied()
    }

    pub(super) fn claim_id(&mut self, index: usize, id: &str) {
        self.by_id.insert(id.to_ascii_lowercase(), index);
    }

    pub(super) fn needing_lookup_by_type(&self) -> BTreeMap<String, Vec<usize>> {
        let mut by_type: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| entry.needs_lookup) {
            by_type.entry(entry.wanted.by_ref().item_type().to_owned()).or_default().push(index);
        }
        by_type
    }

    /// The service has said that it stored the entry. That counts as progress, and has yet to be read back.
    pub(super) fn acknowledge(&mut self, index: usize, id: String) {
        self.claim_id(index, &id);
        self.set_outcome(index, SyncOutcome::Created(id.clone()));
        self.entries[index].created_id = Some(id);
        self.entries[index].needs_lookup = true;
    }

    pub(super) fn set_outcome(&mut self, index: usize, outcome: SyncOutcome) {
        let entry = &mut self.entries[index];
        self.settled += usize::from(entry.outcome == SyncOutcome::Unsettled);
        entry.outcome = outcome;
        entry.needs_lookup = false;
    }

    pub(super) fn settled(&self) -> usize {
        self.settled
    }

    pub(super) fn is_finished(&self) -> bool {
        self.settled == self.entries.len() && !self.entries.iter().any(|entry| entry.needs_lookup)
    }

    pub(super) fn report_progress(&mut self) {
        if let Some(hook) = &mut self.on_progress {
            hook(SyncProgress { total: self.entries.len(), settled: self.settled });
        }
    }

    pub(super) fn into_report(self) -> SyncReport {
        let result = |entry: &Entry| {
            let (system, id) = entry.wanted.by_ref().source().unwrap_or_default();
            SyncResult {
                item_type: entry.wanted.by_ref().item_type().to_owned(),
                source_system: system.to_owned(),
                id_in_source_system: id.to_owned(),
                outcome: if entry.needs_lookup { SyncOutcome::Unsettled } else { entry.outcome.clone() },
            }
        };
        SyncReport(self.given.iter().map(|&entry| result(&self.entries[entry])).collect())
    }
}

/// Unlike `==`, this takes NaN for NaN.
pub(super) fn is_same(one: ItemRef<'_>, other: ItemRef<'_>) -> bool {
    let written = |item: ItemRef<'_>| to_xml(&[item].into_iter().collect::<HealthRecordData>()).ok();
    one == other || written(one).is_some_and(|xml| Some(xml) == written(other))
}
