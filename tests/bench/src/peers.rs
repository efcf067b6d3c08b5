//! The other stacks, each generated from our contract and built when the benchmark runs.
//!
//! A peer takes the numbers of warm-up and timed runs, reads `reply.xml`, writes `values.txt` and
//! `encoded.xml`, and prints a line of decoding times and a line of encoding times.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use checks::{Java, python, require, run, workspace};

use crate::codec::RUNS;
use crate::report::{Runs, median};

type Prepare = fn(&Path) -> Result<(Command, Runs)>;

pub const ALL: [(&str, Prepare); 3] = [("gsoap", gsoap), ("jaxb", jaxb), ("zeep", zeep)];

/// time_t, the default, would drop the milliseconds.
const TYPEMAP: &str = r#"
api = "http://taltioniapi.1.0.taltioni.fi"
data = "HealthRecordClient.Data"
xsd__dateTime = #import "custom/struct_timeval.h" | xsd__dateTime
"#;
const GSOAP_SHARE: &str = "/usr/share/gsoap";

pub struct Outcome {
    pub decode_ms: f64,
    pub encode_ms: f64,
    pub values: String,
    pub encoded: Vec<u8>,
}

pub fn contract() -> PathBuf {
    workspace().join("wsdl/taltioni.wsdl")
}

fn source(name: &str) -> PathBuf {
    workspace().join("tests/bench/peers").join(name)
}

pub fn measure(prepare: Prepare, reply: &[u8]) -> Result<Outcome> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("reply.xml"), reply)?;
    let (mut command, runs) = prepare(folder.path())?;
    let printed =
        run(command.args([runs.warm_up, runs.timed].map(|count| count.to_string())).current_dir(folder.path()))?;
    let mut medians =
        printed.lines().map(|line| median(line.split_whitespace().filter_map(|time| time.parse().ok()).collect()));
    Ok(Outcome {
        decode_ms: medians.next().context("no decoding times")?,
        encode_ms: medians.next().context("no encoding times")?,
        values: fs::read_to_string(folder.path().join("values.txt"))?,
        encoded: fs::read(folder.path().join("encoded.xml"))?,
    })
}

pub fn require_gsoap() -> Result<()> {
    require("soapcpp2", &["-V"], "gSOAP (apt-get install gsoap libgsoap-dev)")
}

/// C, client side only, with no sample messages: the least that gSOAP can be asked for.
pub fn generate_gsoap(contract: &Path, folder: &Path) -> Result<()> {
    fs::write(folder.join("typemap.dat"), TYPEMAP)?;
    run(Command::new("wsdl2h").args(["-c", "-t", "typemap.dat", "-o", "service.h"]).arg(contract).current_dir(folder))?;
    let include = format!("-I{GSOAP_SHARE}/import:{GSOAP_SHARE}");
    run(Command::new("soapcpp2").args(["-c", "-C", "-L", "-x", &include, "service.h"]).current_dir(folder)).map(drop)
}

fn gsoap(folder: &Path) -> Result<(Command, Runs)> {
    require_gsoap()?;
    generate_gsoap(&contract(), folder)?;
    let mut compiler = Command::new("cc");
    // The defines are those that Debian's library was built with.
    compiler.args(["-O2", "-DWITH_IPV6", "-DWITH_DOM", "-I.", "-o", "peer", "soapC.c"]).arg(source("gsoap_peer.c"));
    run(compiler.arg(format!("{GSOAP_SHARE}/custom/struct_timeval.c")).arg("-lgsoap").current_dir(folder))?;
    Ok((Command::new(folder.join("peer")), RUNS))
}

fn jaxb(folder: &Path) -> Result<(Command, Runs)> {
    let java = Java::in_folder(folder)?;
    run(&mut java.wsimport(&contract()))?;
    java.compile(&[source("JaxbPeer.java")])?;
    Ok((java.command("JaxbPeer"), RUNS))
}

fn zeep(_: &Path) -> Result<(Command, Runs)> {
    let mut command = python(source("zeep_peer.py"), "zeep")?;
    command.arg(contract());
    Ok((command, Runs { warm_up: 1, timed: 3 }))
}
