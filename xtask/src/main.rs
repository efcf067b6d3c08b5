//! `cargo xtask`: argument parsing and glue. What needs the bindings runs through cargo.

mod regen;
mod snapshot;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::{Args, Parser};

/// The project's commands
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate taltioni-bindings/src/generated from the contract in wsdl/
    Regen(regen::Options),
    /// Start a sandbox, and run consent, a weight, a file and revocation against it
    Demo,
    /// Run the sandbox on loopback, until it is stopped
    Sandbox(Forwarded),
    /// Check against the published metadata and other stacks' messages (needs the reference material and xmllint)
    Conformance(Forwarded),
    /// Check against other SOAP stacks (docs/testing.md says what each needs)
    Interop(Forwarded),
    /// Use the sandbox's pages in headless Chromium, at phone width (needs chromedriver)
    Pages(Forwarded),
    /// Generate, compile and round-trip each contract in a folder (needs Python with xmlschema)
    Corpus(Forwarded),
    /// Compile five short programs on real contracts, run each against a mock, and count its lines (needs the reference material)
    Tasks(Forwarded),
    /// Build each release's programs against today's crates, open its stored data, and compare generated names (needs git)
    Compatibility(Forwarded),
    /// Run a scenario from crates outside the checkout: by git URL, and from `cargo package`
    Packaging(Forwarded),
    /// Measure against gSOAP, JAXB and zeep (needs them all)
    Bench(Forwarded),
}

#[derive(Args)]
#[command(disable_help_flag = true)]
struct Forwarded {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

fn workspace() -> PathBuf {
    // Cargo sets this when it runs us, which is right even if the target folder is shared.
    let xtask = std::env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().unwrap_or(Path::new(".")).to_owned()
}

fn cargo_run(target: &[&str], arguments: &[OsString]) -> Result<ExitCode> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["run", "--quiet", "--manifest-path"]).arg(workspace().join("Cargo.toml"));
    cargo.args(target).arg("--").args(arguments);
    // Replacing this process lets a signal that is meant for the sandbox reach it.
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut cargo)).context("cannot run cargo");
    #[cfg(not(unix))]
    Ok(if cargo.status().context("cannot run cargo")?.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run(task: Task) -> Result<ExitCode> {
    let check = |name, it: Forwarded| cargo_run(&["--package", "checks", "--bin", name], &it.arguments);
    match task {
        Task::Regen(options) => regen::run(&options, &workspace()),
        Task::Demo => cargo_run(&["--package", "taltioni-bindings", "--example", "demo"], &[]),
        Task::Sandbox(it) => cargo_run(&["--package", "taltioni-sandbox"], &it.arguments),
        Task::Conformance(it) => check("conformance", it),
        Task::Interop(it) => check("interop", it),
        Task::Pages(it) => check("pages", it),
        Task::Corpus(it) => check("corpus", it),
        Task::Tasks(it) => check("tasks", it),
        Task::Compatibility(it) => check("compatibility", it),
        Task::Packaging(it) => check("packaging", it),
        Task::Bench(it) => cargo_run(&["--package", "bench", "--release"], &it.arguments),
    }
}

fn main() -> ExitCode {
    run(Task::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
