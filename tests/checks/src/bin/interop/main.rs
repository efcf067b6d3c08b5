//! `cargo xtask interop`: proof from stacks that share no code with ours.

mod attachments;
mod dotnet;
mod encoded;
mod https;
mod jaxws;
mod server;
mod sessions;
mod signatures;
mod zeep;

use std::process::ExitCode;

use anyhow::Result;
use checks::exit_code;
use clap::Parser;
use clap::builder::PossibleValuesParser;

type Check = fn() -> Result<()>;

const CHECKS: &[(&str, Check)] = &[
    ("jaxws", jaxws::check),
    ("zeep", zeep::check),
    ("https", https::check),
    ("dotnet", dotnet::check),
    ("dataset", dotnet::check_data_set),
    ("php", encoded::check_php),
    ("axis", encoded::check_axis),
    ("attachments", attachments::check),
    ("sessions", sessions::check),
    ("wss4j", signatures::check_wss4j),
    ("xmlsec", signatures::check_zeep),
    ("server", server::check),
];

/// Runs our code against other SOAP stacks
#[derive(Parser)]
#[command(bin_name = "cargo xtask interop")]
struct Options {
    /// Only these checks
    #[arg(long, value_delimiter = ',', value_parser = PossibleValuesParser::new(CHECKS.iter().map(|(name, _)| name)))]
    only: Vec<String>,
}

fn main() -> ExitCode {
    let Options { only } = Options::parse();
    let mut chosen = CHECKS.iter().filter(|(name, _)| only.is_empty() || only.iter().any(|it| it == name));
    exit_code(chosen.try_for_each(|(_, check)| check()))
}
