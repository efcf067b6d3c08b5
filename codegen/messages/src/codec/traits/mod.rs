//! What every generated or built-in type can do, so that `read` and `write` need not know the type.

pub(super) mod fields;
pub(super) mod placeholder;
pub(super) mod simple;
pub(super) mod value;
pub(super) mod variants;
