//! The tasks' programs: generating their contracts' code, building them, and counting their lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use checks::{cargo, run, run_with_stderr, work_folder, workspace};
use wsdl_codegen::{Contract, Settings};

const MAIN: &str = r#"mod contract;
#[path = SOURCE]
mod task;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    task::run(&arguments[1], &arguments[2], &arguments[3])
}
"#;

#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    None,
    Two,
}

pub struct Program {
    pub task: &'static str,
    pub edition: Edition,
}

impl Program {
    fn edition_name(&self) -> &'static str {
        match self.edition {
            Edition::None => "no_edition",
            Edition::Two => "edition_2",
        }
    }

    fn name(&self) -> String {
        format!("task_{}_{}", self.task, self.edition_name())
    }

    pub fn source(&self) -> PathBuf {
        workspace().join("tests/checks/tasks").join(self.edition_name()).join(self.task).with_extension("rs")
    }

    pub fn executable(&self) -> PathBuf {
        workspace().join("target/debug").join(self.name())
    }

    /// Writes a binary target that has the program and the code for these operations.
    pub fn generate(&self, entry: &Path, operations: &[&str]) -> Result<()> {
        let mut settings = Settings::default();
        settings.offline = true;
        settings.operations = operations.iter().map(|&name| name.to_owned()).collect();
        if self.edition == Edition::Two {
            settings.edition = Some(wsdl_codegen::Edition::V2);
        }
        let folder = work_folder("tasks")?.join("src/bin").join(self.name());
        Contract::load(&entry.to_string_lossy(), &settings)?.modules()?.write(folder.join("contract"))?;
        write_if_changed(&folder.join("main.rs"), &MAIN.replace("SOURCE", &format!("{:?}", self.source())))
    }

    /// All that follows the imports, as rustfmt leaves it at its default width.
    pub fn count_lines(&self) -> Result<usize> {
        run(Command::new("rustfmt").arg("--check").arg(self.source()))?;
        let source = fs::read_to_string(self.source())?;
        let last_import = source.rfind("\nuse ").context("the program has no imports")?;
        let (_, code) = source[last_import..].split_once(";\n").context("the program has only imports")?;
        Ok(code.trim().lines().count())
    }
}

/// Builds with the workspace's versions, profiles and target folder, which has most of the dependencies already.
pub fn build(programs: &[Program]) -> Result<()> {
    let folder = work_folder("tasks")?;
    let runtime = workspace().join("codegen/runtime").display().to_string();
    let security = workspace().join("codegen/security").display().to_string();
    let mut manifest = toml::toml! {
        [package]
        name = "tasks"
        edition = "2024"

        [features]
        default = ["blocking"]
        blocking = ["wsdl-runtime/blocking"]
        serde = ["wsdl-runtime/serde"]

        [dependencies]
        wsdl-runtime = { path = runtime }
        wsdl-security = { path = security }

        [workspace]
    };
    let mut root: toml::Table = fs::read_to_string(workspace().join("Cargo.toml"))?.parse()?;
    manifest.extend(root.remove_entry("profile"));
    write_if_changed(&folder.join("Cargo.toml"), &manifest.to_string())?;
    fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;

    let mut command = cargo();
    command.args(["build", "--quiet", "--target-dir"]).arg(workspace().join("target")).current_dir(folder);
    command.args(programs.iter().map(|program| format!("--bin={}", program.name())));
    let (_, warnings) = run_with_stderr(&mut command)?;
    ensure!(!warnings.contains("warning"), "there are warnings:\n{warnings}");
    Ok(())
}

/// Cargo goes by a file's time.
fn write_if_changed(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text)?;
    }
    Ok(())
}
