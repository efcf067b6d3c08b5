//! Everyday tasks, on top of the generated API.

mod files;
mod item;
mod language;
mod lookup;
mod observation;
mod paging;
mod store;
mod validation;

pub use item::{Item, ItemRef};
pub use observation::Value;
pub use paging::Items;
pub use store::{StoreOutcome, StoreReport, StoreResult, StoredItem};
pub use validation::{InvalidObservation, Problem};
