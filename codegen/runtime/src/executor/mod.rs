//! The threads that I/O and user code run on.

pub(crate) mod deferred_drop;
mod per_process;
pub(crate) mod sync_bridge;
pub(crate) mod threads;
