//! A fetched contract as files, for builds with no network.
//!
//! Each document is saved as it came. `imports/index.toml` maps their URLs to the files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::load::Document;
use crate::settings::Settings;
use crate::write_plan::{MARKER, Plan};

const INDEX: &str = "imports/index.toml";

fn is_ours(index: &Path) -> bool {
    std::fs::read_to_string(index).is_ok_and(|text| text.lines().next().is_some_and(|line| line.ends_with(MARKER)))
}

/// `settings`, with the files that were saved with `entry` standing in for their URLs.
pub(crate) fn with_saved_imports(entry: &str, settings: &Settings) -> Result<Settings> {
    let index = Path::new(entry).with_file_name(INDEX);
    let mut settings = settings.clone();
    if is_ours(&index) {
        for (url, file) in Settings::from_file(index)?.imports {
            settings.imports.entry(url).or_insert(file);
        }
    }
    Ok(settings)
}

/// Saves `documents` in a folder that may hold the user's own files too.
pub(crate) fn save(documents: &[Document], entry: &Path) -> Result<()> {
    let index = entry.with_file_name(INDEX);
    let mut plan = Plan::default();
    let taken = [entry, &entry.with_file_name("imports")].into_iter().find(|path| path.exists()).map(Path::to_owned);
    if let Some(path) = taken
        && !is_ours(&index)
    {
        return Err(Error::new(
            ErrorKind::Io,
            format!("{} was not fetched, so it is not replaced; use another folder", path.display()),
        ));
    }
    plan.snapshot(documents, entry, true)?;
    plan.apply()
}

impl Plan {
    /// `entry` should hold the first of `documents`, and `imports/` beside it the others. A contract
    /// that is one document gets an index only if it is to be marked as fetched.
    pub fn snapshot(&mut self, documents: &[Document], entry: &Path, is_marked: bool) -> Result<()> {
        let [first, imported @ ..] = documents else { return Ok(()) };
        self.file(entry.to_owned(), &as_utf8(&first.text))?;
        let mut files = BTreeMap::new();
        let mut index = toml::Table::new();
        index.insert(first.location.clone(), format!("../{}", entry.file_name().unwrap_or_default().display()).into());
        for document in documents.iter().filter(|document| document.is_fetched) {
            if !index.contains_key(&document.location) {
                let name = format!("{}.xml", files.len() + 1);
                index.insert(document.location.clone(), name.clone().into());
                files.insert(PathBuf::from(name), as_utf8(&document.text));
            }
            if let Some(asked_for) = &document.redirected_from {
                index.insert(asked_for.clone(), index[&document.location].clone());
            }
        }
        if is_marked || !imported.is_empty() {
            files.insert("index.toml".into(), format!("# {MARKER}\n\n[imports]\n{index}"));
        }
        self.whole_folder(&entry.with_file_name("imports"), &files)
    }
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
