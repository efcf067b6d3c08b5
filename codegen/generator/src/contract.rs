//! A contract that has gone through the stages, and the code that it gives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::emit::{self, Form};
use crate::error::{Error, ErrorKind};
use crate::load::{self, Document};
use crate::model::{ItemKind, Model};
use crate::settings::Settings;
use crate::write_plan::Plan;
use crate::{inspect, naming, publish, resolve, sample, snapshot, target, unmatched};

pub(crate) fn deny(warnings: &[String], settings: &Settings) -> Result<(), Error> {
    if settings.deny_warnings && !warnings.is_empty() {
        return Err(Error::new(ErrorKind::Invalid, format!("warnings are denied:\n  {}", warnings.join("\n  "))));
    }
    Ok(())
}

fn load_with_saved_imports(entry: &str, settings: &Settings) -> Result<load::Loaded, Error> {
    let mut loaded = load::load(entry, &snapshot::with_saved_imports(entry, settings)?)?;
    loaded.contract.warnings.extend(loaded.unmatched_imports(settings));
    Ok(loaded)
}

/// A contract that has been read and understood.
pub struct Contract {
    pub(crate) model: Model,
    documents: Vec<Document>,
    links: load::Links,
    settings: Settings,
}

/// An operation, and what it is called in the generated code.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OperationNames {
    /// Its name in the contract.
    pub name: String,
    /// The names of the ports that offer it, or of the binding if there is none.
    pub ports: Vec<String>,
    /// The module with its client.
    pub module: String,
    /// Its marker type.
    pub marker: String,
    /// Its method, with `r#` if that is a keyword.
    pub method: String,
}

impl Contract {
    /// Reads the contract at `entry`, a file or a URL, with all that it imports.
    ///
    /// The entry is a WSDL document, or an XML Schema, which gives its types.
    pub fn load(entry: &str, settings: &Settings) -> Result<Self, Error> {
        Self::resolve(load_with_saved_imports(entry, settings)?, settings, false)
    }

    /// As [`load`](Self::load), but what needs an import that cannot be read is left out with a warning.
    pub fn load_partial(entry: &str, settings: &Settings) -> Result<Self, Error> {
        Self::resolve(load_with_saved_imports(entry, settings)?, settings, true)
    }

    /// Another name for [`load_partial`](Self::load_partial).
    pub fn load_what_can_be_read(entry: &str, settings: &Settings) -> Result<Self, Error> {
        Self::load_partial(entry, settings)
    }

    /// Reads a contract that is one document. No import is followed.
    pub fn from_bytes(bytes: &[u8], settings: &Settings) -> Result<Self, Error> {
        Self::resolve(load::load_bytes(bytes, settings)?, settings, false)
    }

    fn resolve(loaded: load::Loaded, settings: &Settings, allows_missing_imports: bool) -> Result<Self, Error> {
        let mut model = resolve::resolve(&loaded.contract, settings, allows_missing_imports)?;
        naming::assign(&mut model, settings)?;
        model.warnings.extend(unmatched::warnings(&loaded.contract, &model, settings));
        model.warnings.sort();
        model.warnings.dedup();
        deny(&model.warnings, settings)?;
        Ok(Self { model, documents: loaded.documents, links: loaded.links, settings: settings.clone() })
    }

    /// What was skipped, and what the contract asks for that the runtime does not do.
    pub fn warnings(&self) -> &[String] {
        &self.model.warnings
    }

    /// What a new user should know if the settings name no edition. It is no warning.
    pub fn edition_note(&self) -> Option<String> {
        if self.settings.edition.is_some() {
            return None;
        }
        let misleading = naming::misleading_variant(&self.model).map(|it| format!(", and {it}")).unwrap_or_default();
        Some(format!(
            "no edition is set, so `Default` invents the values of required members{misleading}; \
             use `--edition 2` for new code, or `--edition 1` to keep this API without this note"
        ))
    }

    /// The documents that were read, the entry first.
    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    /// The operations that get code.
    pub fn operations(&self) -> Vec<OperationNames> {
        let interfaces = self.model.interfaces.iter();
        let all =
            interfaces.flat_map(|interface| interface.operations.iter().map(move |operation| (interface, operation)));
        all.map(|(interface, operation)| OperationNames {
            name: operation.name.clone(),
            ports: interface.ports.iter().map(|port| port.name.clone()).collect(),
            module: interface.module.clone(),
            marker: operation.marker.clone(),
            method: format!(
                "{}{}",
                if naming::identifiers::needs_raw(&operation.method) { "r#" } else { "" },
                operation.method
            ),
        })
        .collect()
    }

    /// The number of structs and enums that get code.
    pub fn type_count(&self) -> usize {
        self.model.items.iter().filter(|item| !matches!(item.kind, ItemKind::Alias(_))).count()
    }

    /// The services, ports and operations with their signatures, or the types of a plain schema, for people to read.
    pub fn describe(&self) -> String {
        inspect::describe(&self.model)
    }

    /// The fields, variants or values of each type of this name, in the contract or in Rust, for people to read.
    pub fn describe_type(&self, name: &str) -> Result<String, Error> {
        inspect::describe_type(&self.model, name).ok_or_else(|| {
            Error::settings(format!("no operation uses a type {name}; `inspect` names those that they take and give"))
        })
    }

    /// The body of a request as XML to edit, with comments. With no `port`, it is for the first that has the operation.
    pub fn sample(&self, operation: &str, port: Option<&str>) -> Result<String, Error> {
        target::find(&self.model, operation, port)
            .map(|(operation, port)| sample::request(&self.model, operation, port.version))
    }

    /// What was added, removed or retyped since `older`, a line each, for people to read.
    pub fn changes_since(&self, older: &Self) -> Vec<String> {
        inspect::changes(&older.model, &self.model)
    }

    fn emit(&self, form: Form) -> Result<emit::Sources, Error> {
        let published = if self.settings.server { Some(publish::publish(&self.documents, &self.links)?) } else { None };
        emit::emit(&self.model, &self.settings, form, published.as_ref())
    }

    /// The code as modules under a `mod.rs`.
    pub fn modules(&self) -> Result<Output, Error> {
        let sources = self.emit(Form::Modules)?;
        Ok(Output::new(Path::new(""), "mod", sources))
    }

    /// Only the files that the `server` setting adds, for a server in another crate than the types.
    ///
    /// The module around them must have each port type's module in scope.
    pub fn server_modules(&self) -> Result<BTreeMap<PathBuf, String>, Error> {
        let published = publish::publish(&self.documents, &self.links)?;
        let modules = emit::server_modules(&self.model, &self.settings, &published)?;
        Ok(modules.into_iter().map(|(name, text)| (format!("{name}.rs").into(), text)).collect())
    }

    /// The code as a crate that builds as it is.
    ///
    /// `runtime_path` is the folder of `wsdl-runtime`. The default is the one beside this crate's source.
    pub fn standalone_crate(&self, name: &str, runtime_path: Option<&Path>) -> Result<Output, Error> {
        self.crate_with(emit::manifest(name, runtime_path, None, &self.settings)?)
    }

    /// As [`standalone_crate`](Self::standalone_crate), for a crate that is to be written to `folder`.
    ///
    /// If `runtime_path` or the path of a dependency is relative, the manifest has it relative to `folder`, so that
    /// the crate builds in another checkout.
    pub fn standalone_crate_in(&self, folder: &Path, name: &str, runtime_path: Option<&Path>) -> Result<Output, Error> {
        self.crate_with(emit::manifest(name, runtime_path, Some(folder), &self.settings)?)
    }

    fn crate_with(&self, manifest: String) -> Result<Output, Error> {
        let sources = self.emit(Form::Crate)?;
        let mut output = Output::new(Path::new("src"), "lib", sources);
        output.files.insert("Cargo.toml".into(), manifest);
        Ok(output)
    }
}

/// Generated files, not yet written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Output {
    files: BTreeMap<PathBuf, String>,
    source_folder: PathBuf,
}

impl Output {
    fn new(source_folder: &Path, root: &str, sources: emit::Sources) -> Self {
        let all = sources.modules.into_iter().chain([(root.to_owned(), sources.root)]);
        let files = all.map(|(name, text)| (source_folder.join(format!("{name}.rs")), text)).collect();
        Self { files, source_folder: source_folder.to_owned() }
    }

    /// The text of each file, by relative path.
    pub fn files(&self) -> &BTreeMap<PathBuf, String> {
        &self.files
    }

    /// Writes the files that differ, and removes generated ones that are stale.
    ///
    /// A file that was not generated is never replaced or removed.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut plan = Plan::default();
        plan.shared_folder(folder.as_ref(), &self.source_folder, &self.files)?;
        plan.apply()
    }
}
