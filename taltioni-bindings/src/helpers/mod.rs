//! Everyday tasks, on top of the generated operations.

mod changes;
mod clock;
mod edits;
mod files;
mod lookup;
mod paging;
mod setup;
mod store;
mod sync;

pub use changes::{Changes, Mark};
pub use paging::Items;
pub use setup::SetupError;
pub use sync::Syncing;
