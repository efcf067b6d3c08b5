//! What the record holds, read with the generated operations alone, so that no helper checks itself.

use taltioni_bindings::blocking::Record;
use taltioni_bindings::chrono::{DateTime, TimeDelta, Utc};
use taltioni_bindings::*;

pub const PRESSURE: &str = "BloodPressure";
pub const FILE: &str = "HealthRecordFile";
pub const FILE_CONTENT: &[u8] = b"the scan";
pub const SOURCE_SYSTEM: &str = "Cuff";

/// The members that the model changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member {
    Systolic,
    Pulse,
    Notes,
    Tags,
    Private,
}

impl Member {
    pub fn get(self, item: &Item) -> Option<String> {
        let value = |name| Some(item.as_observation()?.item(name)?.number_value?.to_string());
        match self {
            Self::Systolic => value("Systolic"),
            Self::Pulse => value("Pulse"),
            Self::Notes => item.notes().map(str::to_owned),
            Self::Tags => item.tags().map(str::to_owned),
            Self::Private => item.private().map(|is_private| is_private.to_string()),
        }
    }

    pub fn set(self, item: &mut Item, number: f64) {
        match (self, item) {
            (Self::Systolic, Item::Observation(it)) => *it = it.clone().with("Systolic", Value::number(number, "mmHg")),
            (Self::Pulse, Item::Observation(it)) => *it = it.clone().with("Pulse", Value::number(number, "1/min")),
            (Self::Notes, Item::Observation(it)) => it.notes = Some(format!("note {number}")),
            (Self::Tags, Item::Observation(it)) => it.tags = Some(format!("tag {number}")),
            (Self::Private, Item::Observation(it)) => it.private = Some(true),
            (Self::Tags, Item::HealthRecordFile(it)) => it.tags = Some(format!("tag {number}")),
            (Self::Notes, Item::HealthRecordFile(it)) => it.notes = Some(format!("note {number}")),
            _ => unreachable!("a file has no {self:?} in the model"),
        }
    }
}

/// Each reading has a day of its own, at a time that SQL Server would round.
pub fn time_of(number: usize) -> DateTime<Utc> {
    "2013-01-01T17:00:00.001Z".parse::<DateTime<Utc>>().unwrap() + TimeDelta::days(number as i64)
}

/// Which reading an item stands for, whatever the service has done to its source.
pub fn number_of(item: &Item) -> usize {
    (item.effective_date_time().unwrap() + TimeDelta::hours(1) - time_of(0)).num_days() as usize
}

/// Some are changed by lower-casing, and some by a cut, which leaves the last two alike.
pub fn source_id(number: usize) -> String {
    match number {
        0 => "0".to_owned(),
        1 => "Reading-1".to_owned(),
        _ => format!("a-long-identifier-of-a-cuff-reading-{number}"),
    }
}

pub fn reading(number: usize, systolic: f64) -> Observation {
    Observation::new(PRESSURE, time_of(number))
        .with("Systolic", Value::number(systolic, "mmHg"))
        .with("Diastolic", Value::number(70.0, "mmHg"))
        .with_source(SOURCE_SYSTEM, source_id(number))
}

pub fn is_ours(item: &Item) -> bool {
    item.application_id() == Some(taltioni_sandbox::APPLICATION_ID)
}

pub struct Snapshot {
    pub items: Vec<Item>,
    pub profile: HealthRecordProfile,
}

impl Snapshot {
    pub fn take(record: &Record) -> Self {
        let item_types = Some(vec![PRESSURE.to_owned(), FILE.to_owned()]);
        let reply = record.get_health_record_items(GetHealthRecordItemsRequest { item_types, ..Default::default() });
        let listed = reply.unwrap().health_record_data.unwrap_or_default().into_items();
        let items = listed.map(|item| if item.source().is_some() { item } else { fetch(record, &item) }).collect();
        let profile = record.get_health_record_profile(Default::default()).unwrap().profile.unwrap();
        Self { items, profile }
    }

    pub fn get(&self, id: &str) -> Option<&Item> {
        self.items.iter().find(|item| item.id() == Some(id))
    }

    pub fn readings(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.as_observation().is_some())
    }

    pub fn our_copies_of(&self, number: usize) -> Vec<&Item> {
        self.readings().filter(|item| is_ours(item) && number_of(item) == number).collect()
    }
}

/// The whole of a listed item.
fn fetch(record: &Record, listed: &Item) -> Item {
    let request = GetHealthRecordItemRequest {
        item_type: listed.type_id().map(str::to_owned),
        item_id: listed.id().map(str::to_owned),
        ..Default::default()
    };
    record.get_health_record_item(request).unwrap().health_record_data.unwrap().into_items().next().unwrap()
}
