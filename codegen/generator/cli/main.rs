//! The `wsdl-codegen` command.

#[cfg(feature = "call")]
mod access;
#[cfg(feature = "call")]
mod call;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use wsdl_codegen::{Contract, Error, Settings};

type Failure = Box<dyn std::error::Error>;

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
  wsdl-codegen generate shop.wsdl --out src/shop
  wsdl-codegen generate 'https://example.com/Shop.svc?wsdl' --out shop --crate-name shop --operation 'Get*'";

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
        /// The folder of the wsdl-runtime crate, for that Cargo.toml [default: the one this program was built from]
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
        chosen: Chosen,
    },
    /// Send a request, and print the reply. A fault is printed too, and the exit status is 1
    #[cfg(feature = "call")]
    Call {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        chosen: Chosen,
        #[command(flatten)]
        request: Box<call::Request>,
    },
}

#[derive(Args)]
#[command(next_help_heading = "The operation")]
struct Chosen {
    /// The operation's name, or its method's
    #[arg(value_name = "OPERATION")]
    name: String,
    /// The port to speak as [default: the first that has the operation]
    #[arg(long, value_name = "NAME")]
    port: Option<String>,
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
    #[cfg(feature = "call")]
    #[command(flatten)]
    access: access::Access,
}

impl Input {
    fn settings(&self) -> Result<Settings, Failure> {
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
        #[cfg(feature = "call")]
        {
            settings.http = self.access.settings()?;
        }
        Ok(settings)
    }

    fn load(&self, load: fn(&str, &Settings) -> Result<Contract, Error>) -> Result<Contract, Failure> {
        Ok(load(&self.entry, &self.settings()?).inspect(|contract| warn(contract.warnings()))?)
    }
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Gives what to print.
fn run(command: Command) -> Result<String, Failure> {
    match command {
        Command::Inspect { input, type_name } => {
            let contract = input.load(Contract::load_what_can_be_read)?;
            Ok(type_name.map_or_else(|| Ok(contract.describe()), |name| contract.describe_type(&name))?)
        }
        Command::Sample { input, chosen } => {
            Ok(input.load(Contract::load_what_can_be_read)?.sample(&chosen.name, chosen.port.as_deref())?)
        }
        #[cfg(feature = "call")]
        Command::Call { input, chosen, request } => request.run(&input, &chosen).map(|()| String::new()),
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
            let causes = std::iter::successors(Some(&*error), |error| error.source());
            eprintln!("error: {}", causes.map(ToString::to_string).collect::<Vec<_>>().join(": "));
            ExitCode::FAILURE
        }
    }
}
