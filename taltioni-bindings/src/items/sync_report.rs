//! What became of the items of a sync.

use std::fmt;

use super::item::Item;
use super::members::redacted_names;

/// What became of one item. `Debug` leaves out the service's message, which may quote a value, and `Display` has it.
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
    /// [`Record::resolve_duplicates`](crate::Record::resolve_duplicates) keeps the one that you choose.
    Duplicated(Vec<String>),
    /// The sync ended before this was certain. Running it again is safe.
    Unsettled,
    /// It is there under this ID with other values, which were left: someone has edited it and the source has not
    /// changed, or the sync was to create only.
    Kept(String),
    /// It was synced before under this ID, and someone has deleted it. It stays deleted.
    Deleted(String),
    /// The source and someone else have changed the same member. Nothing was changed.
    Conflict(Box<SyncConflict>),
    /// It is in the record, and does not read back as it was given.
    #[non_exhaustive]
    StoredDifferently {
        /// Its ID.
        id: String,
        /// The members that differ, such as `observation_items[Glucose].value` or `audit_info.id_in_source_system`.
        members: Vec<String>,
    },
    /// The service took it, but a later sync could not have found it by its source, and would have stored it again.
    /// It was therefore deleted. If it was gone already, a sync with a state does not store it again.
    NotReadBack,
}

/// Two versions of one item. `Debug` leaves them out.
///
/// The conflict ends when the two agree on these members, whichever of them is changed.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct SyncConflict {
    /// The item's ID.
    pub id: String,
    /// The members that both have changed, such as `observation_items[Glucose].value`.
    pub members: Vec<String>,
    /// The item as the sync was given it.
    pub source: Item,
    /// The item as the record has it.
    pub stored: Item,
}

/// `SyncOutcome` is `Eq`. Only a conflict whose items hold NaN is unequal to itself.
impl Eq for SyncConflict {}

impl SyncOutcome {
    /// The item's ID, if the record now has it once, as it was given or as it was [kept](Self::Kept).
    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Created(id) | Self::Updated(id) | Self::Unchanged(id) | Self::Kept(id) => Some(id),
            _ => None,
        }
    }

    fn is_failure(&self) -> bool {
        self.id().is_none() && !matches!(self, Self::Deleted(_))
    }

    /// Its place in a report's counts, and its name there.
    fn label(&self) -> (usize, &'static str) {
        match self {
            Self::Created(_) => (0, "created"),
            Self::Updated(_) => (1, "updated"),
            Self::Unchanged(_) => (2, "unchanged"),
            Self::Kept(_) => (3, "kept as stored"),
            Self::Deleted(_) => (4, "left deleted"),
            Self::Refused(_) => (5, "refused"),
            Self::Duplicated(_) => (6, "duplicated"),
            Self::Conflict(_) => (7, "in conflict"),
            Self::StoredDifferently { .. } => (8, "stored differently"),
            Self::NotReadBack => (9, "not read back"),
            Self::Unsettled => (10, "unsettled"),
        }
    }
}

/// One item of a sync.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncResult {
    /// Its type.
    pub item_type: String,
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

    /// The results that make the sync an error: all but created, updated, unchanged, kept and deleted.
    pub fn failures(&self) -> impl Iterator<Item = &SyncResult> {
        self.0.iter().filter(|result| result.outcome.is_failure())
    }
}

impl fmt::Debug for SyncConflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = redacted_names(&self.members);
        f.debug_struct("SyncConflict").field("id", &self.id).field("members", &members).finish_non_exhaustive()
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
            Self::Kept(id) => write!(f, "Kept({id:?})"),
            Self::Deleted(id) => write!(f, "Deleted({id:?})"),
            Self::Conflict(conflict) => write!(f, "Conflict({conflict:?})"),
            Self::StoredDifferently { id, members } => {
                write!(f, "StoredDifferently {{ id: {id:?}, members: [{}] }}", redacted_names(members))
            }
            Self::NotReadBack => f.write_str("NotReadBack"),
        }
    }
}

impl fmt::Display for SyncOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.label().1)?;
        match self {
            Self::Created(id) | Self::Updated(id) | Self::Unchanged(id) | Self::Kept(id) | Self::Deleted(id) => {
                write!(f, " ({id})")
            }
            Self::Refused(Some(reason)) => write!(f, ": {reason}"),
            Self::Duplicated(ids) => write!(f, " ({})", ids.join(", ")),
            Self::Conflict(conflict) => write!(f, " ({}): {}", conflict.id, redacted_names(&conflict.members)),
            Self::StoredDifferently { id, members } => write!(f, " ({id}): {}", redacted_names(members)),
            Self::NotReadBack => {
                f.write_str(": the service does not give it back under its source, so this copy was not left there")
            }
            Self::Refused(None) | Self::Unsettled => Ok(()),
        }
    }
}

impl fmt::Display for SyncReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut counts = std::collections::BTreeMap::new();
        for result in &self.0 {
            *counts.entry(result.outcome.label()).or_insert(0_usize) += 1;
        }
        write!(f, "{} item{}", self.0.len(), if self.0.len() == 1 { "" } else { "s" })?;
        counts.iter().try_for_each(|((_, name), count)| write!(f, ", {count} {name}"))
    }
}

impl fmt::Debug for SyncReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SyncReport({self})")
    }
}
