//! A device whose readings change, and the syncs of them, with a state that is sometimes lost or old.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use taltioni_bindings::*;

use crate::READINGS;
use crate::application::Step;
use crate::snapshot::{Member, Snapshot, reading};

/// A `SyncState` as text, and the item that it must know for each reading.
#[derive(Clone, Default)]
struct SavedState {
    text: Option<String>,
    known: BTreeMap<usize, String>,
}

#[derive(Debug)]
struct Mode {
    has_state: bool,
    creates_only: bool,
    replaces: bool,
    has_fixed_times: bool,
}

pub struct Source {
    rng: Rng,
    counter: u32,
    readings: Vec<Item>,
    /// The last is the current one.
    states: Vec<SavedState>,
    prefers_state: bool,
    is_state_behind: bool,
}

impl Source {
    pub fn new(mut rng: Rng) -> Self {
        let readings = (0..READINGS).map(|number| reading(number, 100.0).into()).collect();
        Self {
            prefers_state: rng.u8(..3) > 0,
            rng,
            counter: 0,
            readings,
            states: vec![SavedState::default()],
            is_state_behind: false,
        }
    }

    pub fn sync(&mut self, record: &blocking::Record, before: &Snapshot) -> Step {
        let change = self.change_something();
        let mode = Mode {
            has_state: self.prefers_state != (self.rng.u8(..12) == 0),
            creates_only: self.rng.u8(..6) == 0,
            replaces: self.rng.u8(..6) == 0,
            has_fixed_times: self.rng.u8(..3) == 0,
        };
        let mut saved = if mode.has_state { self.states.last().unwrap().clone() } else { SavedState::default() };
        let results = run_sync(record, &self.readings, &mode, &mut saved.text);
        let outcomes: Vec<_> = results.iter().map(|result| &result.outcome).collect();
        let mut step = Step { description: format!("{change}sync {mode:?}: {outcomes:?}"), ..Step::default() };
        step.remembered = saved.known.clone();
        for (number, outcome) in outcomes.into_iter().enumerate() {
            let given = &self.readings[number];
            let is_known = saved.known.get(&number).is_some_and(|id| before.get(id).is_some());
            let reports_write = matches!(
                outcome,
                SyncOutcome::Updated(_) | SyncOutcome::StoredDifferently { .. } | SyncOutcome::Unsettled
            );
            if reports_write && !is_known && !mode.creates_only {
                let members = [Member::Systolic, Member::Pulse, Member::Notes].into_iter();
                let written = members.filter(|member| mode.replaces || member.get(given).is_some());
                step.overwritten.extend(written.map(|member| (number, member)));
            }
            if let SyncOutcome::Created(id) | SyncOutcome::Unchanged(id) = outcome {
                step.claims.push((id.clone(), Some((Member::Systolic, Member::Systolic.get(given)))));
            }
            // With an old state, or after a sync with none, a later write of ours looks like someone's edit.
            if let SyncOutcome::Updated(id) | SyncOutcome::Kept(id) = outcome
                && !mode.creates_only
                && (!mode.has_state || !self.is_state_behind)
            {
                step.claims_unless_edited.push((id.clone(), Member::Systolic, Member::Systolic.get(given)));
            }
            if let Some(id) = outcome.id() {
                saved.known.insert(number, id.to_owned());
            }
        }
        if mode.has_state {
            self.states.push(saved);
        } else {
            self.is_state_behind = true;
        }
        step
    }

    fn change_something(&mut self) -> String {
        self.counter += 1;
        let number = self.rng.usize(..READINGS);
        let item = &mut self.readings[number];
        let value = f64::from(100 + self.counter);
        let change = match self.rng.u8(..12) {
            0..3 => {
                Member::Systolic.set(item, [100.0, value, value + 0.9][self.rng.usize(..3)]);
                "changes Systolic"
            }
            3 => {
                Member::Notes.set(item, value);
                "sets Notes"
            }
            4 => {
                *item = Observation { notes: None, ..item.as_observation().unwrap().clone() }.into();
                "clears Notes"
            }
            5 => {
                self.states.truncate(self.rng.usize(1..=self.states.len()));
                self.is_state_behind = true;
                return "with an old or lost state, ".to_owned();
            }
            _ => return String::new(),
        };
        format!("the source {change} of reading {number}, ")
    }
}

fn run_sync(record: &blocking::Record, items: &[Item], mode: &Mode, saved: &mut Option<String>) -> Vec<SyncResult> {
    let mut syncing = record.sync(items).settle_time(Duration::from_millis(1));
    if mode.creates_only {
        syncing = syncing.create_only();
    }
    if mode.replaces {
        syncing = syncing.replace();
    }
    if mode.has_fixed_times {
        syncing = syncing.times_are_fixed();
    }
    let mut state = saved.as_ref().map_or_else(SyncState::new, |text| text.parse().unwrap());
    let result = if mode.has_state { syncing.with_state(&mut state).run() } else { syncing.run() };
    *saved = Some(state.to_string());
    match result {
        Ok(report) | Err(Error::NotAllSynced { report, .. }) => report.results().to_vec(),
        Err(error) => panic!("a sync fails with no report: {error}"),
    }
}
