//! Everyday tasks, on top of the generated operations.

mod batch;
mod changes;
mod clock;
mod delete;
mod files;
mod lookup;
mod mark;
mod paging;
mod profile;
mod record_key;
mod setup;
mod source_forms;
mod store;
mod success;
mod sync;
mod update;

pub use changes::Changes;
pub use mark::Mark;
pub use paging::Items;
pub use setup::SetupError;
pub use sync::{SyncState, Syncing};
