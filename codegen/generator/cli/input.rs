//! The arguments that name a contract and an operation.

use std::path::PathBuf;

use clap::Args;
use wsdl_codegen::{Contract, Edition, Error, Settings};

use crate::diagnostics::{Failure, warn};

#[derive(Args)]
#[command(next_help_heading = "The operation")]
pub struct OperationArgs {
    /// The operation's name, or its method's
    #[arg(value_name = "OPERATION")]
    pub name: String,
    /// The port to speak as [default: the first that has the operation]
    #[arg(long, value_name = "NAME")]
    pub port: Option<String>,
}

#[derive(Args)]
pub struct Input {
    /// The contract, in WSDL or a plain XML Schema: a file or a URL
    pub entry: String,
    /// Settings in TOML: type mapping, module names, local copies of imports, doc text, limits
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The edition of the generated API. Use 2 for new code [default: 1]
    #[arg(long, value_name = "NUMBER")]
    edition: Option<u32>,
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
    pub connection: crate::connection::ConnectionArgs,
}

impl Input {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = self.config.as_ref().map(Settings::from_file).transpose()?.unwrap_or_default();
        if let Some(number) = self.edition {
            settings.edition = Some(Edition::try_from(number)?);
        }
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
            settings.http = self.connection.settings()?;
        }
        Ok(settings)
    }

    pub fn load(&self, load: fn(&str, &Settings) -> Result<Contract, Error>) -> Result<Contract, Failure> {
        Ok(load(&self.entry, &self.settings()?).inspect(|contract| warn(contract.warnings()))?)
    }
}
