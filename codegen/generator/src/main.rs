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
    /// Save a contract with its imports, for builds with no network
    Fetch {
        #[command(flatten)]
        input: Input,
        /// The folder for contract.wsdl and imports/
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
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
    /// Leave out this operation. Can be repeated; * stands for any text
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    exclude: Vec<String>,
    /// Look in this folder, by namespace, for an import that cannot be read. Can be repeated
    #[arg(long, value_name = "DIR")]
    search: Vec<PathBuf>,
    /// Fail if anything is left out or guessed at
    #[arg(long)]
    deny_warnings: bool,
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
    fn settings(&self) -> Result<Settings, Error> {
        let mut settings = self.config.as_ref().map(Settings::from_file).transpose()?.unwrap_or_default();
        if !self.operations.is_empty() {
            settings.operations.clone_from(&self.operations);
        }
        settings.exclude.extend_from_slice(&self.exclude);
        settings.search.extend_from_slice(&self.search);
        settings.allow_hosts.extend_from_slice(&self.allow_hosts);
        settings.deny_warnings |= self.deny_warnings;
        settings.offline |= self.offline;
        settings.allow_http |= self.allow_http;
        Ok(settings)
    }

    fn load(&self, load: fn(&str, &Settings) -> Result<Contract, Error>) -> Result<Contract, Error> {
        load(&self.entry, &self.settings()?).inspect(|contract| warn(contract.warnings()))
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Gives what to print.
fn run(command: Command) -> Result<String, Error> {
    match command {
        Command::Inspect { input } => Ok(input.load(Contract::load_what_can_be_read)?.describe()),
        Command::Fetch { input, out } => {
            let entry = out.join("contract.wsdl");
            warn(&wsdl_codegen::fetch(&input.entry, &entry, &input.settings()?)?);
            Ok(format!("saved as {}\n", entry.display()))
        }
        Command::Generate { input, out, crate_name, runtime_path } => {
            let contract = input.load(Contract::load)?;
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
