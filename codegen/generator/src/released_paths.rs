//! Hidden paths that the checks of be48862 and 27a9c4d use. Nothing of today's uses them, and none may go.

pub use crate::write_plan::{Change, Plan};
