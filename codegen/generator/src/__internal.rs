//! What the command line and `xtask` call. Any release may change it.

use crate::contract::Contract;
use crate::error::Error;
use crate::target;
pub use crate::target::Target;
pub use crate::write_plan::{Change, Plan};

/// What a call of `operation` needs to know of the contract.
pub fn target(contract: &Contract, operation: &str, port: Option<&str>) -> Result<Target, Error> {
    target::find(&contract.model, operation, port).map(|(operation, port)| Target::of(operation, port))
}
