//! The generator's settings, as code or as a TOML file. `docs/generator.md` describes each.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};

use crate::error::{Error, ErrorKind, Result};

/// What to generate, and what may be read to do it.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The edition of the generated API. With none, it is the first.
    pub edition: Option<Edition>,
    /// The operations to generate; all if empty. `*` stands for any text.
    pub operations: Vec<String>,
    /// The operations to leave out. `*` stands for any text.
    pub exclude: Vec<String>,
    /// Types and global elements to generate though no operation reaches them, as `Name` or `{namespace}Name`. `*` stands for any text.
    pub types: Vec<String>,
    /// Adds a trait for each port type, to be served by `wsdl-server`.
    pub server: bool,
    /// Makes every warning an error.
    pub deny_warnings: bool,
    /// The idempotent operations: those that change nothing, and so may be retried. `*` stands for any text.
    ///
    /// In TOML, the key is `idempotent` or `reads`.
    #[serde(alias = "idempotent")]
    pub reads: Vec<String>,
    /// Gives `Option<Nillable<T>>` for a member that is both optional and nillable.
    pub keep_nil: bool,
    /// Gives `Vec<T>` for nillable list entries, and skips those that are nil.
    pub skip_nil_entries: bool,
    /// Members to make optional, as `Type.member` by the contract's names. `*` stands for any text.
    pub optional: Vec<String>,
    /// Makes every member optional, in each type that a reply or a fault can hold.
    pub optional_replies: bool,
    /// Other types for members (`Type.member`) and for types (`Name` or `{namespace}Name`), which need not be defined.
    pub retype: BTreeMap<String, Retype>,
    /// Types of your own for simple types (`Name` or `{namespace}Name`) and for members (`Type.member`).
    #[serde(deserialize_with = "strings_or_tables")]
    pub custom_types: BTreeMap<String, CustomType>,
    /// More traits to derive, by type. `*` stands for any text.
    pub derives: BTreeMap<String, Vec<String>>,
    /// More attributes, each as `#[…]`, by type or by `Type.member`. `*` stands for any text.
    pub attributes: BTreeMap<String, Vec<String>>,
    /// More dependencies for the manifest of a standalone crate, by name.
    #[serde(deserialize_with = "strings_or_tables")]
    pub dependencies: BTreeMap<String, Dependency>,
    /// The Rust type of `xs:dateTime`.
    pub date_time: DateTimeType,
    /// The service runs on .NET: times are written as it can hold them, and the docs of a member that
    /// cannot be null there say what it reads for `None`.
    pub dotnet: bool,
    /// Module names, by namespace URI or by the name of a port type.
    pub modules: BTreeMap<String, String>,
    /// Local files that stand in for imports, by the import's URL.
    pub imports: BTreeMap<String, PathBuf>,
    /// Folders to search, by namespace, for an import that is not where the contract says.
    pub search: Vec<PathBuf>,
    /// Fetches nothing.
    pub offline: bool,
    /// Hosts (`host` or `host:port`) that a fetched document may import from, besides its own.
    pub allow_hosts: Vec<String>,
    /// Allows `http://` to other hosts than loopback.
    pub allow_http: bool,
    /// How to fetch. Its credentials, cookies and certificates are for the entry's origin alone. It is not in the TOML form.
    #[cfg(feature = "fetch")]
    #[serde(skip)]
    pub http: wsdl_runtime::HttpSettings,
    /// Bounds on the contract.
    pub limits: ContractLimits,
    /// Doc text, which overrides the contract's own.
    pub docs: Docs,
    /// Clients of your own, which get the operations' methods in place of a generated client.
    pub clients: Vec<CustomClient>,
}

/// An edition of the generated API. In TOML, it is the number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "u32")]
#[non_exhaustive]
pub enum Edition {
    /// Every type has a `Default`, which invents the values of required members.
    V1,
    /// A value is made by `new` from its required members, and none is invented.
    V2,
}

impl TryFrom<u32> for Edition {
    type Error = Error;

    fn try_from(number: u32) -> Result<Self> {
        match number {
            1 => Ok(Self::V1),
            2 => Ok(Self::V2),
            _ => Err(Error::settings(format!("there is no edition {number}; the latest is 2"))),
        }
    }
}

/// The Rust type of `xs:dateTime`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DateTimeType {
    /// `wsdl_runtime::types::DateTime`, which keeps the zone or the lack of one.
    #[default]
    Exact,
    /// `chrono::DateTime<Utc>`. A value with no zone is read as UTC.
    Utc,
}

/// What takes the place of a type that the server does not keep to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Retype {
    /// `String`.
    Text,
    /// `Fragment`: raw XML. An attribute gets `String`.
    Fragment,
    /// `Attachment`, for a `swaRef`: the MIME part itself, in place of its URL.
    Attachment,
}

/// A type of your own, which is read by `FromStr` and written by `Display`.
///
/// In TOML it is a table, or only the path.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CustomType {
    /// Its path, such as `uuid::Uuid`. In TOML, the key is `type`.
    #[serde(rename = "type")]
    pub path: String,
    /// Text that differs only in the case of ASCII letters is the same value, as in a GUID.
    #[serde(default)]
    pub ignore_case: bool,
}

impl From<&str> for CustomType {
    fn from(path: &str) -> Self {
        Self { path: path.to_owned(), ignore_case: false }
    }
}

/// A dependency, with the keys that Cargo gives it.
///
/// In TOML it is a table, or only the version.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Dependency {
    /// The versions that will do.
    pub version: Option<String>,
    /// Its folder.
    pub path: Option<PathBuf>,
    /// The URL of its repository.
    pub git: Option<String>,
    /// The commit or the tag in that repository.
    pub rev: Option<String>,
    /// The package's name, if the code calls it by another.
    pub package: Option<String>,
    /// The features to turn on.
    pub features: Vec<String>,
    /// `Some(false)` turns the default features off.
    pub default_features: Option<bool>,
}

impl From<&str> for Dependency {
    fn from(version: &str) -> Self {
        Self { version: Some(version.to_owned()), ..Self::default() }
    }
}

/// Bounds on a contract.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ContractLimits {
    /// The size of all documents together.
    pub bytes: usize,
    /// The number of documents.
    pub documents: usize,
    /// How deep elements, and definitions that build on each other, may nest. At most 400.
    pub depth: usize,
    /// The number of fields and variants, once inheritance and groups are expanded.
    pub members: usize,
}

impl Default for ContractLimits {
    fn default() -> Self {
        Self { bytes: 64 << 20, documents: 1000, depth: 128, members: 1_000_000 }
    }
}

impl ContractLimits {
    pub(crate) fn too_large(&self, location: impl std::fmt::Display) -> Error {
        let message =
            format!("{location}: the contract is larger than the limit of {} bytes (limits.bytes)", self.bytes);
        Error::new(ErrorKind::Limit, message)
    }
}

/// Markdown for doc comments, by the contract's names.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Docs {
    /// By port type, for the module of its operations.
    pub port_types: BTreeMap<String, String>,
    /// By operation.
    pub operations: BTreeMap<String, String>,
    /// By type, or by the global element that has an anonymous type.
    pub types: BTreeMap<String, String>,
    /// By the type that declares them, then by member or enumeration value.
    pub fields: BTreeMap<String, BTreeMap<String, String>>,
}

/// A handwritten client that supplies certain request headers itself.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CustomClient {
    /// An operation goes to the first client that supplies all its headers.
    pub headers: Vec<String>,
    /// The name for the generated struct of exactly those headers.
    pub headers_type: Option<String>,
    /// The path of a type with `async fn call<O: Operation>(&self, &O::Request)`.
    pub async_type: String,
    /// The path of its blocking variant.
    pub blocking_type: Option<String>,
    /// The path of the error type that `call` returns.
    pub error_type: String,
}

impl Settings {
    pub(crate) fn has_edition_2(&self) -> bool {
        self.edition >= Some(Edition::V2)
    }

    pub(crate) fn selects(&self, operation: &str) -> bool {
        let is_in = |patterns: &[String]| patterns.iter().any(|pattern| matches_glob(pattern, operation));
        (self.operations.is_empty() || is_in(&self.operations)) && !is_in(&self.exclude)
    }

    /// Whether a setting that names nothing generated must be a mistake.
    pub(crate) fn selects_all(&self) -> bool {
        self.operations.is_empty() && self.exclude.is_empty()
    }

    /// Reads a TOML file. Paths in it are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|cause| Error::io("read", path, &cause))?;
        let text = wsdl_messages::xml::decode_document(&bytes, None).map_err(|cause| {
            let line = cause.position().map(|(line, _)| format!(":{line}")).unwrap_or_default();
            Error::settings(format!("{}{line}: the text is not UTF-8; save the file as UTF-8", path.display()))
        })?;
        let mut settings: Self =
            toml::from_str(&text).map_err(|cause| Error::settings(format!("{}: {cause}", path.display())))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        settings.imports.values_mut().chain(&mut settings.search).for_each(|file| *file = folder.join(&*file));
        for path in settings.dependencies.values_mut().filter_map(|dependency| dependency.path.as_mut()) {
            *path = folder.join(&*path);
        }
        Ok(settings)
    }
}

/// A table in which a string is short for an entry. An untagged enum would hide which key of an entry is wrong.
fn strings_or_tables<'de, D, T>(deserializer: D) -> std::result::Result<BTreeMap<String, T>, D::Error>
where
    D: Deserializer<'de>,
    T: DeserializeOwned + for<'s> From<&'s str>,
{
    let mut entries = BTreeMap::new();
    for (key, value) in toml::Table::deserialize(deserializer)? {
        let entry = match value {
            toml::Value::String(text) => T::from(&text),
            table => table.try_into().map_err(|cause| D::Error::custom(format!("{key}: {cause}")))?,
        };
        entries.insert(key, entry);
    }
    Ok(entries)
}

/// Whether `name` matches `pattern`, in which `*` stands for any text.
pub(crate) fn matches_glob(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    inside
        .and_then(|inside| middle.split('*').try_fold(inside, |left, piece| Some(left.split_once(piece)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches_glob;

    #[test]
    fn stars_stand_for_any_text() {
        assert!(
            matches_glob("Get", "Get")
                && matches_glob("Get*", "GetItems")
                && matches_glob("*_Get*s", "Order_GetLines")
                && matches_glob("*", "")
        );
        assert!(
            !matches_glob("Get", "GetItems")
                && !matches_glob("Get*", "Forget")
                && !matches_glob("a*a", "a")
                && !matches_glob("*x*y*", "yx")
        );
    }
}
