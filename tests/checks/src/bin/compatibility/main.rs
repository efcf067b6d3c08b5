//! `cargo xtask compatibility`: what was written against a release still builds, and opens its data.

mod names;
mod programs;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;
use checks::{cargo, exit_code, require, run, work_folder, workspace};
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

/// A copy of the release's files, which have its commit's time, so that Cargo does not build them again.
fn unpack(release: &str, purpose: &str) -> Result<PathBuf> {
    let root = workspace().to_string_lossy().into_owned();
    let needed = format!("git, and a clone that has the commit {release} (git fetch --unshallow)");
    require("git", &["-C", &root, "cat-file", "-e", &format!("{release}^{{commit}}")], &needed)?;
    let folder = work_folder(&format!("compatibility/{release}-{purpose}"))?;
    let archive = folder.with_extension("tar");
    run(Command::new("git").args(["-C", &root, "archive", release, "--output"]).arg(&archive))?;
    run(Command::new("tar").arg("xf").arg(&archive).current_dir(&folder))?;
    // Cargo tells packages apart by name, version and relative path, and must not take these for ours.
    edit_toml(&folder.join("Cargo.toml"), |manifest| manifest["workspace"]["package"]["version"] = "0.1.99".into())?;
    Ok(folder)
}

/// Cargo in `folder`, sharing this workspace's compiled dependencies.
fn cargo_in(folder: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", workspace().join("target"));
    command
}

fn edit_toml(path: &Path, edit: impl FnOnce(&mut toml::Table)) -> Result<()> {
    let mut table = std::fs::read_to_string(path)?.parse()?;
    edit(&mut table);
    Ok(std::fs::write(path, table.to_string())?)
}
