//! `cargo xtask bench`. `docs/performance.md` has the method and the figures.

mod building;
mod codec;
mod contracts;
mod feature_matrix;
mod growth;
mod load;
mod memory;
mod messages;
mod paging;
mod peers;
mod probe;
mod report;
mod serving;
mod signed;
mod stopwatch;
mod streaming;
mod stub_server;
mod subprocess;
mod timing;
mod transfer;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::report::Report;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Three large replies, against gSOAP, JAXB, zeep and PHP
    Codec,
    /// 100,000 observations against 10,000
    Scale,
    /// Each construct that can repeat or nest, against ten times as much of it
    Growth,
    /// A 100 MB file, against bare reqwest
    Transfer,
    /// A small call, against bare reqwest
    Call,
    /// A call with X.509 signatures both ways, against WSS4J
    Signed,
    /// A generated server under load, against gSOAP and JAX-WS
    Server,
    /// The memory that reading many items takes
    Paging,
    /// The memory that a 2 GB file takes, from disk and to disk
    Streaming,
    /// The generator, against wsimport and wsdl2h with soapcpp2
    Generate,
    /// A clean build of the largest contract's crate, against a release
    Compile,
    /// That, and a clean build of an application with each kind of TLS
    Build,
    /// No timing: what each tool makes of awkward replies, and of the reference contracts
    Support,
}

/// Measures the bindings and the generator beside their peers
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    /// Print an array of {case, tool, median_ms}, and ratios in a peer's, with the table on standard error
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
    /// Be the process that reads this many of this construct
    #[arg(long, hide = true, num_args = 2)]
    grow: Vec<String>,
    /// Be the server that is measured
    #[arg(long, hide = true)]
    serve: bool,
    /// Be the codec that is measured, for this operation
    #[arg(long, hide = true)]
    codec: Option<String>,
}

fn run(options: Options) -> Result<()> {
    if let [what, argument] = &options.probe[..] {
        return probe::run(what, argument);
    }
    if let [construct, count] = &options.grow[..] {
        return growth::run_as_probe(construct, count.parse()?);
    }
    if let Some(operation) = &options.codec {
        return codec::run_as_codec(operation);
    }
    if options.serve {
        return serving::serve();
    }
    let large = options.large_contract.unwrap_or(checks::workspace().join("../shared/corpus/e-conomic/economic.wsdl"));
    let large = large
        .canonicalize()
        .inspect_err(|_| eprintln!("The e-conomic cases cannot run: {} is missing.", large.display()))
        .ok();
    let mut report = Report::new(options.json);
    let is_chosen = |part: &&Part| {
        options.only.is_empty()
            || options.only.contains(part)
            || (**part == Part::Compile && options.only.contains(&Part::Build))
    };
    for part in Part::value_variants().iter().filter(is_chosen) {
        match part {
            Part::Codec => codec::against_peers(&mut report)?,
            Part::Scale => codec::scale(&mut report)?,
            Part::Growth => growth::measure(&mut report)?,
            Part::Transfer => transfer::measure(&mut report)?,
            Part::Call => transfer::small_call(&mut report)?,
            Part::Signed => signed::measure(&mut report)?,
            Part::Server => serving::measure(&mut report)?,
            Part::Paging => paging::measure(&mut report)?,
            Part::Support => feature_matrix::measure(&report)?,
            Part::Streaming => streaming::measure(&mut report)?,
            Part::Generate => building::generate(&mut report, large.as_deref())?,
            Part::Compile => building::large_crate(&mut report, large.as_deref())?,
            Part::Build => building::application(&mut report)?,
        }
    }
    report.finish();
    Ok(())
}

fn main() -> ExitCode {
    checks::exit_code(run(Options::parse()))
}
