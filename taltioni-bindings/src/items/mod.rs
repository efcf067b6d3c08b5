//! What the generated values can do by themselves, with no call.

mod core_types;
mod explicit_defaults;
mod file;
mod item;
mod language;
mod members;
mod observation;
mod outcome;
mod pairing;
mod profile;
mod report;
mod revision;
mod sync_report;
mod validation;

pub(crate) use explicit_defaults::with_explicit_defaults;
pub(crate) use file::FILE_TYPE;
pub(crate) use item::BoxedItem;
pub use item::{Item, ItemRef};
pub(crate) use members::{
    FILE_DATA, HasMembers, ID_IN_SOURCE_SYSTEM, Member, MemberNames, Members, SOURCE_SYSTEM, Tolerance,
    altered_members, changed_members, extra_members, is_same_time, missing_members, redacted_names,
};
pub use observation::Value;
pub use outcome::StoreOutcome;
pub(crate) use outcome::outcomes;
pub(crate) use pairing::unpaired_list;
pub use report::{StoreReport, StoreResult, StoredItem};
pub(crate) use revision::Revision;
pub use sync_report::{SyncConflict, SyncOutcome, SyncProgress, SyncReport, SyncResult};
pub use validation::{InvalidObservation, Problem};
