//! The application under test. Each step calls a helper, and says what that call may have changed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, Sandbox};

use crate::READINGS;
use crate::others::{Interference, Others, describe};
use crate::snapshot::{FILE, Member, PRESSURE, SOURCE_SYSTEM, Snapshot, is_ours, number_of, reading, source_id};
use crate::syncing::Source;

/// A member, and its value if it is set.
type MemberValue = (Member, Option<String>);

/// What a call was asked to do, and what it has claimed.
#[derive(Default)]
pub struct Step {
    pub description: String,
    /// The items that the caller named, which alone may change if they are another's.
    pub named: BTreeSet<String>,
    /// Our readings that the caller asked to delete.
    pub deleted_readings: BTreeSet<usize>,
    /// The members of our readings that a sync has said that it wrote over.
    pub overwritten: BTreeSet<(usize, Member)>,
    /// What a call that succeeded says that the item with each ID has. `None` says that it is gone.
    pub claims: Vec<(String, Option<MemberValue>)>,
    /// The same, for a member that is allowed to keep an edit of the user's.
    pub claims_unless_edited: Vec<(String, Member, Option<String>)>,
    /// The readings that must not be stored again, if the user has deleted the item with this ID.
    pub remembered: BTreeMap<usize, String>,
    /// The version of each reading that `changes_since` has given, if it has just succeeded.
    pub mirror: Option<BTreeMap<String, String>>,
}

pub struct Application {
    sandbox: Arc<Sandbox>,
    record: blocking::Record,
    others: Arc<Mutex<Others>>,
    rng: Rng,
    counter: u32,
    source: Source,
    /// Items as they were read or written earlier, however stale.
    held: Vec<Item>,
    mark: String,
    mirror: BTreeMap<String, String>,
}

fn connect(sandbox: &Sandbox, others: &Arc<Mutex<Others>>) -> blocking::Record {
    let builder = sandbox.client_builder().retry(RetryPolicy::default().first_delay(Duration::from_millis(1)));
    let client = builder.interceptor(Interference(Arc::clone(others))).build().unwrap();
    blocking::Client::from(client).record(ACCESS_TOKEN)
}

impl Application {
    pub fn new(sandbox: Arc<Sandbox>, others: &Arc<Mutex<Others>>, mut rng: Rng) -> Self {
        Self {
            record: connect(&sandbox, others),
            sandbox,
            others: Arc::clone(others),
            source: Source::new(rng.fork()),
            rng,
            counter: 0,
            held: Vec::new(),
            mark: Mark::start(PRESSURE).to_string(),
            mirror: BTreeMap::new(),
        }
    }

    pub fn step(&mut self, snapshot: &Snapshot) -> Step {
        self.counter += 1;
        if self.rng.u8(..8) == 0 {
            // The process has been restarted.
            self.record = connect(&self.sandbox, &self.others);
        }
        let chosen = self.rng.choice(&snapshot.items);
        match (self.rng.u8(..20), chosen) {
            (0..2, _) => self.list(),
            (2..6, _) if !self.held.is_empty() => self.write_held(),
            (6..8, Some(item)) => self.edit(item),
            (8, Some(item)) if item.as_observation().is_some() => self.delete(item),
            (9, _) => self.delete_by_source(snapshot),
            (10, _) => self.find_by_source(),
            (11, _) => self.edit_profile(),
            (12..14, _) => self.follow_changes(),
            (14, Some(item)) if is_ours(item) && item.source() == Some((SOURCE_SYSTEM, "0")) => self.duplicate(item),
            _ => self.source.sync(&self.record, snapshot),
        }
    }

    fn list(&mut self) -> Step {
        self.held.extend([PRESSURE, FILE].into_iter().flat_map(|item_type| self.record.items(item_type)).flatten());
        Step { description: "items".to_owned(), ..Step::default() }
    }

    fn write_held(&mut self) -> Step {
        let mut item = self.held[self.rng.usize(self.held.len().saturating_sub(6)..self.held.len())].clone();
        Member::Tags.set(&mut item, self.counter.into());
        let is_update = self.rng.bool();
        // `store` would create an item that is gone, as it is asked to.
        let exists = || matches!(self.record.get(item.type_id().unwrap(), item.id().unwrap()), Ok(Some(_)));
        let result = if is_update || item.as_observation().is_some() || !exists() {
            self.record.update(&item)
        } else {
            self.record.store([&item]).map(|mut stored| stored.remove(0))
        };
        self.written("update", &item, Member::Tags.get(&item), result)
    }

    fn edit(&mut self, item: &Item) -> Step {
        let number = self.counter.into();
        let result = self.record.edit(item.type_id().unwrap(), item.id().unwrap(), |it| Member::Tags.set(it, number));
        self.written("edit", item, Some(format!("tag {number}")), result)
    }

    fn written(&mut self, call: &str, item: &Item, tags: Option<String>, result: Result<StoredItem, Error>) -> Step {
        let id = item.id().unwrap().to_owned();
        let description = format!("{call} {}: {:?}", describe(item), result.as_ref().err());
        let mut step = Step { description, named: [id.clone()].into(), ..Step::default() };
        if let Ok(stored) = result {
            step.claims.push((id, Some((Member::Tags, tags))));
            self.held.push(stored.item);
        }
        step
    }

    fn delete(&mut self, item: &Item) -> Step {
        let id = item.id().unwrap().to_owned();
        let result = self.record.delete([item]);
        Step {
            description: format!("delete {}: {result:?}", describe(item)),
            deleted_readings: if is_ours(item) { [number_of(item)].into() } else { BTreeSet::new() },
            claims: result.iter().map(|()| (id.clone(), None)).collect(),
            named: [id].into(),
            ..Step::default()
        }
    }

    fn delete_by_source(&mut self, snapshot: &Snapshot) -> Step {
        let number = self.rng.usize(..READINGS);
        let result = self.record.delete_by_source(PRESSURE, SOURCE_SYSTEM, &source_id(number));
        Step {
            description: format!("delete_by_source {number}: {result:?}"),
            deleted_readings: [number].into(),
            claims: result
                .iter()
                .flat_map(|_| snapshot.our_copies_of(number))
                .map(|item| (item.id().unwrap().to_owned(), None))
                .collect(),
            ..Step::default()
        }
    }

    /// Stores a second reading with the source of `item`, and resolves the duplicate that a sync reports.
    fn duplicate(&mut self, item: &Item) -> Step {
        self.others.lock().unwrap().stop_interfering();
        self.record.store([reading(0, 90.0)]).unwrap();
        let error = self.record.sync([reading(0, 90.0)]).run().unwrap_err();
        self.record.resolve_duplicates(&error.sync_report().unwrap().results()[0], item.id().unwrap()).unwrap();
        Step { description: "resolve_duplicates".to_owned(), ..Step::default() }
    }

    fn find_by_source(&mut self) -> Step {
        let number = self.rng.usize(..READINGS);
        if let Ok(Some(item)) = self.record.find_by_source(PRESSURE, SOURCE_SYSTEM, &source_id(number)) {
            assert!(is_ours(&item) && number_of(&item) == number, "find_by_source gives {}", describe(&item));
            self.held.push(item);
        }
        Step { description: format!("find_by_source {number}"), ..Step::default() }
    }

    fn edit_profile(&mut self) -> Step {
        let city = format!("city {}", self.counter);
        let result = self.record.edit_profile(|profile| profile.city = Some(city));
        Step { description: format!("edit_profile: {:?}", result.err()), ..Step::default() }
    }

    fn follow_changes(&mut self) -> Step {
        let mut step = Step { description: "changes_since".to_owned(), ..Step::default() };
        if let Ok(changes) = self.record.changes_since(&self.mark.parse().unwrap()) {
            self.mark = changes.mark.to_string();
            for item in changes.items {
                self.mirror.insert(item.id().unwrap().to_owned(), item.version().unwrap().to_owned());
            }
            step.mirror = Some(self.mirror.clone());
        }
        step
    }
}
