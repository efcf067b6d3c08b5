//! What the generated values can do by themselves, with no call.

mod absent;
mod file;
mod item;
mod language;
mod observation;
mod outcome;
mod report;
mod validation;

pub(crate) use absent::spelled_out;
pub(crate) use file::FILE_TYPE;
pub use item::{Item, ItemRef};
pub use observation::Value;
pub use outcome::StoreOutcome;
pub(crate) use outcome::outcomes;
pub use report::{StoreReport, StoreResult, StoredItem};
pub use validation::{InvalidObservation, Problem};
