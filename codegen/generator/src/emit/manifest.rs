//! The `Cargo.toml` of a standalone crate.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::naming::identifiers;
use crate::write_plan::MARKER;

pub(crate) fn manifest(crate_name: &str, runtime_path: Option<&Path>, has_server: bool) -> Result<String> {
    if !identifiers::is_crate_name(crate_name) {
        return Err(Error::settings(format!("{crate_name:?} cannot be a crate's name; use letters, digits, - and _")));
    }
    let source_of = |folder: Option<PathBuf>| match folder {
        Some(folder) => format!("path = {}", toml::Value::from(folder.display().to_string())),
        None => format!("version = \"={}\"", env!("CARGO_PKG_VERSION")),
    };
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
{server}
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
