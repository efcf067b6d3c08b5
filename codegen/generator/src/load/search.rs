//! Looking in folders for an import that is not where the contract says.

use std::path::{Path, PathBuf};

use wsdl_messages::xml::decode_document;

use super::file::read_file;
use crate::error::{Error, Result};
use crate::parse::{self, Import};
use crate::settings::Settings;

/// Each schema and WSDL document under the settings' `search` folders, with its target namespace.
pub(super) struct SearchIndex(Vec<(PathBuf, String)>);

impl SearchIndex {
    pub(super) fn of(settings: &Settings) -> Result<Self> {
        let mut found = Vec::new();
        let mut unvisited = settings.search.clone();
        while let Some(folder) = unvisited.pop() {
            let entries = folder.read_dir().map_err(|cause| Error::io("search", &folder, &cause))?;
            for path in entries.flatten().map(|entry| entry.path()) {
                if path.is_dir() && !path.is_symlink() {
                    unvisited.push(path);
                } else if path.is_file() {
                    found.extend(namespace_of(&path, settings).map(|namespace| (path, namespace)));
                }
            }
        }
        found.sort();
        Ok(Self(found))
    }

    /// The files that could be the import: those of its namespace, and of its name too if any is.
    pub(super) fn candidates(&self, import: &Import) -> Vec<&Path> {
        let name = import.location.rsplit(['/', '\\', '=']).next().unwrap_or_default();
        let is_named = |path: &&Path| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
        let is_included = import.inclusion.namespace.is_some();
        let fits =
            |own: &String| import.wanted_namespace().is_none_or(|it| it == own) || (is_included && own.is_empty());
        let of_namespace = self.0.iter().filter(|(_, own)| fits(own)).map(|(path, _)| path.as_path());
        let (named, others): (Vec<_>, Vec<_>) = of_namespace.partition(is_named);
        // An included schema shares its namespace with others, so only its name tells it.
        let is_schema = |path: &&Path| path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("wsdl"));
        if named.is_empty() && import.namespace.is_some() {
            others.into_iter().filter(is_schema).collect()
        } else {
            named
        }
    }
}

fn namespace_of(path: &Path, settings: &Settings) -> Option<String> {
    path.extension().filter(|it| ["xsd", "wsdl", "xml"].iter().any(|known| it.eq_ignore_ascii_case(known)))?;
    parse::target_namespace(&decode_document(&read_file(path, settings.limits.bytes).ok()?, None).ok()?)
}
