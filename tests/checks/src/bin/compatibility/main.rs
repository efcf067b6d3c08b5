//! `cargo xtask compatibility`: what was written against a release still builds, and opens its data.

mod names;
mod programs;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use checks::{cargo, exit_code, workspace};
use clap::Parser;

const RELEASES: [&str; 1] = ["be48862"];

/// Builds each release's tests, examples and manual against today's crates, and compares generated names
#[derive(Parser)]
#[command(bin_name = "cargo xtask compatibility")]
struct Options {
    /// Compare the names for each contract in this folder's INDEX.tsv too
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Only compare names
    #[arg(long)]
    names_only: bool,
}

fn main() -> ExitCode {
    let options = Options::parse();
    exit_code(RELEASES.into_iter().try_for_each(|release| {
        names::check(release, options.corpus.as_deref())?;
        if options.names_only { Ok(()) } else { programs::check(release) }
    }))
}

/// Cargo in `folder`, sharing this workspace's compiled dependencies.
fn cargo_in(folder: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", workspace().join("target"));
    command
}
