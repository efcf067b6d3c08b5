//! Running Cargo on a release's files.

use std::path::Path;
use std::process::Command;

use checks::{cargo, workspace};

/// Cargo in `folder`, sharing this workspace's compiled dependencies.
pub fn cargo_in(folder: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", workspace().join("target"));
    command
}
