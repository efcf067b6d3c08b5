//! The `wsdl-codegen` command.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use wsdl_codegen::{Contract, Error, Settings};

/// Generates Rust types and SOAP clients from a WSDL 1.1 contract
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  wsdl-codegen inspect shop.wsdl
  wsdl-codegen generate shop.wsdl --out src/shop
  wsdl-codegen generate 'https://example.com/Shop.svc?wsdl' --out shop --crate-name shop --operation 'Get*'";

#[derive(Subcommand)]
enum Command {
    /// Write modules, or a standalone crate
    ///
    /// Files that an earlier run generated are replaced or removed, and no others. If anything
    /// fails, nothing is written and the exit status is 1.
    Generate {
        #[command(flatten)]
        input: Input,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Write a crate of this name, with its Cargo.toml, rather than modules
        #[arg(long, value_name = "NAME")]
        crate_name: Option<String>,
        /// The folder of the wsdl-runtime crate, for that Cargo.toml [default: the one this program was built from]
        #[arg(long, value_name = "PATH")]
        runtime_path: Option<PathBuf>,
    },
    /// List the services, their operations and the operations' signatures
    Inspect {
        #[command(flatten)]
        input: Input,
    },
}

#[derive(Args)]
struct Input {
    /// The contract: a file or a URL
    entry: String,
    /// Settings in TOML: type mapping, module names, local copies of imports, doc text, limits
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Only this operation, and the types it needs. Can be repeated; * stands for any text
    #[arg(long = "operation", value_name = "NAME", value_delimiter = ',')]
    operations: Vec<String>,
    /// Fetch nothing: an import by URL must be mapped to a file in the settings
    #[arg(long)]
    offline: bool,
    /// Let a fetched contract import from this host too. Can be repeated
    #[arg(long = "allow-host", value_name = "HOST[:PORT]")]
    allow_hosts: Vec<String>,
    /// Fetch over plain HTTP from other hosts than loopback
    #[arg(long)]
    allow_http: bool,
}

impl Input {
    fn load(self) -> Result<Contract, Error> {
        let mut settings = self.config.map(Settings::from_file).transpose()?.unwrap_or_default();
        if !self.operations.is_empty() {
            settings.operations = self.operations;
        }
        settings.offline |= self.offline;
        settings.allow_http |= self.allow_http;
        settings.allow_hosts.extend(self.allow_hosts);
        let contract = Contract::load(&self.entry, &settings)?;
        contract.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
        Ok(contract)
    }
}

/// Gives what to print.
fn run(command: Command) -> Result<String, Error> {
    match command {
        Command::Inspect { input } => Ok(input.load()?.describe()),
        Command::Generate { input, out, crate_name, runtime_path } => {
            let contract = input.load()?;
            let output = match crate_name {
                Some(name) => contract.standalone_crate(&name, runtime_path.as_deref())?,
                None => contract.modules()?,
            };
            output.write(&out)?;
            let (operations, types, files) = (contract.operations().len(), contract.type_count(), output.files().len());
            Ok(format!("{operations} operations and {types} types, in {files} files under {}\n", out.display()))
        }
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(text) => {
            // A reader that stops early, such as `head`, is no failure.
            let _ = std::io::stdout().write_all(text.as_bytes());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
