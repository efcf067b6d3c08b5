//! Generating code, and compiling it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use checks::{Java, cargo, run, workspace};

use crate::peers;
use crate::report::{OURS, Report, Runs, time};

const GENERATOR: &str = "wsdl-codegen";
const ONCE: Runs = Runs { warm_up: 0, timed: 1 };

fn generator() -> Result<PathBuf> {
    run(cargo().args(["build", "--quiet", "--release", "--package", GENERATOR]).current_dir(workspace()))?;
    Ok(std::env::current_exe()?.with_file_name(GENERATOR))
}

fn generate_crate(generator: &Path, contract: &Path, folder: &Path) -> Result<String> {
    run(Command::new(generator)
        .arg("generate")
        .arg(contract)
        .args(["--offline", "--crate-name", "service", "--out"])
        .arg(folder))
}

/// Each tool runs as a whole process, into an empty folder, and compiles nothing.
pub fn generate(report: &mut Report, large: Option<&Path>) -> Result<()> {
    peers::require_gsoap()?;
    let (generator, own) = (generator()?, peers::contract());
    let cases = [
        ("generate-taltioni", Some(own.as_path()), Runs { warm_up: 1, timed: 7 }),
        ("generate-e-conomic", large, Runs { warm_up: 0, timed: 3 }),
    ];
    for (case, contract, runs) in cases {
        let Some(contract) = contract else { continue };
        let time_in_folders = |work: &dyn Fn(&Path) -> Result<()>| {
            let folders = (0..runs.warm_up + runs.timed).map(|_| tempfile::tempdir()).collect::<Result<Vec<_>, _>>()?;
            let mut unused = folders.iter();
            time(runs, || unused.next().map_or(Ok(()), |folder| work(folder.path())))
        };
        let wsimport = Java::in_folder(Path::new("."))?;
        let times = [
            (GENERATOR, time_in_folders(&|folder| generate_crate(&generator, contract, folder).map(drop))?),
            ("gsoap", time_in_folders(&|folder| peers::generate_gsoap(contract, folder))?),
            ("wsimport", time_in_folders(&|folder| run(wsimport.wsimport(contract).current_dir(folder)).map(drop))?),
        ];
        report.case(case, &times);
    }
    Ok(())
}

/// Each starts from an empty target folder, with the dependencies downloaded.
pub fn build(report: &mut Report, large: Option<&Path>) -> Result<()> {
    let time_cargo = |folder: &Path, arguments: &[&str]| {
        fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        run(cargo().arg("fetch").current_dir(folder))?;
        time(ONCE, || run(cargo().args(arguments).env("CARGO_TARGET_DIR", folder.join("target")).current_dir(folder)))
    };
    if let Some(contract) = large {
        let folder = tempfile::tempdir()?;
        generate_crate(&generator()?, contract, folder.path())?;
        report.case(
            "check-dependencies",
            &[(GENERATOR, time_cargo(folder.path(), &["check", "--package", "wsdl-runtime"])?)],
        );
        report.case("check-e-conomic", &[(GENERATOR, time_cargo(folder.path(), &["check"])?)]);
    }
    for (case, default_features) in [("build-application", true), ("build-application-no-tls", false)] {
        let folder = tempfile::tempdir()?;
        let dependency = format!(
            "path = '{}', default-features = {default_features}",
            workspace().join("taltioni-bindings").display()
        );
        let manifest =
            "[package]\nname = 'application'\nedition = '2024'\n[[bin]]\nname = 'application'\npath = 'main.rs'";
        fs::write(
            folder.path().join("Cargo.toml"),
            format!("{manifest}\n[dependencies]\ntaltioni-bindings = {{ {dependency} }}"),
        )?;
        fs::write(
            folder.path().join("main.rs"),
            r#"fn main() { dbg!(taltioni_bindings::Client::builder("").build().is_ok()); }"#,
        )?;
        report.case(case, &[(OURS, time_cargo(folder.path(), &["build"])?)]);
        let tree =
            run(cargo().args(["tree", "--edges", "normal,build", "--prefix", "none"]).current_dir(folder.path()))?;
        let crates: BTreeSet<_> = tree.lines().skip(1).map(|line| line.trim_end_matches(" (*)")).collect();
        report.note(&format!("  It has {} dependencies, build dependencies included.", crates.len()));
    }
    Ok(())
}
