//! `cargo xtask corpus`: each contract must generate, compile cleanly, and round-trip instances that
//! are built with no code of ours.

mod harness;

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use checks::{exit_code, python, read_index, run, work_folder};
use clap::Parser;
use wsdl_codegen::{Contract, Edition, Settings};

const PYTHON_MODULES: &str = "lxml, rstr, xmlschema";

/// Generates, compiles and round-trips each contract in a folder
#[derive(Parser)]
#[command(bin_name = "cargo xtask corpus")]
struct Options {
    /// A folder with an INDEX.tsv whose columns include slug, entry, style and operations
    folder: PathBuf,
    /// Only these contracts
    #[arg(long, value_name = "SLUG", value_delimiter = ',')]
    only: Vec<String>,
    /// Round-trip a sample of this many operations where a contract has more
    #[arg(long, default_value_t = 200)]
    sample: usize,
    /// The seed of the sample and of the instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Run clippy on each crate too, with all its features
    #[arg(long)]
    clippy: bool,
    /// Generate and compile the server side too
    #[arg(long)]
    server: bool,
    /// The edition of the generated code
    #[arg(long, value_name = "NUMBER", default_value_t = 1)]
    edition: u32,
}

fn main() -> ExitCode {
    exit_code(check_all(&Options::parse()))
}

fn check_all(options: &Options) -> Result<()> {
    let mut rows = read_index(&options.folder)?;
    ensure!(
        rows.iter().all(|row| row.contains_key("slug") && row.contains_key("entry")),
        "each row needs a slug and an entry"
    );
    if let Some(slug) = options.only.iter().find(|slug| rows.iter().all(|row| row["slug"] != **slug)) {
        bail!("there is no contract {slug} in the index");
    }
    rows.retain(|row| options.only.is_empty() || options.only.contains(&row["slug"]));
    python("round_trip.py", PYTHON_MODULES)?;

    println!(
        "{:<24} {:>10} {:>6} {:>7} {:>9} {:>9} {:>7}  result",
        "contract", "operations", "types", "KB", "messages", "validated", "seconds"
    );
    let queue = Mutex::new(rows.iter().enumerate());
    let failures = Mutex::new(Vec::new());
    let work = || {
        while let Some((index, row)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            let slug = &row["slug"];
            let started = Instant::now();
            eprintln!("[{}/{}] {slug}", index + 1, rows.len());
            let (figures, outcome) = match check(row, options) {
                Ok(figures) => (figures, "ok".to_owned()),
                Err(error) => {
                    failures.lock().iter_mut().for_each(|failures| failures.push(slug.as_str()));
                    (Default::default(), format!("FAILED: {error:#}"))
                }
            };
            let [operations, types, size, messages, validations] = figures;
            let seconds = started.elapsed().as_secs();
            println!(
                "{slug:<24} {operations:>10} {types:>6} {size:>7} {messages:>9} {validations:>9} {seconds:>7}  {outcome}"
            );
        }
    };
    // Cargo's lock lets one compile at a time, and Python keeps the other core busy.
    std::thread::scope(|scope| _ = [scope.spawn(work), scope.spawn(work)]);
    let failures = failures.into_inner().unwrap_or_default();
    println!("corpus: {} passed, {} failed", rows.len() - failures.len(), failures.len());
    ensure!(failures.is_empty(), "failed: {}", failures.join(", "));
    Ok(())
}

/// Gives the row's figures.
fn check(row: &HashMap<String, String>, options: &Options) -> Result<[usize; 5]> {
    let entry = std::path::absolute(options.folder.join(&row["entry"]))?;
    let mut settings = Settings::default();
    settings.edition = Some(Edition::try_from(options.edition)?);
    settings.offline = true;
    settings.server = options.server;
    let contract = Contract::load(&entry.to_string_lossy(), &settings)?;
    let operations = contract.operations();
    let names: BTreeSet<&str> = operations.iter().map(|it| it.name.as_str()).collect();
    if let Some(listed) = row.get("operations").and_then(|count| count.parse::<usize>().ok()) {
        ensure!(
            [names.len(), operations.len()].contains(&listed),
            "{} operations, and the index says {listed}",
            names.len()
        );
    }
    let mut sample: Vec<_> = operations.iter().collect();
    fastrand::Rng::with_seed(options.seed).shuffle(&mut sample);
    sample.truncate(options.sample);

    let slug = row["slug"].replace(|it: char| !it.is_ascii_alphanumeric(), "_").to_lowercase();
    let name = format!("corpus_{slug}_edition{}", options.edition);
    let folder = work_folder("corpus")?.join(&name);
    let output = contract.standalone_crate(&name, None)?;
    output.write(&folder)?;
    let program = harness::build(&folder, &name, &operations, &sample, options.clippy)?;

    let cases = tempfile::tempdir()?;
    let line = |it: &wsdl_codegen::OperationNames| format!("{}\t{}\n", it.ports[0], it.name);
    std::fs::write(cases.path().join("sample.tsv"), sample.iter().copied().map(line).collect::<String>())?;
    for (number, operation) in sample.iter().enumerate() {
        let body = contract.sample(&operation.method.replace("r#", ""), Some(&operation.ports[0]))?;
        let envelope = test_support::envelope("", &body);
        std::fs::write(cases.path().join(format!("{number}-request-sample.xml")), envelope)?;
    }
    let mut script = python("round_trip.py", PYTHON_MODULES)?;
    let messages = run(script.arg(&entry).arg(program).arg(cases.path()).arg(options.seed.to_string()));
    let messages = messages.with_context(move || format!("the messages are in {}", cases.keep().display()))?;
    let size = output.files().values().map(String::len).sum::<usize>() / 1000;
    let (messages, validations) = messages.trim().split_once(' ').context("no figures")?;
    Ok([operations.len(), contract.type_count(), size, messages.parse()?, validations.parse()?])
}
