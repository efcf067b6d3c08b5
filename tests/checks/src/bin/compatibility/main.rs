//! `cargo xtask compatibility`: what was written against a release still builds, and opens its data.

mod cargo;
mod names;
mod programs;
mod released_tools;
mod releases;
mod stored_data;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use checks::exit_code;
use clap::Parser;

use crate::released_tools::ReleasedTools;
use crate::releases::RELEASES;

/// Builds each release's tests, examples and manual against today's crates, opens its stored data, and
/// compares generated names
#[derive(Parser)]
#[command(bin_name = "cargo xtask compatibility")]
struct Options {
    /// Compare the names for each contract in this folder's INDEX.tsv too
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Only compare names
    #[arg(long)]
    names_only: bool,
    /// Only check this release
    #[arg(long, value_name = "COMMIT")]
    release: Option<String>,
}

fn main() -> ExitCode {
    exit_code(check(&Options::parse()))
}

fn check(options: &Options) -> Result<()> {
    let mut releases = Vec::from(RELEASES);
    if let Some(commit) = &options.release {
        releases.retain(|release| release.commit == commit);
        ensure!(!releases.is_empty(), "{commit} is not among the releases: {:?}", RELEASES.map(|it| it.commit));
    }
    for release in &releases {
        let tools = ReleasedTools::build(release)?;
        names::check(release, &tools, options.corpus.as_deref())?;
        if options.names_only {
            continue;
        }
        if let Some(writer) = &tools.data_writer {
            stored_data::check(release, writer, &tools.generator)?;
        }
        programs::check(release)?;
    }
    Ok(())
}
