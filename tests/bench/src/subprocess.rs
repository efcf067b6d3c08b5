//! This program again, for what needs a process of its own.

use std::process::Command;

use anyhow::Result;

pub fn current_exe_with(arguments: &[&str]) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(arguments);
    Ok(command)
}
