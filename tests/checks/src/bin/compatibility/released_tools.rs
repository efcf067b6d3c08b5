//! Programs that are built from a release's own crates.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use checks::{edit_toml, run, unpack, workspace};

use crate::cargo::cargo_in;
use crate::releases::Release;

pub struct ReleasedTools {
    /// The release's files.
    pub sources: PathBuf,
    /// Its `wsdl-codegen`.
    pub generator: PathBuf,
    /// `examples/write_stored_data.rs`, on its bindings.
    pub data_writer: Option<PathBuf>,
}

impl ReleasedTools {
    pub fn build(release: &Release) -> Result<Self> {
        let sources = unpack(release.commit, "generator")?;
        let built = workspace().join("target/debug");
        let generator = format!("wsdl-codegen-{}", release.commit);
        edit_toml(&sources.join("codegen/generator/Cargo.toml"), |manifest| {
            manifest["bin"][0]["name"] = generator.as_str().into()
        })?;
        let mut cargo = cargo_in(&sources);
        cargo.args(["build", "--bin", &generator]);
        if !release.writes_stored_data {
            run(cargo.args(["-p", "wsdl-codegen", "--no-default-features", "--features", "cli"]))?;
            return Ok(Self { sources, generator: built.join(generator), data_writer: None });
        }

        let writer = format!("write-stored-data-{}", release.commit);
        let program = workspace().join("tests/checks/examples/write_stored_data.rs");
        let package = sources.join("data-writer");
        fs::create_dir_all(&package)?;
        fs::write(
            package.join("Cargo.toml"),
            format!(
                "[package]\nname = 'data-writer'\nversion.workspace = true\nedition.workspace = true\n\
                 [dev-dependencies]\nanyhow.workspace = true\nserde_json.workspace = true\n\
                 taltioni-bindings = {{ workspace = true, features = ['blocking', 'serde'] }}\n\
                 [[example]]\nname = '{writer}'\npath = '{}'\n",
                program.display()
            ),
        )?;
        edit_toml(&sources.join("Cargo.toml"), |manifest| {
            if let Some(members) = manifest["workspace"]["members"].as_array_mut() {
                members.push("data-writer".into());
            }
        })?;
        // With the whole workspace and an example, other people's crates get the features that they have
        // in `cargo test --workspace`, so that build is reused.
        run(cargo.args(["--workspace", "--example", &writer]))?;
        Ok(Self { sources, generator: built.join(generator), data_writer: Some(built.join("examples").join(writer)) })
    }
}
