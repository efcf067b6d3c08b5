//! The files of a release.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{require, run, work_folder, workspace};

/// A copy of the release's files, which have its commit's time, so that Cargo does not build them again.
pub fn unpack(release: &str, purpose: &str) -> Result<PathBuf> {
    let root = workspace().to_string_lossy().into_owned();
    let needed = format!("git, and a clone that has the commit {release} (git fetch --unshallow)");
    require("git", &["-C", &root, "cat-file", "-e", &format!("{release}^{{commit}}")], &needed)?;
    let folder = work_folder(&format!("compatibility/{release}-{purpose}"))?;
    let archive = folder.with_extension("tar");
    run(Command::new("git").args(["-C", &root, "archive", release, "--output"]).arg(&archive))?;
    run(Command::new("tar").arg("xf").arg(&archive).current_dir(&folder))?;
    // Cargo tells packages apart by name, version and relative path, and must not take these for ours
    // or for another release's.
    let version = format!("0.1.99+{release}");
    edit_toml(&folder.join("Cargo.toml"), |manifest| manifest["workspace"]["package"]["version"] = version.into())?;
    Ok(folder)
}

pub fn edit_toml(path: &Path, edit: impl FnOnce(&mut toml::Table)) -> Result<()> {
    let mut table = std::fs::read_to_string(path)?.parse()?;
    edit(&mut table);
    Ok(std::fs::write(path, table.to_string())?)
}
