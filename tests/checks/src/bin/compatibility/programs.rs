//! A release's tests, examples and manual, as programs that depend on today's crates.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use checks::{edit_toml, run, unpack, workspace};

use crate::cargo_in;

const PRODUCT: [(&str, &str); 4] = [
    ("wsdl-runtime", "codegen/runtime"),
    ("wsdl-codegen", "codegen/generator"),
    ("taltioni-bindings", "taltioni-bindings"),
    ("taltioni-sandbox", "tests/sandbox"),
];

/// The old sandbox and bindings are programs too, the latter with code that the release generated.
const MEMBERS: &str =
    "programs taltioni-bindings tests/bench tests/checks tests/constructs tests/end-to-end tests/sandbox tests/support";

/// Each ends by expecting an error for a row of `docs/drift.md` that is read: a name in another namespace,
/// an `xsi:type` with no declared prefix, and another spelling of a number. Today's tests have the rest of them.
const EXPECT_A_REFUSAL: [&str; 3] = [
    "forms_decide_namespaces_at_every_depth",
    "subtypes_are_told_apart_by_xsi_type",
    "a_wrong_value_is_refused_with_its_path_and_without_itself",
];

pub fn check(release: &str) -> Result<()> {
    let folder = unpack(release, "programs")?;
    point_to_today(&folder)?;
    let mut check = cargo_in(&folder);
    // The generator's tests name its program, which only its own package would be told of.
    run(check
        .args(["check", "--workspace", "--all-targets", "--all-features"])
        .env("CARGO_BIN_EXE_wsdl-codegen", "unused"))?;
    println!("ok: the tests and examples of {release} build against today's crates");

    let test = |arguments: &[&str]| {
        run(cargo_in(&folder).args(["test", "-p", "constructs", "-p", "end-to-end"]).args(arguments))
    };
    let manual = test(&["--doc"])?;
    ensure!(
        ["README", "guide", "sandbox"].iter().all(|page| manual.contains(&format!("{page}.md"))),
        "a page did not run:\n{manual}"
    );
    println!("ok: the examples in its manual run");
    let skips = EXPECT_A_REFUSAL.map(|name| ["--skip", name]);
    let fixtures = test(&[&["--test", "constructs", "--"], skips.as_flattened()].concat())?;
    ensure!(fixtures.contains("the_stored_form_loses_nothing ... ok"), "the stored JSON was not tested:\n{fixtures}");
    println!("ok: its stored JSON opens whole, and its fixtures' tests pass, but for {} that are not run", skips.len());
    Ok(())
}

fn point_to_today(folder: &Path) -> Result<()> {
    edit_toml(&folder.join("Cargo.toml"), |manifest| {
        let own = &mut manifest["workspace"];
        own["members"] = MEMBERS.split(' ').collect::<Vec<_>>().into();
        for (name, path) in PRODUCT {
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
    for name in
        ["axum", "taltioni-bindings", "taltioni-sandbox", "tempfile", "test-support", "toml", "uuid", "wsdl-runtime"]
    {
        writeln!(manifest, "{name}.workspace = true")?;
    }
    manifest += "tokio = { workspace = true, features = ['macros', 'rt-multi-thread'] }\n";
    manifest += "wsdl-codegen = { workspace = true, features = ['cli', 'fetch'] }\n";
    for (kind, within) in [
        ("example", "taltioni-bindings/examples"),
        ("test", "codegen/runtime/tests"),
        ("test", "codegen/generator/tests"),
    ] {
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
