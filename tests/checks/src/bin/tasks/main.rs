//! `cargo xtask tasks`: five everyday tasks on real contracts must work against a mock, and stay short.

mod mocks;
mod programs;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use checks::{exit_code, read_index, run, workspace};
use clap::Parser;

use self::mocks::{Mock, PASSWORD, USER};
use self::programs::{Edition, Program};

/// Compiles five short programs on real contracts, runs each against a mock, and counts its lines
#[derive(Parser)]
#[command(bin_name = "cargo xtask tasks")]
struct Options {
    /// The folder of the reference corpus [default: ../shared/corpus]
    corpus: Option<PathBuf>,
    /// Check the same tasks as they are written with no edition, which have no target
    #[arg(long)]
    no_edition: bool,
}

struct Task {
    /// That of its programs in `tests/checks/tasks`.
    name: &'static str,
    /// The contract's slug in the corpus.
    contract: &'static str,
    operations: &'static [&'static str],
    /// In edition 2.
    max_lines: usize,
    mock: fn() -> Mock,
}

const TASKS: [Task; 5] = [
    Task {
        name: "salesforce",
        contract: "salesforce-partner",
        operations: &["login", "query"],
        max_lines: 24,
        mock: mocks::salesforce,
    },
    Task {
        name: "exchange",
        contract: "exchange-ews",
        operations: &["FindItem"],
        max_lines: 20,
        mock: mocks::exchange,
    },
    Task { name: "fedex", contract: "fedex-rate", operations: &["getRates"], max_lines: 22, mock: mocks::fedex },
    Task {
        name: "onvif",
        contract: "onvif-device",
        operations: &["GetDeviceInformation", "GetSystemDateAndTime"],
        max_lines: 14,
        mock: mocks::onvif,
    },
    Task {
        name: "sharepoint",
        contract: "sharepoint-lists",
        operations: &["GetListItems"],
        max_lines: 16,
        mock: mocks::sharepoint,
    },
];

fn main() -> ExitCode {
    exit_code(check_all(Options::parse()))
}

fn check_all(options: Options) -> Result<()> {
    let corpus = options.corpus.unwrap_or_else(|| workspace().join("../shared/corpus"));
    let index = read_index(&corpus)?;
    let edition = if options.no_edition { Edition::None } else { Edition::Two };
    let programs = TASKS.each_ref().map(|task| Program { task: task.name, edition });
    for (task, program) in TASKS.iter().zip(&programs) {
        let row = index.iter().find(|row| row.get("slug").is_some_and(|slug| slug == task.contract));
        let entry = row.and_then(|row| row.get("entry")).with_context(|| format!("no contract {}", task.contract))?;
        program.generate(&corpus.join(entry), task.operations)?;
    }
    programs::build(&programs)?;

    println!("{:<12} {:>6} {:>20}", "task", "lines", "target in edition 2");
    let mut too_long = Vec::new();
    for (task, program) in TASKS.iter().zip(&programs) {
        let lines = check(task, program)?;
        println!("{:<12} {lines:>6} {:>20}", task.name, task.max_lines);
        if edition == Edition::Two && lines > task.max_lines {
            too_long.push(task.name);
        }
    }
    ensure!(too_long.is_empty(), "longer than the target: {}", too_long.join(", "));
    Ok(())
}

/// Runs the program against the task's mock, and gives its lines.
fn check(task: &Task, program: &Program) -> Result<usize> {
    let mock = (task.mock)();
    let printed = run(Command::new(program.executable()).args([&mock.url(), USER, PASSWORD]))?;
    mock.verify(&printed).with_context(|| program.source().display().to_string())?;
    program.count_lines()
}
