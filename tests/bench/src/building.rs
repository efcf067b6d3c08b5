//! Generating code, and compiling it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use checks::{Java, cargo, run, unpack, workspace};
use tempfile::TempDir;

use crate::peers::{self, TALTIONI};
use crate::report::{OURS, Report};
use crate::timing::{Contender, Schedule, alternate, time};

const GENERATOR: &str = "wsdl-codegen";
/// The release that compile times are set beside.
const RELEASE: &str = "be48862";
const THRICE: Schedule = Schedule { warm_up: 0, rounds: 3, turns: 1, runs: 1 };

/// Builds the generator of a checkout.
pub fn generator(checkout: &Path, options: &[&str]) -> Result<PathBuf> {
    let target = checkout.join("target");
    let mut build = cargo();
    build.args(["build", "--quiet", "--release", "--package", GENERATOR, "--target-dir"]).arg(&target);
    run(build.args(options).current_dir(checkout))?;
    Ok(target.join("release").join(GENERATOR))
}

fn generate_crate(generator: &Path, contract: &Path, folder: &Path) -> Result<()> {
    let mut command = Command::new(generator);
    run(command.arg("generate").arg(contract).args(["--offline", "--crate-name", "service", "--out"]).arg(folder))?;
    Ok(())
}

fn in_empty_folder<'a>(tool: &'static str, work: impl Fn(&Path) -> Result<()> + 'a) -> Contender<'a> {
    Contender::self_timed(tool, move || {
        let folder = tempfile::tempdir()?;
        time(|| work(folder.path()))
    })
}

/// Each tool runs as a whole process, and compiles nothing.
pub fn generate(report: &mut Report, large: Option<&Path>) -> Result<()> {
    peers::require_gsoap()?;
    let generator = generator(&workspace(), &[])?;
    let own = TALTIONI.contract();
    let java = Java::in_folder(Path::new("."))?;
    let cases = [
        ("generate-taltioni", Some(own.as_path()), Schedule { warm_up: 1, rounds: 7, turns: 1, runs: 1 }),
        ("generate-e-conomic", large, THRICE),
    ];
    for (case, contract, schedule) in cases {
        let Some(contract) = contract else { continue };
        let contenders = vec![
            in_empty_folder(GENERATOR, |folder| generate_crate(&generator, contract, folder)),
            in_empty_folder("gsoap", |folder| peers::generate_gsoap(contract, folder, &[], &["-C"])),
            in_empty_folder("wsimport", |folder| run(java.wsimport(contract).current_dir(folder)).map(drop)),
        ];
        report.case(case, &alternate(schedule, contenders)?);
    }
    Ok(())
}

/// A crate outside the workspace, with a target folder of its own.
struct Project(TempDir);

impl Project {
    /// Its dependencies are downloaded, in the versions that `checkout` has locked.
    fn new(checkout: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<Self> {
        let project = Self(tempfile::tempdir()?);
        write(project.0.path())?;
        fs::copy(checkout.join("Cargo.lock"), project.0.path().join("Cargo.lock"))?;
        project.cargo("fetch")?;
        Ok(project)
    }

    fn application(checkout: &Path, features: &str) -> Result<Self> {
        let package =
            "[package]\nname = 'application'\nedition = '2024'\n[[bin]]\nname = 'application'\npath = 'main.rs'";
        let bindings = checkout.join("taltioni-bindings");
        let dependency = format!("path = '{}', default-features = false, features = [{features}]", bindings.display());
        Self::new(checkout, |folder| {
            let manifest = format!("{package}\n[dependencies]\ntaltioni-bindings = {{ {dependency} }}");
            fs::write(folder.join("Cargo.toml"), manifest)?;
            let main = r#"fn main() { dbg!(taltioni_bindings::Client::builder("").build().is_ok()); }"#;
            Ok(fs::write(folder.join("main.rs"), main)?)
        })
    }

    fn cargo(&self, arguments: &str) -> Result<String> {
        let mut command = cargo();
        command.args(arguments.split(' ')).env("CARGO_TARGET_DIR", self.0.path().join("target"));
        run(command.env_remove("CARGO_INCREMENTAL").current_dir(self.0.path()))
    }

    /// Times `arguments` after `cleaning`.
    fn contender<'a>(&'a self, tool: &'static str, cleaning: &'a str, arguments: &'a str) -> Contender<'a> {
        Contender::self_timed(tool, move || {
            self.cargo(cleaning)?;
            time(|| self.cargo(arguments))
        })
    }

    fn dependencies(&self) -> Result<usize> {
        let tree = self.cargo("tree --edges normal,build --prefix none")?;
        Ok(tree.lines().skip(1).map(|line| line.trim_end_matches(" (*)")).collect::<BTreeSet<_>>().len())
    }
}

/// The generated crate alone, with its dependencies built beforehand.
pub fn large_crate(report: &mut Report, contract: Option<&Path>) -> Result<()> {
    let Some(contract) = contract else { return Ok(()) };
    let release = unpack(RELEASE, "bench")?;
    let project = |checkout: &Path, options| {
        let generator = generator(checkout, options)?;
        let project = Project::new(checkout, |folder| generate_crate(&generator, contract, folder))?;
        project.cargo("build --package wsdl-runtime").map(|_| project)
    };
    let ours = project(&workspace(), &[])?;
    let released = project(&release, &["--no-default-features", "--features=cli"])?;
    let contenders = [(GENERATOR, &ours), (RELEASE, &released)]
        .map(|(tool, project)| project.contender(tool, "clean --package service", "build"));
    report.case("build-e-conomic", &alternate(THRICE, contenders.into())?);
    report.alone("check-dependencies", GENERATOR, time(|| ours.cargo("check --package wsdl-runtime"))?);
    report.alone("check-e-conomic", GENERATOR, time(|| ours.cargo("check"))?);
    Ok(())
}

/// An application and all its dependencies, from an empty target folder.
pub fn application(report: &mut Report) -> Result<()> {
    let today = |features| Project::application(&workspace(), features);
    let projects = [
        ("native-tls", today("'native-tls'")?),
        ("rustls", today("'rustls'")?),
        ("no-tls", today("")?),
        (RELEASE, Project::application(&unpack(RELEASE, "bench")?, "'rustls'")?),
    ];
    let contenders = projects.iter().map(|(tool, project)| project.contender(tool, "clean", "build"));
    let times = alternate(THRICE, contenders.collect())?;
    report.case("build-application-by-tls", &times);
    report.alone("build-application", OURS, times[1].median());
    report.alone("build-application-no-tls", OURS, times[2].median());
    for (tool, project) in &projects {
        report.note(&format!("  {tool}: {} dependencies, build dependencies included.", project.dependencies()?));
    }
    Ok(())
}
