//! What the generated values can do by themselves, with no call.

mod absent;
mod core_types;
mod file;
mod item;
mod language;
mod observation;
mod outcome;
mod profile;
mod report;
mod sync_report;
mod validation;

pub(crate) use absent::spelled_out;
pub(crate) use file::FILE_TYPE;
pub(crate) use item::BoxedItem;
pub use item::{Item, ItemRef};
pub use observation::Value;
pub use outcome::StoreOutcome;
pub(crate) use outcome::outcomes;
pub use report::{StoreReport, StoreResult, StoredItem};
pub use sync_report::{SyncOutcome, SyncProgress, SyncReport, SyncResult};
pub use validation::{InvalidObservation, Problem};
