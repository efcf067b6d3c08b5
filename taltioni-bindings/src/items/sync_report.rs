//! What became of the items of a sync.

use std::fmt;

/// What became of one item. `Debug` leaves out the service's message, which may quote a value.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyncOutcome {
    /// It was not there, and now is, under this ID.
    Created(String),
    /// It was there under this ID, with other values.
    Updated(String),
    /// It was there under this ID already.
    Unchanged(String),
    /// It was refused. This is the reason, if there is one.
    Refused(Option<String>),
    /// The record has it under each of these IDs, and they cannot be merged. None was changed.
    Duplicated(Vec<String>),
    /// The sync ended before this was certain. Running it again is safe.
    Unsettled,
}

impl SyncOutcome {
    /// The item's ID, if the record now has it once, as it was given.
    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Created(id) | Self::Updated(id) | Self::Unchanged(id) => Some(id),
            _ => None,
        }
    }
}

/// One item of a sync.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncResult {
    /// Its source system.
    pub source_system: String,
    /// Its ID there.
    pub id_in_source_system: String,
    /// What became of it.
    pub outcome: SyncOutcome,
}

/// How far a sync has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncProgress {
    /// How many different items it has.
    pub total: usize,
    /// How many of them have an outcome.
    pub settled: usize,
}

/// What became of each item of a sync. `Display` and `Debug` give counts only.
#[derive(Clone, PartialEq, Eq)]
pub struct SyncReport(pub(crate) Vec<SyncResult>);

impl SyncReport {
    /// A result for each item, in the order that they were given.
    pub fn results(&self) -> &[SyncResult] {
        &self.0
    }
}

impl fmt::Debug for SyncOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Created(id) => write!(f, "Created({id:?})"),
            Self::Updated(id) => write!(f, "Updated({id:?})"),
            Self::Unchanged(id) => write!(f, "Unchanged({id:?})"),
            Self::Refused(_) => f.write_str("Refused(..)"),
            Self::Duplicated(ids) => write!(f, "Duplicated({ids:?})"),
            Self::Unsettled => f.write_str("Unsettled"),
        }
    }
}

impl fmt::Display for SyncReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts =
            [("created", 0), ("updated", 0), ("unchanged", 0), ("refused", 0), ("duplicated", 0), ("unsettled", 0)];
        for result in &self.0 {
            let place = match result.outcome {
                SyncOutcome::Created(_) => 0,
                SyncOutcome::Updated(_) => 1,
                SyncOutcome::Unchanged(_) => 2,
                SyncOutcome::Refused(_) => 3,
                SyncOutcome::Duplicated(_) => 4,
                SyncOutcome::Unsettled => 5,
            };
            counts[place].1 += 1;
        }
        write!(f, "{} item{}", self.0.len(), if self.0.len() == 1 { "" } else { "s" })?;
        counts.iter().filter(|(_, count)| *count > 0).try_for_each(|(name, count)| write!(f, ", {count} {name}"))
    }
}

impl fmt::Debug for SyncReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SyncReport({self})")
    }
}
