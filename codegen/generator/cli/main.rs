//! The `wsdl-codegen` command.

#[cfg(feature = "call")]
mod call;
#[cfg(feature = "call")]
mod connection;
mod diagnostics;
mod input;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use wsdl_codegen::Contract;

use crate::diagnostics::{Failure, warn};
use crate::input::{Input, OperationArgs};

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
  wsdl-codegen sample shop.wsdl GetOrder > order.xml
  wsdl-codegen call shop.wsdl GetOrder --body order.xml --basic maija
  wsdl-codegen generate shop.wsdl --edition 2 --out src/shop
  wsdl-codegen generate 'https://example.com/Shop.svc?wsdl' --edition 2 --out shop --crate-name shop --operation 'Get*'";

#[derive(Subcommand)]
enum Command {
    /// Write modules, or a standalone crate
    ///
    /// Files that an earlier run generated are replaced or removed, and no others. If anything
    /// fails, nothing is written and the exit status is 1.
    Generate {
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Write a crate of this name, with its Cargo.toml, rather than modules
        #[arg(long, value_name = "NAME")]
        crate_name: Option<String>,
        /// The folder of the wsdl-runtime crate, for that Cargo.toml. A relative path stays relative [default: the one this program was built from]
        #[arg(long, value_name = "PATH")]
        runtime_path: Option<PathBuf>,
        /// Add a trait for each port type, for wsdl-server to serve
        #[arg(long)]
        server: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Save a contract with its imports, for builds with no network
    Fetch {
        /// The folder for contract.wsdl and imports/
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        input: Input,
    },
    /// List the services, their operations and the operations' signatures
    Inspect {
        #[command(flatten)]
        input: Input,
        /// Show this type's fields, by its name in the contract or in Rust
        #[arg(long = "type", value_name = "NAME", help_heading = "Options")]
        type_name: Option<String>,
    },
    /// Print an operation's request body as XML to edit
    Sample {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        operation: OperationArgs,
    },
    /// Send a request, and print the reply. A fault is printed too, and the exit status is 1
    #[cfg(feature = "call")]
    Call {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        operation: OperationArgs,
        #[command(flatten)]
        request: Box<call::Request>,
    },
}

/// Gives what to print.
fn run(command: Command) -> Result<String, Failure> {
    match command {
        Command::Inspect { input, type_name } => {
            let contract = input.load(Contract::load_partial)?;
            Ok(type_name.map_or_else(|| Ok(contract.describe()), |name| contract.describe_type(&name))?)
        }
        Command::Sample { input, operation } => {
            Ok(input.load(Contract::load_partial)?.sample(&operation.name, operation.port.as_deref())?)
        }
        #[cfg(feature = "call")]
        Command::Call { input, operation, request } => request.run(&input, &operation).map(|()| String::new()),
        Command::Fetch { input, out } => {
            let entry = out.join("contract.wsdl");
            warn(&wsdl_codegen::fetch(&input.entry, &entry, &input.settings()?)?);
            Ok(format!("saved as {}\n", entry.display()))
        }
        Command::Generate { input, out, crate_name, runtime_path, server } => {
            let mut settings = input.settings()?;
            settings.server |= server;
            let contract = Contract::load(&input.entry, &settings)?;
            warn(contract.warnings());
            let output = match crate_name {
                Some(name) => contract.standalone_crate_in(&out, &name, runtime_path.as_deref())?,
                None => contract.modules()?,
            };
            output.write(&out)?;
            if let Some(note) = contract.edition_note() {
                eprintln!("note: {note}");
            }
            let operations = contract.operations().len();
            let types = contract.type_count();
            let files = output.files().len();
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
            let causes = std::iter::successors(Some(&*error), |error| error.source());
            eprintln!("error: {}", causes.map(ToString::to_string).collect::<Vec<_>>().join(": "));
            ExitCode::FAILURE
        }
    }
}
