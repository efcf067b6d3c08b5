//! What the steps of one sync share.

use std::collections::HashMap;
use std::time::Duration;

use wsdl_runtime::types::UtcDateTime;

use super::baseline::Tracker;
use super::plan::Plan;
use super::state::{Baseline, Status};
use crate::client::Record;
use crate::items::SyncOutcome;

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub(super) batch_bytes: usize,
    pub(super) settle_time: Duration,
    pub(super) has_fixed_times: bool,
    pub(super) creates_only: bool,
    pub(super) replaces: bool,
}

pub(super) struct Run<'s> {
    pub(super) record: Record,
    pub(super) options: Options,
    pub(super) plan: Plan,
    pub(super) tracker: Option<Tracker<'s>>,
    /// By type, in lower case.
    pub(super) activity: HashMap<String, Activity>,
}

/// What this run has seen of one type and done to it, from which its next checkpoint is made.
#[derive(Default)]
pub(super) struct Activity {
    /// How many of the application's items there should be, if no one else has added or deleted any.
    pub(super) expected_count: Option<usize>,
    pub(super) latest_update: Option<UtcDateTime>,
}

impl Run<'_> {
    pub(super) fn activity(&mut self, item_type: &str) -> &mut Activity {
        self.activity.entry(item_type.to_lowercase()).or_default()
    }

    /// Settles an entry, and brings the state up to date. With no `baseline`, the earlier one stays.
    pub(super) fn finish(&mut self, index: usize, outcome: SyncOutcome, baseline: Option<Baseline>) {
        if let Some(tracker) = &mut self.tracker {
            let status = match outcome {
                SyncOutcome::Deleted(_) => Status::Deleted,
                _ if baseline.is_none() => Status::Unverified,
                SyncOutcome::Created(_) | SyncOutcome::Updated(_) | SyncOutcome::Unchanged(_) => Status::Unchanged,
                SyncOutcome::Kept(_) => Status::Kept,
                _ => Status::Unverified,
            };
            let wanted = self.plan.wanted(index);
            match baseline {
                Some(baseline) => tracker.set_baseline(wanted, Some(Baseline { status, ..baseline })),
                None => tracker.set_status(wanted, status),
            }
        }
        self.plan.settle(index, outcome);
    }
}

impl Activity {
    pub(super) fn count(&mut self, change: isize) {
        self.expected_count = self.expected_count.and_then(|count| count.checked_add_signed(change));
    }

    pub(super) fn saw(&mut self, update: Option<UtcDateTime>) {
        self.latest_update = self.latest_update.max(update);
    }
}
