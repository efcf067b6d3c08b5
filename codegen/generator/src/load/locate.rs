//! Where an import points, and whether it may be followed.

use std::fmt;
use std::path::{Path, PathBuf};

use url::Url;

use crate::error::{Error, ErrorKind, Result};
use crate::settings::Settings;

pub(super) struct Location {
    /// What the document's own imports are relative to.
    pub(super) url: Url,
    /// Where to read it, unless it is to be fetched.
    pub(super) file: Option<PathBuf>,
}

impl Location {
    /// The same for every way of naming one document.
    pub(super) fn key(&self) -> String {
        self.file.as_deref().map_or_else(|| self.url.to_string(), |file| canonical(file).display().to_string())
    }

    /// Whether it is a file that is there, or on the same server as the fetched document `from`.
    pub(super) fn is_beside(&self, from: &Self) -> bool {
        self.file.as_ref().map_or(from.file.is_none() && self.url.origin() == from.url.origin(), |file| file.exists())
    }

    /// A service's own address answers with a page or an error, and its contract is at `?wsdl`.
    pub(super) fn with_wsdl_hint(&self, error: Error) -> Error {
        if self.file.is_some() || self.url.query().is_some() || error.kind() != ErrorKind::NotAContract {
            return error;
        }
        Error::new(
            error.kind(),
            format!("{error}\n  if this is the service's address, its contract is likely at {self}?wsdl"),
        )
    }

    pub(super) fn offline(&self) -> Error {
        let message = format!("{self} is not fetched offline");
        Error::new(ErrorKind::Refused, message)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(file) = &self.file else { return without_credentials(&self.url).fmt(f) };
        let here = std::env::current_dir().unwrap_or_default();
        file.strip_prefix(here).unwrap_or(file).display().fmt(f)
    }
}

pub(super) struct Locator<'s> {
    settings: &'s Settings,
}

impl<'s> Locator<'s> {
    pub(super) fn new(settings: &'s Settings) -> Self {
        Self { settings }
    }

    pub(super) fn entry(&self, entry: &str) -> Result<Location> {
        let url = Url::parse(entry).ok();
        if let Some(url) = url.clone().filter(is_web) {
            return Ok(Location { file: self.mapped(entry, &url), url });
        }
        let file = url.filter(|url| url.scheme() == "file").and_then(|url| url.to_file_path().ok());
        let file = file.unwrap_or_else(|| PathBuf::from(entry));
        Ok(Location { url: file_url(&file)?, file: Some(file) })
    }

    pub(super) fn import(&self, from: &Location, written: &str) -> Result<Location> {
        let invalid = |cause| Error::new(ErrorKind::Invalid, format!("the location {written:?} is not a URL: {cause}"));
        // A file can stand in for a name such as a URN, which nothing can be relative to.
        let base = match &from.file {
            Some(file) if from.url.cannot_be_a_base() => Some(file_url(file)?),
            _ => None,
        };
        let mut url = base.as_ref().unwrap_or(&from.url).join(written).map_err(invalid)?;
        url.set_fragment(None);
        if let Some(file) = self.mapped(written, &url).or_else(|| self.mapped_beside(from.file.as_deref()?, written)) {
            return Ok(Location { url, file: Some(file) });
        }
        let refused =
            |why: &str| Error::new(ErrorKind::Refused, format!("{} is refused: {why}", without_credentials(&url)));
        let Some(importer) = &from.file else {
            return match &url {
                url if !is_web(url) => Err(refused("a fetched contract cannot import local files")),
                url if may_follow(&from.url, url, &self.settings.allow_hosts) => {
                    Ok(Location { url: url.clone(), file: None })
                }
                _ => Err(refused(
                    "it is on another host; allow that with --allow-host (allow_hosts in the settings), or map the URL to a file",
                )),
            };
        };
        let beside = file_url(importer)?.join(written).map_err(invalid)?;
        let file = if beside.scheme() == "file" { beside.to_file_path().ok() } else { None };
        match file {
            Some(file) if file.exists() || !is_web(&url) => Ok(Location { url, file: Some(file) }),
            _ if is_web(&url) => Ok(Location { url, file: None }),
            _ => Err(refused("only files, http and https can be imported")),
        }
    }

    /// A file that stands in for a URL has imports that are relative to that URL.
    fn mapped_beside(&self, importer: &Path, written: &str) -> Option<PathBuf> {
        let is_importer =
            |file: &Path| file.file_name() == importer.file_name() && canonical(file) == canonical(importer);
        let mut urls = self.settings.imports.iter().filter(|(_, file)| is_importer(&with_native_separators(file)));
        urls.find_map(|(url, _)| self.mapped(written, &Url::parse(url).ok()?.join(written).ok()?))
    }

    fn mapped(&self, written: &str, url: &Url) -> Option<PathBuf> {
        let imports = &self.settings.imports;
        let with_other_separators = || {
            let written = written.replace('\\', "/");
            imports.iter().find(|(key, _)| key.replace('\\', "/") == written).map(|(_, file)| file)
        };
        let file = imports.get(written).or_else(|| imports.get(without_credentials(url).as_str()));
        file.or_else(with_other_separators).map(|file| with_native_separators(file))
    }
}

/// Whether a document from `from` may lead to `to`, by an import or a redirect.
pub(super) fn may_follow(from: &Url, to: &Url, allowed_hosts: &[String]) -> bool {
    let is_upgrade = from.host() == to.host() && to.scheme() == "https" && from.port().or(to.port()).is_none();
    let host = to.host_str().unwrap_or_default();
    let with_port = format!("{host}:{}", to.port_or_known_default().unwrap_or_default());
    let is_allowed = |allowed: &String| allowed.eq_ignore_ascii_case(host) || allowed.eq_ignore_ascii_case(&with_port);
    from.origin() == to.origin() || is_upgrade || allowed_hosts.iter().any(is_allowed)
}

pub(super) fn without_credentials(url: &Url) -> Url {
    let mut url = url.clone();
    // These fail only for URLs that cannot have credentials.
    let _ = (url.set_username(""), url.set_password(None));
    url
}

fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

/// A backslash divides folders on every system, as it does in a `schemaLocation`, unless a file has one in its name.
pub(super) fn with_native_separators(file: &Path) -> PathBuf {
    match file.to_str() {
        Some(text) if !file.exists() => text.replace('\\', std::path::MAIN_SEPARATOR_STR).into(),
        _ => file.to_owned(),
    }
}

pub(super) fn canonical(file: &Path) -> PathBuf {
    file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_else(|_| file.to_owned())
}

fn file_url(file: &Path) -> Result<Url> {
    let absolute = std::path::absolute(file).map_err(|cause| Error::io("find", file, &cause))?;
    Url::from_file_path(absolute)
        .map_err(|()| Error::new(ErrorKind::Io, format!("{} is not a usable path", file.display())))
}
