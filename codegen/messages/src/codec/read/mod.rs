//! From XML to values.

mod accessors;
pub(super) mod array;
mod bound_parts;
pub(super) mod complex;
mod drift;
pub(super) mod empty_result;
mod entries;
pub(super) mod invalid_value;
pub(super) mod list;
mod map;
mod member_set;
pub(super) mod simple;
pub(super) mod value;
pub(super) mod variants;
