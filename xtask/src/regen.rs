//! `cargo xtask regen`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use similar::TextDiff;
use wsdl_codegen::__internal::{Change, Plan};
use wsdl_codegen::Contract;

use crate::snapshot::Snapshot;

const GENERATED: &str = "taltioni-bindings/src/generated";
/// Applications build no server, so that side lives with the sandbox.
const GENERATED_SERVER: &str = "tests/sandbox/src/generated";

#[derive(clap::Args)]
pub struct Options {
    /// Fetch the contract from the service at URL, and make it the snapshot
    #[arg(long)]
    url: Option<url::Url>,
    /// Write nothing: print a diff, and fail if the code is not what the contract gives
    #[arg(long)]
    check: bool,
    /// Work on another checkout
    #[arg(long, hide = true)]
    root: Option<PathBuf>,
}

pub fn run(options: &Options, workspace: &Path) -> Result<ExitCode> {
    let root = options.root.as_deref().unwrap_or(workspace);
    let snapshot = Snapshot::open(root.join("wsdl"))?;
    let contract = options.url.as_ref().map_or_else(|| snapshot.load(), |url| snapshot.fetch(url))?;
    let output = contract.modules()?;
    let mut plan = Plan::default();
    plan.whole_folder(&root.join(GENERATED), output.files())?;
    let bindings_are_current = plan.changes().is_empty();
    // The server holds the contract's text, which a live one may write otherwise and mean the same.
    if !(options.check && options.url.is_some()) {
        plan.whole_folder(&root.join(GENERATED_SERVER), &contract.server_modules()?)?;
    }
    let is_current = if options.url.is_some() { bindings_are_current } else { plan.changes().is_empty() };

    let mut report = String::new();
    if options.url.is_some() {
        report += &contract_changes(&contract, snapshot.load());
    }
    if options.check {
        plan.changes().iter().for_each(|change| report += &diff(change, root));
    } else {
        if options.url.is_some() {
            snapshot.replace(&contract, &mut plan)?;
        }
        plan.apply()?;
        for change in plan.changes() {
            writeln!(report, "{} {}", if change.new.is_some() { "wrote" } else { "removed" }, relative(change, root))?;
        }
    }
    let size = output.files().values().map(String::len).sum::<usize>() / 1000;
    let operations = contract.operations().len();
    let types = contract.type_count();
    let files = output.files().len();
    let status = match (is_current, options.check, &options.url) {
        (true, ..) => "is up to date",
        (false, false, _) => "is regenerated",
        (false, true, None) => "is out of date; run `cargo xtask regen`",
        (false, true, Some(_)) => "differs from the live contract's; run `cargo xtask regen --url`",
    };
    writeln!(report, "{operations} operations and {types} types, {size} KB in {files} files: {GENERATED} {status}")?;
    // A reader that stops early, such as `head`, changes nothing.
    let _ = std::io::stdout().write_all(report.as_bytes());
    Ok(if options.check && !is_current { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn contract_changes(fetched: &Contract, snapshot: Result<Contract>) -> String {
    match snapshot.map(|snapshot| fetched.changes_since(&snapshot)) {
        Ok(changes) if changes.is_empty() => "The contract is unchanged.\n".to_owned(),
        Ok(changes) => format!("The contract has changed:\n  {}\n", changes.join("\n  ")),
        Err(error) => format!("The snapshot cannot be compared with: {error:#}\n"),
    }
}

fn relative<'c>(change: &'c Change, root: &Path) -> std::path::Display<'c> {
    change.path.strip_prefix(root).unwrap_or(&change.path).display()
}

fn diff(change: &Change, root: &Path) -> String {
    let path = relative(change, root).to_string();
    match (&change.old, &change.new) {
        (Some(old), Some(new)) => {
            TextDiff::from_lines(old, new).unified_diff().header(&path, "regenerated").to_string()
        }
        (None, _) => format!("missing: {path}\n"),
        (_, None) => format!("stray: {path}\n"),
    }
}
