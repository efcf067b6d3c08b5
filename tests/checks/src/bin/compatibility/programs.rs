//! A release's tests, examples and manual, as programs that depend on today's crates.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use checks::{edit_toml, run, unpack, workspace};

use crate::cargo::cargo_in;
use crate::releases::Release;

/// The old sandbox and bindings are programs too, the latter with code that the release generated.
const MEMBERS: &str =
    "programs taltioni-bindings tests/bench tests/checks tests/constructs tests/end-to-end tests/sandbox tests/support";

pub fn check(release: &Release) -> Result<()> {
    let folder = unpack(release.commit, "programs")?;
    point_to_today(release, &folder)?;
    let mut check = cargo_in(&folder);
    // The generator's tests name its program, which only its own package would be told of.
    run(check
        .args(["check", "--workspace", "--all-targets", "--all-features"])
        .env("CARGO_BIN_EXE_wsdl-codegen", "unused"))?;
    println!("ok: the tests and examples of {} build against today's crates", release.commit);

    let test = |arguments: &[&str]| {
        run(cargo_in(&folder).args(["test", "-p", "constructs", "-p", "end-to-end"]).args(arguments))
    };
    let manual = test(&["--doc"])?;
    ensure!(
        release.manual_pages.iter().all(|page| manual.contains(&format!("{page}.md"))),
        "a page did not run:\n{manual}"
    );
    println!("ok: the examples in its manual run");
    let mut arguments = vec!["--test", "constructs", "--"];
    arguments.extend(release.skipped_tests.iter().flat_map(|name| ["--skip", name]));
    let fixtures = test(&arguments)?;
    ensure!(fixtures.contains("the_stored_form_loses_nothing ... ok"), "the stored JSON was not tested:\n{fixtures}");
    let skipped = release.skipped_tests.len();
    println!("ok: its stored JSON opens whole, and its fixtures' tests pass ({skipped} skipped)");
    Ok(())
}

fn point_to_today(release: &Release, folder: &Path) -> Result<()> {
    edit_toml(&folder.join("Cargo.toml"), |manifest| {
        let own = &mut manifest["workspace"];
        own["members"] = MEMBERS.split(' ').collect::<Vec<_>>().into();
        for &(name, path) in release.crates {
            own["dependencies"][name]["path"] = workspace().join(path).display().to_string().into();
        }
    })?;
    edit_toml(&folder.join("tests/sandbox/Cargo.toml"), |manifest| {
        manifest["package"]["name"] = "released-sandbox".into();
        manifest.insert("lib".to_owned(), toml::toml! { name = "taltioni_sandbox" }.into());
    })?;
    edit_toml(&folder.join("taltioni-bindings/Cargo.toml"), |manifest| {
        manifest["package"]["name"] = "released-bindings".into();
        manifest["package"]
            .as_table_mut()
            .into_iter()
            .for_each(|it| _ = it.insert("autoexamples".to_owned(), false.into()));
    })?;
    fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;

    // The product's own packages are not members, so their examples and tests get one.
    let mut manifest = "[package]\nname = 'programs'\nedition.workspace = true\n[dev-dependencies]\n".to_owned();
    let crates = release.crates.iter().map(|&(name, _)| name).filter(|name| *name != "wsdl-codegen");
    for name in crates.chain(["axum", "tempfile", "test-support", "toml", "uuid"]) {
        writeln!(manifest, "{name}.workspace = true")?;
    }
    manifest += "tokio = { workspace = true, features = ['macros', 'rt-multi-thread'] }\n";
    manifest += "wsdl-codegen = { workspace = true, features = ['cli', 'fetch'] }\n";
    let tests = release.test_folders.iter().map(|&within| ("test", within));
    for (kind, within) in tests.chain([("example", "taltioni-bindings/examples")]) {
        for entry in fs::read_dir(folder.join(within))? {
            let path = entry?.path();
            let name = path.file_stem().context("no name")?.display().to_string();
            let file = if path.is_dir() { path.join("main.rs") } else { path };
            writeln!(manifest, "[[{kind}]]\nname = '{name}'\npath = '{}'", file.display())?;
        }
    }
    fs::create_dir_all(folder.join("programs"))?;
    Ok(fs::write(folder.join("programs/Cargo.toml"), manifest)?)
}
