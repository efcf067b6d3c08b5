//! Hidden names that code from be48862 and 27a9c4d uses. Nothing of today's uses them, and none may go.
//!
//! That code imports `wsdl-runtime`, whose file of this name has the rest. Two kinds cannot be in either: an
//! exported macro is always at the root, and `types::serde_floats` must be declared in `types`.

use crate::soap::OperationInfo;

#[doc(hidden)]
impl OperationInfo {
    pub const fn new(name: &'static str, action: &'static str) -> Self {
        Self::named(name).with_action(action)
    }
}
