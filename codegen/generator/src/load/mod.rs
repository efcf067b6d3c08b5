//! Stage 1: read a contract's documents, following imports.

#[cfg(feature = "fetch")]
mod fetch;
mod locate;

use std::collections::{HashSet, VecDeque};
use std::io::Read;
use std::path::Path;

use wsdl_messages::xml::decode_document;

use self::locate::{Location, Locator};
use crate::error::{Error, ErrorKind, Result};
use crate::parse::{self, Contract, Import, Inclusion};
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

#[derive(Default)]
pub(crate) struct Loaded {
    pub(crate) contract: Contract,
    /// The entry is first.
    pub(crate) documents: Vec<Document>,
}

pub(crate) fn load(entry: &str, settings: &Settings) -> Result<Loaded> {
    let locator = Locator::new(settings);
    let mut loader = Loader { settings, bytes: 0, loaded: Loaded::default() };
    let mut queue: VecDeque<(Location, Option<Import>)> = VecDeque::from([(locator.entry(entry)?, None)]);
    let mut visited = HashSet::new();
    let mut not_fetched = Vec::new();
    while let Some((mut location, reached_by)) = queue.pop_front() {
        let inclusion = reached_by.as_ref().map(|import| import.inclusion.clone()).unwrap_or_default();
        if !visited.insert((location.key(), inclusion.clone())) {
            continue;
        }
        let context = |error: Error| match &reached_by {
            Some(import) => error.context(format!("imported at {}", import.place)),
            None => error,
        };
        for import in loader.read(&mut location, &inclusion, reached_by.is_none()).map_err(context)? {
            let in_import = |error: Error| error.context(format!("imported at {}", import.place));
            match locator.import(&location, &import.location).map_err(in_import)? {
                next if next.file.is_none() && settings.offline => {
                    not_fetched.push((in_import(next.offline()), import))
                }
                next => queue.push_back((next, Some(import))),
            }
        }
    }
    // A location is only a hint: an import is satisfied by any schema for its namespace.
    let schemas = &loader.loaded.contract.schemas;
    let is_satisfied =
        |import: &Import| schemas.iter().any(|schema| Some(&schema.namespace) == import.namespace.as_ref());
    match not_fetched.into_iter().find(|(_, import)| !is_satisfied(import)) {
        Some((error, _)) => Err(error),
        None => Ok(loader.loaded),
    }
}

/// A contract that is all in `bytes`. Imports are resolved by namespace, and none is followed.
pub(crate) fn load_bytes(bytes: &[u8], settings: &Settings) -> Result<Loaded> {
    let mut loader = Loader { settings, bytes: 0, loaded: Loaded::default() };
    let document = loader.decode("contract".to_owned(), false, bytes, None)?;
    loader.parse(document, &Inclusion::default(), true)?;
    Ok(loader.loaded)
}

struct Loader<'s> {
    settings: &'s Settings,
    bytes: usize,
    loaded: Loaded,
}

impl Loader<'_> {
    fn read(&mut self, location: &mut Location, inclusion: &Inclusion, is_entry: bool) -> Result<Vec<Import>> {
        let limits = &self.settings.limits;
        if self.loaded.documents.len() >= limits.documents {
            let message =
                format!("the contract has more documents than the limit of {} (limits.documents)", limits.documents);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        // One byte more than is allowed shows that the limit is passed.
        let room = limits.bytes.saturating_sub(self.bytes).saturating_add(1);
        let asked_for = location.to_string();
        let (bytes, charset): (_, Option<String>) = match &location.file {
            Some(path) => (read_file(path, room)?, None),
            None if self.settings.offline => return Err(location.offline()),
            #[cfg(feature = "fetch")]
            None => fetch::get(&mut location.url, room, self.settings)?,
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

fn read_file(path: &Path, most: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(most as u64).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| Error::io("read", path, &cause))
}
