//! Everyday tasks, on top of the generated API.

mod absent;
mod clock;
mod files;
mod item;
mod language;
mod lookup;
mod observation;
mod outcome;
mod paging;
mod store;
mod validation;

pub(crate) use absent::spelled_out;
pub use item::{Item, ItemRef};
pub use observation::Value;
pub use outcome::StoreOutcome;
pub use paging::Items;
pub use store::{StoreReport, StoreResult, StoredItem};
pub use validation::{InvalidObservation, Problem};
