//! Whether a failed attempt is made again, and when.

pub(crate) mod classifier;
pub(crate) mod decision;
pub(crate) mod policy;
