//! The pull reader. `reader` has its state, and each of the other files adds one job to it.

pub(super) mod budget;
mod charges;
mod errors;
pub(super) mod fast_path;
pub(super) mod instance_attributes;
mod location;
pub(super) mod reader;
pub(super) mod scopes;
pub(super) mod seek;
mod start_tag;
mod tag;
