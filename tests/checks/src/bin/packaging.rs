//! `cargo xtask packaging`: the bindings work for a crate outside the checkout.

use std::fs;
use std::process::{Command, ExitCode};

use anyhow::{Result, ensure};
use checks::{cargo, exit_code, require, run, work_folder, workspace};
use clap::Parser;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};

const SCENARIO: &str = r#"use taltioni_bindings::{Observation, Value, blocking::Client, chrono::Utc};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let given: Vec<String> = std::env::args().collect();
    let record = Client::builder(&given[1]).credentials(&given[2], given[3].as_str()).build()?.record(given[4].as_str());
    record.store([Observation::new("Weight", Utc::now()).with("Weight", Value::number(80.5, "kg"))])?;
    for item in record.items("Weight") {
        println!("{:?}", item?.as_observation().and_then(|weight| weight.number("Weight", "kg")));
    }
    Ok(())
}
"#;

/// Runs a scenario from a crate that uses the last commit by git URL, and from one that uses `cargo package`
#[derive(Parser)]
#[command(bin_name = "cargo xtask packaging")]
struct Options {}

fn main() -> ExitCode {
    Options::parse();
    exit_code(by_git_url().and_then(|()| from_packages()))
}

fn by_git_url() -> Result<()> {
    require("git", &["-C", &workspace().to_string_lossy(), "rev-parse", "HEAD"], "a git checkout")?;
    let commit = run(Command::new("git").args(["rev-parse", "HEAD"]).current_dir(workspace()))?;
    run_scenario(&format!("git = 'file://{}', rev = '{}'", workspace().display(), commit.trim()), "")?;
    println!("ok: a crate that depends on taltioni-bindings by git URL");
    Ok(())
}

fn from_packages() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let version = env!("CARGO_PKG_VERSION");
    let names = ["wsdl-messages", "wsdl-runtime", "taltioni-bindings"];
    let mut package = cargo();
    package.args(["package", "--no-verify", "--allow-dirty", "--target-dir"]).arg(folder.path());
    run(package.args(names.map(|name| format!("--package={name}"))).current_dir(workspace()))?;
    let mut patches = "[patch.crates-io]\n".to_owned();
    for name in names {
        run(Command::new("tar").arg("xzf").arg(format!("package/{name}-{version}.crate")).current_dir(folder.path()))?;
        patches += &format!("{name} = {{ path = '{}' }}\n", folder.path().join(format!("{name}-{version}")).display());
    }
    run_scenario(&format!("version = '{version}'"), &patches)?;
    println!("ok: a crate that depends on the output of cargo package");
    Ok(())
}

fn run_scenario(source: &str, patches: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let sandbox = Sandbox::start()?;
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text);
    let package = "[package]\nname = 'application'\nedition = '2021'\n[[bin]]\nname = 'application'\npath = 'main.rs'";
    write(
        "Cargo.toml",
        &format!("{package}\n[dependencies]\ntaltioni-bindings = {{ {source}, features = ['blocking'] }}\n{patches}"),
    )?;
    write("main.rs", SCENARIO)?;
    let mut application = cargo();
    application.args(["run", "--quiet", "--", &sandbox.endpoint(), APPLICATION_ID, SHARED_SECRET, ACCESS_TOKEN]);
    application.env("CARGO_TARGET_DIR", work_folder("packaging")?).env("CARGO_PROFILE_DEV_DEBUG", "false");
    let printed = run(application.current_dir(folder.path()))?;
    ensure!(printed.trim() == "Some(80.5)", "the scenario printed {printed:?}");
    ensure!(
        !fs::read_to_string(folder.path().join("Cargo.lock"))?.contains("wsdl-codegen"),
        "users build the generator"
    );
    Ok(())
}
