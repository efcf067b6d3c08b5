//! The contract as it is kept in `wsdl/`, and fetching a new one.
//!
//! The entry is `taltioni.wsdl`. If it has imports, they are in `imports/`, unchanged, and
//! `imports/index.toml` maps each one's URL to its file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use url::Url;
use wsdl_codegen::{Contract, ErrorKind, Plan, Settings};

const ENTRY: &str = "taltioni.wsdl";
const INDEX: &str = "index.toml";

pub struct Snapshot {
    folder: PathBuf,
    settings: Settings,
}

impl Snapshot {
    pub fn open(folder: PathBuf) -> Result<Self> {
        Ok(Self { settings: Settings::from_file(folder.join("taltioni.toml"))?, folder })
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
        let [entry, imported @ ..] = fetched.documents() else { bail!("the contract has no documents") };
        plan.file(self.folder.join(ENTRY), &as_utf8(&entry.text))?;
        let (mut files, mut index) = (BTreeMap::new(), toml::Table::new());
        index.insert(entry.location.clone(), format!("../{ENTRY}").into());
        for document in imported.iter().filter(|document| document.is_fetched) {
            if !index.contains_key(&document.location) {
                let name = format!("{}.xml", files.len() + 1);
                index.insert(document.location.clone(), name.clone().into());
                files.insert(PathBuf::from(name), as_utf8(&document.text));
            }
            if let Some(asked_for) = &document.redirected_from {
                index.insert(asked_for.clone(), index[&document.location].clone());
            }
        }
        if !imported.is_empty() {
            files.insert(
                Path::new(INDEX).to_owned(),
                format!("# Written by `cargo xtask regen --url`.\n\n[imports]\n{index}"),
            );
        }
        Ok(plan.whole_folder(&self.imports(), &files)?)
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

/// The text is written as UTF-8, so a declaration of another encoding must go.
fn as_utf8(text: &str) -> String {
    let declaration = text.trim_start().strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    match declaration {
        Some((declared, rest)) if declared.contains("encoding") && !declared.to_ascii_lowercase().contains("utf-8") => {
            format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>{rest}")
        }
        _ => text.to_owned(),
    }
}
