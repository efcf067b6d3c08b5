//! What the steps of one sync share.

use std::collections::HashMap;
use std::time::Duration;

use wsdl_runtime::types::UtcDateTime;

use super::baseline::StateTracker;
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

pub(super) struct SyncRun<'s> {
    pub(super) record: Record,
    pub(super) options: Options,
    pub(super) plan: Plan,
    pub(super) tracker: Option<StateTracker<'s>>,
    /// By type, in lower case.
    pub(super) type_stats: HashMap<String, TypeStats>,
}

/// What this run has seen of one type and done to it, from which its next checkpoint is made.
#[derive(Default)]
pub(super) struct TypeStats {
    /// How many of the application's items there should be, if no one else has added or deleted any.
    pub(super) expected_count: Option<usize>,
    pub(super) latest_update: Option<UtcDateTime>,
}

impl SyncRun<'_> {
    pub(super) fn type_stats(&mut self, item_type: &str) -> &mut TypeStats {
        self.type_stats.entry(item_type.to_lowercase()).or_default()
    }

    /// Sets the outcome of an entry, and brings the state up to date. With no `baseline`, the earlier one stays.
    pub(super) fn finish(&mut self, index: usize, outcome: SyncOutcome, baseline: Option<Baseline>) {
        if let Some(tracker) = &mut self.tracker {
            let status = match outcome {
                SyncOutcome::Deleted(_) => Status::Deleted,
                SyncOutcome::NotReadBack => Status::NotReadBack,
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
        self.plan.set_outcome(index, outcome);
    }
}

impl TypeStats {
    pub(super) fn adjust_count(&mut self, change: isize) {
        self.expected_count = self.expected_count.and_then(|count| count.checked_add_signed(change));
    }

    pub(super) fn record_update(&mut self, update: Option<UtcDateTime>) {
        self.latest_update = self.latest_update.max(update);
    }
}
