//! The contract as it is kept in `wsdl/`, and fetching a new one.
//!
//! The entry is `taltioni.wsdl`. If it has imports, they are in `imports/`, unchanged, and
//! `imports/index.toml` maps each one's URL to its file.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use url::Url;
use wsdl_codegen::__internal::Plan;
use wsdl_codegen::{Contract, ErrorKind, Settings};

const ENTRY: &str = "taltioni.wsdl";
const INDEX: &str = "index.toml";

pub struct Snapshot {
    folder: PathBuf,
    settings: Settings,
}

impl Snapshot {
    pub fn open(folder: PathBuf) -> Result<Self> {
        let mut settings = Settings::from_file(folder.join("taltioni.toml"))?;
        // The bindings must never shrink unnoticed.
        settings.deny_warnings = true;
        Ok(Self { settings, folder })
    }

    fn imports(&self) -> PathBuf {
        self.folder.join("imports")
    }

    pub fn load(&self) -> Result<Contract> {
        let mut settings = self.settings.clone();
        settings.offline = true;
        if self.imports().join(INDEX).exists() {
            settings.imports.extend(Settings::from_file(self.imports().join(INDEX))?.imports);
        }
        Ok(Contract::load(&self.folder.join(ENTRY).to_string_lossy(), &settings)?)
    }

    /// Asks for `?singleWsdl`, and for `?wsdl` if there is none, as before .NET 4.5.
    pub fn fetch(&self, service: &Url) -> Result<Contract> {
        if !matches!(service.scheme(), "http" | "https") {
            bail!("--url must start with https://");
        }
        let load = |query| Contract::load(with_query(service, query).as_str(), &self.settings);
        match load("singleWsdl") {
            Err(first) if first.kind() == ErrorKind::NotAContract => {
                load("wsdl").with_context(|| format!("{first}\n  and"))
            }
            loaded => Ok(loaded?),
        }
    }

    /// Plans to make `fetched` the snapshot.
    pub fn replace(&self, fetched: &Contract, plan: &mut Plan) -> Result<()> {
        Ok(plan.snapshot(fetched.documents(), &self.folder.join(ENTRY), false)?)
    }
}

/// `service` with `query` in place of any that asks for the contract, and its other parameters kept.
fn with_query(service: &Url, query: &str) -> Url {
    let asks_for_contract =
        |pair: &str| ["wsdl", "singleWsdl"].iter().any(|it| pair.trim_end_matches('=').eq_ignore_ascii_case(it));
    let others =
        service.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty() && !asks_for_contract(pair));
    let mut url = service.clone();
    url.set_query(Some(&[query].into_iter().chain(others).collect::<Vec<_>>().join("&")));
    url.set_fragment(None);
    url
}
