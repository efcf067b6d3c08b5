//! When a call has taken too long.

pub(crate) mod deadline;
pub(crate) mod progress;
