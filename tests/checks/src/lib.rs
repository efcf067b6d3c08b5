//! What the checks share: finding their inputs, and running other programs.

mod java;
mod operations;
mod release;
mod running;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail};

pub use self::java::Java;
pub use self::operations::call_every_operation;
pub use self::release::{edit_toml, unpack};
pub use self::running::Running;

pub fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).map(Path::to_owned).unwrap_or_default()
}

/// A folder under `target/` for what is worth keeping between runs.
pub fn work_folder(name: &str) -> Result<PathBuf> {
    let folder = workspace().join("target").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// A script, by its path from `python/`, if `$PYTHON` or `python3` has the modules that it needs.
pub fn python(script: impl AsRef<Path>, modules: &str) -> Result<Command> {
    let interpreter = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let hint = format!("Python 3 with {modules}: pip install -r tests/checks/python/requirements.txt");
    require(&interpreter, &["-c", &format!("import {modules}")], &hint)?;
    let mut command = Command::new(interpreter);
    command.arg(workspace().join("tests/checks/python").join(script)).env("PYTHONDONTWRITEBYTECODE", "1");
    command.env("no_proxy", "*");
    Ok(command)
}

/// Runs `openssl` in `folder`. No argument may have a space.
pub fn openssl(folder: &Path, arguments: &str) -> Result<()> {
    require("openssl", &["version"], "openssl")?;
    run(Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder)).map(drop)
}

/// Writes an RSA key and its certificate as `.key`, `.crt` and `.p12`, for `client` and for `server`.
pub fn make_signing_keys(folder: &Path) -> Result<()> {
    for name in ["client", "server"] {
        let new = format!("-newkey rsa:2048 -nodes -days 1 -subj /C=FI/O=Oy,Ab/CN={name}");
        openssl(folder, &format!("req -x509 {new} -keyout {name}.key -out {name}.crt"))?;
        let pair = format!("-inkey {name}.key -in {name}.crt");
        openssl(folder, &format!("pkcs12 -export {pair} -name {name} -passout pass:store -out {name}.p12"))?;
    }
    Ok(())
}

pub fn require(program: impl AsRef<OsStr>, arguments: &[&str], what: &str) -> Result<()> {
    match Command::new(program).args(arguments).output() {
        Ok(output) if output.status.success() => Ok(()),
        _ => bail!("this check cannot run: it needs {what}"),
    }
}

/// Runs a program to its end, and gives its standard output and standard error.
pub fn run_with_stderr(command: &mut Command) -> Result<(String, String)> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {program}"))?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    if !output.status.success() {
        bail!("{program} failed ({}):\n{stdout}{stderr}", output.status);
    }
    Ok((stdout, stderr))
}

pub fn run(command: &mut Command) -> Result<String> {
    run_with_stderr(command).map(|(stdout, _)| stdout)
}

/// The rows of an `INDEX.tsv`, by the names of its columns. A name ends at its first space.
pub fn read_index(folder: &Path) -> Result<Vec<HashMap<String, String>>> {
    let path = folder.join("INDEX.tsv");
    let text = std::fs::read_to_string(&path)
        .with_context(|| format!("this check cannot run: it needs {}", path.display()))?;
    let mut lines = text.trim_start_matches('\u{FEFF}').lines().filter(|line| !line.trim().is_empty());
    let columns: Vec<_> =
        lines.next().unwrap_or_default().split('\t').filter_map(|name| name.split(' ').next()).collect();
    let rows: Vec<_> = lines
        .map(|line| {
            columns.iter().zip(line.split('\t')).map(|(name, value)| (name.to_string(), value.to_owned())).collect()
        })
        .collect();
    if rows.is_empty() {
        bail!("{} has no rows", path.display());
    }
    Ok(rows)
}

pub fn exit_code(result: Result<()>) -> ExitCode {
    result.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
