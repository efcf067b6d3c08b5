//! Stage 1: read a contract's documents, following imports.

#[cfg(feature = "fetch")]
mod fetch;
mod file;
mod locate;
mod search;

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::Path;

use wsdl_messages::xml::decode_document;

use self::file::read_file;
use self::locate::{Location, Locator, canonical, with_native_separators};
use self::search::SearchIndex;
use crate::error::{Error, ErrorKind, Result};
use crate::parse::{self, Contract, Import, Inclusion, MissingImport};
use crate::settings::Settings;

/// A document of a contract, as it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Document {
    /// The URL it was fetched from, or its path.
    pub location: String,
    /// The URL that was asked for, if that redirected to `location`.
    pub redirected_from: Option<String>,
    /// Whether `location` is a URL.
    pub is_fetched: bool,
    /// Its text, decoded, with LF line ends.
    pub text: String,
}

/// Where each import led, by the document that has it and the location that it gives.
pub(crate) type Links = HashMap<(String, String), String>;

#[derive(Default)]
pub(crate) struct Loaded {
    pub(crate) links: Links,
    pub(crate) contract: Contract,
    /// The entry is first.
    pub(crate) documents: Vec<Document>,
}

impl Loaded {
    /// A warning for each key of the settings' `imports` that the contract neither led to nor mentions.
    pub(crate) fn unmatched_imports(&self, settings: &Settings) -> Vec<String> {
        let locations = self.links.values().chain(self.documents.iter().map(|document| &document.location));
        let reached: HashSet<_> = locations.map(|location| canonical(Path::new(location))).collect();
        // The import of a standard schema is not followed.
        let is_mentioned = |key: &str| {
            let quoted = [format!("\"{key}\""), format!("'{key}'")];
            self.documents.iter().any(|document| quoted.iter().any(|key| document.text.contains(key)))
        };
        let mut warnings = Vec::new();
        for (key, file) in &settings.imports {
            if !reached.contains(&canonical(&with_native_separators(file))) && !is_mentioned(key) {
                warnings.push(format!("no import matches {key:?} in the settings' imports"));
            }
        }
        warnings
    }
}

pub(crate) fn load(entry: &str, settings: &Settings) -> Result<Loaded> {
    let locator = Locator::new(settings);
    let mut loader = Loader::new(settings);
    let mut location = locator.entry(entry)?;
    loader.entry = Some(location.url.clone());
    loader.visited.insert((location.key(), Inclusion::default()));
    let imports =
        loader.read(&mut location, &Inclusion::default(), true).map_err(|error| location.with_wsdl_hint(error))?;
    loader.enqueue(&locator, &location, imports);
    let search_index = SearchIndex::of(settings)?;
    while !loader.queue.is_empty() || loader.search(&search_index, &locator)? {
        let Some((mut location, import)) = loader.queue.pop_front() else { break };
        loader
            .loaded
            .links
            .insert((import.place.document.to_string(), import.location.trim().to_owned()), location.to_string());
        if !loader.visited.insert((location.key(), import.inclusion.clone())) {
            continue;
        }
        match loader.read(&mut location, &import.inclusion, false) {
            Ok(imports) => loader.enqueue(&locator, &location, imports),
            Err(cause) if matches!(cause.kind(), ErrorKind::Io | ErrorKind::Refused | ErrorKind::NotAContract) => {
                loader.note_unresolved(import, cause)
            }
            Err(error) => return Err(error.context(format!("imported at {}", import.place))),
        }
    }
    Ok(loader.loaded)
}

/// A contract that is all in `bytes`. Imports are resolved by namespace, and none is followed.
pub(crate) fn load_bytes(bytes: &[u8], settings: &Settings) -> Result<Loaded> {
    let mut loader = Loader::new(settings);
    let document = loader.decode("contract".to_owned(), false, bytes, None)?;
    loader.parse(document, &Inclusion::default(), true)?;
    Ok(loader.loaded)
}

struct Loader<'s> {
    settings: &'s Settings,
    /// Credentials are for its origin alone.
    entry: Option<url::Url>,
    bytes: usize,
    loaded: Loaded,
    queue: VecDeque<(Location, Import)>,
    visited: HashSet<(String, Inclusion)>,
    /// Imports that a folder may yet have: those that cannot be read, and with no cause, those with no location.
    unresolved: VecDeque<(Import, Option<Error>)>,
    searched: HashSet<(String, Option<String>)>,
}

impl<'s> Loader<'s> {
    fn new(settings: &'s Settings) -> Self {
        Self {
            settings,
            entry: None,
            bytes: 0,
            loaded: Loaded::default(),
            queue: VecDeque::new(),
            visited: HashSet::new(),
            unresolved: VecDeque::new(),
            searched: HashSet::new(),
        }
    }

    fn enqueue(&mut self, locator: &Locator<'_>, from: &Location, imports: Vec<Import>) {
        for import in imports {
            let is_standard = import.namespace.as_deref().is_some_and(parse::is_standard);
            match locator.import(from, &import.location) {
                _ if import.location.is_empty() => self.unresolved.push_back((import, None)),
                // A copy that comes with the contract is read, and nobody else's server is asked.
                Ok(next) if is_standard && !next.is_beside(from) => {}
                Err(_) if is_standard => {}
                Ok(next) => self.queue.push_back((next, import)),
                Err(cause) => self.note_unresolved(import, cause),
            }
        }
    }

    fn note_unresolved(&mut self, import: Import, cause: Error) {
        let cause = cause.context(format!("imported at {}", import.place));
        self.unresolved.push_back((import, Some(cause)));
    }

    /// Queues the next unresolved import that a search folder has, if there is one. Those before it are missing.
    fn search(&mut self, search_index: &SearchIndex, locator: &Locator<'_>) -> Result<bool> {
        while let Some((import, cause)) = self.unresolved.pop_front() {
            let is_new = self.searched.insert((import.location.clone(), import.namespace.clone()));
            let is_needed = is_new && !self.loaded.contract.has_schema_for(&import);
            let cause = match (search_index.candidates(&import).as_slice(), cause) {
                ([file], _) if is_needed => {
                    self.queue.push_back((locator.entry(&file.to_string_lossy())?, import));
                    return Ok(true);
                }
                (files @ [_, _, ..], Some(cause)) => {
                    let files: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
                    Some(cause.context(format!("the search finds several: {}", files.join(", "))))
                }
                (_, cause) if is_new => cause,
                _ => None,
            };
            self.loaded.contract.missing_imports.extend(cause.map(|cause| MissingImport { import, cause }));
        }
        Ok(false)
    }

    fn read(&mut self, location: &mut Location, inclusion: &Inclusion, is_entry: bool) -> Result<Vec<Import>> {
        let limits = &self.settings.limits;
        if self.loaded.documents.len() >= limits.documents {
            let message =
                format!("the contract has more documents than the limit of {} (limits.documents)", limits.documents);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        // One byte more than is allowed shows that the limit is passed.
        let bytes_left = limits.bytes.saturating_sub(self.bytes).saturating_add(1);
        let asked_for = location.to_string();
        let (bytes, charset): (_, Option<String>) = match &location.file {
            Some(path) => (read_file(path, bytes_left)?, None),
            None if self.settings.offline => return Err(location.offline()),
            #[cfg(feature = "fetch")]
            None => fetch::get(&mut location.url, self.entry.as_ref(), bytes_left, self.settings)?,
            #[cfg(not(feature = "fetch"))]
            None => return Err(Error::new(ErrorKind::Refused, format!("{location} needs the `fetch` feature"))),
        };
        let mut document = self.decode(location.to_string(), location.file.is_none(), &bytes, charset.as_deref())?;
        document.redirected_from = Some(asked_for).filter(|asked_for| *asked_for != document.location);
        self.parse(document, inclusion, is_entry)
    }

    fn decode(&mut self, location: String, is_fetched: bool, bytes: &[u8], charset: Option<&str>) -> Result<Document> {
        self.bytes += bytes.len();
        if self.bytes > self.settings.limits.bytes {
            return Err(self.settings.limits.too_large(location));
        }
        let text = decode_document(bytes, charset)
            .map_err(|cause| Error::new(ErrorKind::Invalid, format!("{location}: {cause}")))?;
        Ok(Document { text: text.into_owned(), location, redirected_from: None, is_fetched })
    }

    fn parse(&mut self, document: Document, inclusion: &Inclusion, is_entry: bool) -> Result<Vec<Import>> {
        let source = parse::Source { name: &document.location, text: &document.text, inclusion, is_entry };
        let imports = parse::document(&source, self.settings.limits.depth, &mut self.loaded.contract)?;
        self.loaded.documents.push(document);
        Ok(imports)
    }
}
