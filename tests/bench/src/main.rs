//! `cargo xtask bench`. `docs/performance.md` has the method and the figures.

mod building;
mod codec;
mod memory;
mod peers;
mod report;
mod server;
mod streaming;
mod transfer;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::report::Report;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// 10,000 observations, against gSOAP, JAXB and zeep
    Codec,
    /// 100,000 observations against 10,000
    Scale,
    /// A 100 MB file and a small call, against bare reqwest
    Transfer,
    /// The memory that a 2 GB file takes, from disk and to disk
    Streaming,
    /// The generator, against wsimport and wsdl2h with soapcpp2
    Generate,
    /// cargo check of the largest contract, and a clean build of an application
    Build,
}

/// Measures the bindings and the generator beside their peers
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    /// Print an array of {case, tool, median_ms}, with the table on standard error
    #[arg(long)]
    json: bool,
    /// Only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// A large contract [default: ../shared/corpus/e-conomic/economic.wsdl]
    #[arg(long, value_name = "FILE")]
    large_contract: Option<PathBuf>,
    /// Be the process whose memory is measured
    #[arg(long, hide = true, num_args = 2)]
    probe: Vec<String>,
}

fn run(options: Options) -> Result<()> {
    if let [what, argument] = &options.probe[..] {
        return memory::probe(what, argument);
    }
    let large = options.large_contract.unwrap_or(checks::workspace().join("../shared/corpus/e-conomic/economic.wsdl"));
    let large = large
        .canonicalize()
        .inspect_err(|_| eprintln!("The e-conomic cases cannot run: {} is missing.", large.display()))
        .ok();
    let mut report = Report::new(options.json);
    for part in Part::value_variants().iter().filter(|part| options.only.is_empty() || options.only.contains(part)) {
        match part {
            Part::Codec => codec::against_peers(&mut report)?,
            Part::Scale => codec::scale(&mut report)?,
            Part::Transfer => transfer::measure(&mut report)?,
            Part::Streaming => streaming::measure(&mut report)?,
            Part::Generate => building::generate(&mut report, large.as_deref())?,
            Part::Build => building::build(&mut report, large.as_deref())?,
        }
    }
    report.finish();
    Ok(())
}

fn main() -> ExitCode {
    checks::exit_code(run(Options::parse()))
}
