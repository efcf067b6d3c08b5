//! The `Cargo.toml` of a standalone crate.

use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::naming::identifiers;
use crate::settings::{Dependency, Settings};
use crate::write_plan::MARKER;

/// With the `crate_folder`, each path that was given as a relative one is relative to that.
pub(crate) fn manifest(
    crate_name: &str,
    runtime_path: Option<&Path>,
    crate_folder: Option<&Path>,
    settings: &Settings,
) -> Result<String> {
    if !identifiers::is_crate_name(crate_name) {
        return Err(Error::settings(format!("{crate_name:?} cannot be a crate's name; use letters, digits, - and _")));
    }
    let crate_folder = crate_folder.map(real_path).transpose()?;
    let base = if runtime_path.is_some_and(Path::is_relative) { crate_folder.as_deref() } else { None };
    let source_of = |folder: Option<PathBuf>| match folder {
        Some(folder) => format!("path = {}", path_value(&folder, base)),
        None => format!("version = \"={}\"", env!("CARGO_PKG_VERSION")),
    };
    let has_server = settings.server;
    let others = settings
        .dependencies
        .iter()
        .map(|(name, dependency)| dependency_line(name, dependency, crate_folder.as_deref()));
    let others = others.collect::<Result<String>>()?;
    let runtime = runtime_folder(runtime_path)?;
    let server = source_of(runtime.as_ref().map(|it| it.with_file_name("server")));
    let security = if has_server { "security = [\"wsdl-server/security\"]\n" } else { "" };
    let server = if has_server { format!("wsdl-server = {{ {server} }}\n") } else { String::new() };
    let source = source_of(runtime);
    Ok(format!(
        r#"# {MARKER}

[package]
name = "{crate_name}"
version = "0.1.0"
edition = "2024"

[features]
default = ["rustls"]
rustls = ["wsdl-runtime/rustls"]
blocking = ["wsdl-runtime/blocking"]
cookies = ["wsdl-runtime/cookies"]
dataset = ["wsdl-runtime/dataset"]
digest = ["wsdl-runtime/digest"]
native-tls = ["wsdl-runtime/native-tls"]
{security}serde = ["wsdl-runtime/serde"]
validate = ["wsdl-runtime/validate"]

[dependencies]
wsdl-runtime = {{ {source}, default-features = false }}
{server}{others}
# So that it builds wherever it is put. For a member of a workspace, generate modules.
[workspace]
"#
    ))
}

/// The folder given, or else the runtime that this generator was built beside.
fn runtime_folder(given: Option<&Path>) -> Result<Option<PathBuf>> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../runtime");
    let folder = given.unwrap_or(&beside).canonicalize().ok().filter(|folder| folder.join("Cargo.toml").is_file());
    match (given, folder) {
        (Some(given), None) => {
            Err(Error::settings(format!("{} is not the folder of the wsdl-runtime crate", given.display())))
        }
        (_, folder) => Ok(folder),
    }
}

fn dependency_line(name: &str, dependency: &Dependency, crate_folder: Option<&Path>) -> Result<String> {
    let Dependency { version, path, git, rev, package, features, default_features } = dependency;
    if !identifiers::is_crate_name(name) || ["wsdl-runtime", "wsdl-server"].contains(&name) {
        return Err(Error::settings(format!("{name:?} cannot be one of the settings' dependencies")));
    }
    if version.is_none() && path.is_none() && git.is_none() {
        return Err(Error::settings(format!("{name} in the settings' dependencies has no version, path or git")));
    }
    let mut table = toml::Table::new();
    for (key, text) in [("version", version), ("git", git), ("rev", rev), ("package", package)] {
        table.extend(text.clone().map(|text| (key.to_owned(), text.into())));
    }
    if let Some(path) = path {
        let base = if path.is_relative() { crate_folder } else { None };
        table.insert("path".to_owned(), path_value(&real_path(path)?, base));
    }
    if !features.is_empty() {
        table.insert("features".to_owned(), features.clone().into());
    }
    table.extend(default_features.map(|is_on| ("default-features".to_owned(), is_on.into())));
    Ok(format!("{name} = {}\n", toml::Value::Table(table)))
}

/// A path from `base` has slashes, so that it holds on every system. There is none to another drive.
fn path_value(folder: &Path, base: Option<&Path>) -> toml::Value {
    let shares_root = |base: &&Path| base.components().next() == folder.components().next();
    match base.filter(shares_root).and_then(|base| pathdiff::diff_paths(folder, base)) {
        Some(relative) => relative.display().to_string().replace(std::path::MAIN_SEPARATOR, "/").into(),
        None => folder.display().to_string().into(),
    }
}

/// As `canonicalize`, for a folder that may not exist yet.
fn real_path(path: &Path) -> Result<PathBuf> {
    let absolute = std::path::absolute(path).map_err(|cause| Error::io("find", path, &cause))?;
    let mut real = PathBuf::new();
    for component in absolute.components() {
        match component {
            Component::ParentDir => _ = real.pop(),
            _ => real.push(component),
        }
        if let Component::Normal(_) = component {
            real = real.canonicalize().unwrap_or(real);
        }
    }
    Ok(real)
}
