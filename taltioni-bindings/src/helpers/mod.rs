//! Everyday tasks, on top of the generated operations.

mod clock;
mod files;
mod lookup;
mod paging;
mod store;

pub use paging::Items;
