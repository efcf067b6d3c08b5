//! One health record.

use std::collections::{BTreeMap, HashMap};

use taltioni_bindings::chrono::{DateTime, TimeDelta, Utc};
use taltioni_bindings::{Gender, HealthRecordProfile, Item, Person};

use crate::state::new_id;
use crate::{PERSONAL_ID, dotnet};

/// Runs `$body` on the struct inside an item, whatever its kind.
macro_rules! with_any_kind {
    ($item:expr, $inner:ident => $body:expr) => {
        with_any_kind!($item, $inner => $body,
            Observation Allergy Condition Immunization LabTestResult Medication Procedure HealthRecordFile)
    };
    ($item:expr, $inner:ident => $body:expr, $($kind:ident)+) => {
        match $item {
            $(Item::$kind($inner) => Some((stringify!($kind), $body)),)+
            _ => None,
        }
    };
}
pub(crate) use with_any_kind;

pub(crate) struct Record {
    pub(crate) profile: HealthRecordProfile,
    /// By a number that grows with each new item.
    items: BTreeMap<u64, Box<Item>>,
    numbers: HashMap<String, u64>,
    /// The last query's key and its result, so that each page of it need not sort the record anew.
    last_query: Option<(String, Vec<u64>)>,
}

/// The name of an item's kind, which for all but observations is its type too.
pub(crate) fn kind_name(item: &Item) -> &'static str {
    with_any_kind!(item, _item => ()).map_or("", |(name, ())| name)
}

impl Record {
    pub(crate) fn new(profile: HealthRecordProfile) -> Self {
        Self {
            profile: HealthRecordProfile { id: Some(new_id()), ..dotnet::profile(profile) },
            items: BTreeMap::new(),
            numbers: HashMap::new(),
            last_query: None,
        }
    }

    pub(crate) fn example() -> Self {
        Self::new(HealthRecordProfile {
            first_name: Some("Test".to_owned()),
            last_name: Some("Record".to_owned()),
            personal_id: Some(PERSONAL_ID.to_owned()),
            culture: Some("fi-FI".to_owned()),
            gender: Some(Gender::Unknown),
            ..Default::default()
        })
    }

    pub(crate) fn name(&self) -> String {
        [&self.profile.first_name, &self.profile.last_name].into_iter().flatten().cloned().collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn owner(&self) -> Person {
        let HealthRecordProfile { id, personal_id, first_name, last_name, email_address, culture, .. } =
            self.profile.clone();
        Person { id, personal_id, first_name, last_name, email_address, culture, ..Default::default() }
    }

    /// In the order that they were first stored.
    pub(crate) fn items(&self) -> impl DoubleEndedIterator<Item = &Item> + ExactSizeIterator {
        self.items.values().map(Box::as_ref)
    }

    /// The items that `rank` gives a place, in its order. `key` must tell one `rank` from another.
    pub(crate) fn query<Rank: Ord>(
        &mut self,
        key: String,
        rank: impl Fn(&Item) -> Option<Rank>,
    ) -> (&[u64], &BTreeMap<u64, Box<Item>>) {
        self.last_query.take_if(|(last, _)| *last != key);
        let (_, numbers) = self.last_query.get_or_insert_with(|| {
            let mut ranked: Vec<_> =
                self.items.iter().filter_map(|(&number, item)| Some((rank(item)?, number))).collect();
            ranked.sort();
            (key, ranked.into_iter().map(|(_, number)| number).collect())
        });
        (numbers, &self.items)
    }

    pub(crate) fn get(&self, id: &str) -> Option<&Item> {
        self.items.get(self.numbers.get(id)?).map(Box::as_ref)
    }

    pub(crate) fn remove(&mut self, id: &str) {
        if let Some(number) = self.numbers.remove(id) {
            self.items.remove(&number);
            self.last_query = None;
        }
    }

    /// Updates the item that has this one's ID, or else adds it under a new ID. Gives the ID.
    pub(crate) fn store(&mut self, mut item: Item, application_id: &str, now: DateTime<Utc>) -> String {
        let old = item.id().and_then(|id| self.get(id));
        let id = old.and_then(Item::id).map_or_else(new_id, str::to_owned);
        let created = old.and_then(|old| old.audit_info()?.created).unwrap_or(now);
        // Two writes within one tick of the clock are still told apart.
        let next_tick =
            old.and_then(|old| old.audit_info()?.last_updated).map(|last| last + TimeDelta::nanoseconds(100));
        let last_updated = next_tick.map_or(now, |next_tick| next_tick.max(now));
        let application_id = old.and_then(Item::application_id).unwrap_or(application_id).to_owned();
        let kind = kind_name(&item);
        with_any_kind!(&mut item, inner => {
            inner.id = Some(id.clone());
            inner.version = Some(new_id());
            inner.application_id = Some(application_id);
            inner.type_id.get_or_insert_with(|| kind.to_owned());
            inner.effective_date_time.get_or_insert(now);
            let audit = inner.audit_info.get_or_insert_default();
            audit.created = Some(created);
            audit.last_updated = Some(last_updated);
        });
        let next = self.items.last_key_value().map_or(0, |(last, _)| last + 1);
        self.items.insert(*self.numbers.entry(id.clone()).or_insert(next), Box::new(item));
        self.last_query = None;
        id
    }
}
