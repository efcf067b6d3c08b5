//! What is known of each item of a sync.

use std::collections::HashMap;

use wsdl_runtime::to_xml;

use crate::error::Error;
use crate::generated::data::HealthRecordData;
use crate::items::{BoxedItem, ItemRef, SyncOutcome, SyncProgress, SyncReport, SyncResult};

pub(super) type ProgressHook = Box<dyn FnMut(SyncProgress) + Send>;

/// An item's type in lower case, its source system, and its ID there.
type Key = (String, String, String);

fn key_of(item: ItemRef<'_>) -> Option<Key> {
    let (system, id) = item.source().filter(|(system, id)| !system.trim().is_empty() && !id.trim().is_empty())?;
    Some((item.item_type().to_lowercase(), system.to_owned(), id.to_owned()))
}

pub(super) struct Entry {
    pub(super) wanted: BoxedItem,
    /// What to send in its place, if it is there with other values.
    pub(super) update: Option<BoxedItem>,
    pub(super) outcome: SyncOutcome,
    /// What this run has sent, whether or not it arrived.
    pub(super) sent: Option<Sent>,
    /// Nothing may be sent, and it is not finished, until the record has been looked at.
    pub(super) needs_look: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sent {
    AsNew,
    AsUpdate,
}

pub(super) struct Ledger {
    pub(super) entries: Vec<Entry>,
    by_key: HashMap<Key, usize>,
    /// The entry of each item that was given. One that was given twice has one entry.
    given: Vec<usize>,
    on_progress: Option<ProgressHook>,
    settled: usize,
}

impl Ledger {
    pub(super) fn new(items: Vec<BoxedItem>, on_progress: Option<ProgressHook>) -> Result<Self, Error> {
        let mut ledger =
            Self { entries: Vec::new(), by_key: HashMap::new(), given: Vec::new(), on_progress, settled: 0 };
        for (index, wanted) in items.into_iter().enumerate() {
            let unfit = |cause| Error::Unsyncable { index, cause };
            let item = wanted.by_ref();
            if matches!(item, ItemRef::Observation(_)) && item.type_id().is_none() {
                return Err(unfit("has no TypeId"));
            }
            let key = key_of(item).ok_or(unfit("has no source system or no ID there; give them with `with_source`"))?;
            let entry = *ledger.by_key.entry(key).or_insert(ledger.entries.len());
            match ledger.entries.get(entry).map(|earlier| earlier.wanted.by_ref()) {
                None => ledger.entries.push(Entry {
                    wanted,
                    update: None,
                    outcome: SyncOutcome::Unsettled,
                    sent: None,
                    needs_look: true,
                }),
                Some(earlier) if is_same(earlier, item) => {}
                Some(_) => return Err(unfit("has the source of an earlier one, and other values")),
            }
            ledger.given.push(entry);
        }
        Ok(ledger)
    }

    pub(super) fn entry_of(&self, item: ItemRef<'_>) -> Option<usize> {
        self.by_key.get(&key_of(item)?).copied()
    }

    pub(super) fn settle(&mut self, entry: usize, outcome: SyncOutcome) {
        let entry = &mut self.entries[entry];
        self.settled += usize::from(entry.outcome == SyncOutcome::Unsettled);
        (entry.outcome, entry.update) = (outcome, None);
    }

    pub(super) fn settled(&self) -> usize {
        self.settled
    }

    pub(super) fn is_finished(&self) -> bool {
        self.settled == self.entries.len() && !self.entries.iter().any(|entry| entry.needs_look)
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
                source_system: system.to_owned(),
                id_in_source_system: id.to_owned(),
                outcome: entry.outcome.clone(),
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
