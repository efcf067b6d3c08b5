//! The other stacks, each generated from the contract and built when the benchmark runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use checks::{Java, python, require, run, workspace};

/// A contract, and the name of its reply's type in each stack.
pub struct Subject {
    /// From the workspace's root.
    wsdl: &'static str,
    operation: &'static str,
    in_gsoap: &'static str,
    in_java: &'static str,
    is_encoded: bool,
}

pub const TALTIONI: Subject = Subject {
    wsdl: "wsdl/taltioni.wsdl",
    operation: "GetHealthRecordItemsPaged",
    in_gsoap: "_api__GetHealthRecordItemsPagedResponse",
    in_java: "fi.taltioni._0._1.taltioniapi.GetHealthRecordItemsPagedResponse",
    is_encoded: false,
};

pub const INVENTORY: Subject = Subject {
    wsdl: "tests/bench/contracts/inventory.wsdl",
    operation: "Find",
    in_gsoap: "_inventory__FindResponse",
    in_java: "inventory.FindResponse",
    is_encoded: false,
};

pub const LEDGER: Subject = Subject {
    wsdl: "tests/bench/contracts/ledger.wsdl",
    operation: "listEntries",
    in_gsoap: "ledger__listEntriesResponse",
    in_java: "",
    is_encoded: true,
};

/// time_t, the default, would drop the milliseconds.
const TYPEMAP: &str = r#"
api = "http://taltioniapi.1.0.taltioni.fi"
data = "HealthRecordClient.Data"
inventory = "urn:inventory"
ledger = "urn:ledger"
xsd__dateTime = #import "custom/struct_timeval.h" | xsd__dateTime
"#;
const GSOAP_SHARE: &str = "/usr/share/gsoap";

pub fn source(name: &str) -> PathBuf {
    workspace().join("tests/bench/peers").join(name)
}

pub fn require_gsoap() -> Result<()> {
    require("soapcpp2", &["-V"], "gSOAP (apt-get install gsoap libgsoap-dev)")
}

/// C, with no sample messages. With no options but `-C`, it is the least that gSOAP can be asked for.
pub fn gsoap_commands(
    contract: &Path,
    folder: &Path,
    for_wsdl2h: &[&str],
    for_soapcpp2: &[&str],
) -> Result<[Command; 2]> {
    fs::write(folder.join("typemap.dat"), TYPEMAP)?;
    let [mut wsdl2h, mut soapcpp2] = ["wsdl2h", "soapcpp2"].map(Command::new);
    wsdl2h.args(["-c", "-t", "typemap.dat", "-o", "service.h"]).args(for_wsdl2h).arg(contract).current_dir(folder);
    let include = format!("-I{GSOAP_SHARE}/import:{GSOAP_SHARE}");
    soapcpp2.args(["-c", "-L", "-x", &include]).args(for_soapcpp2).arg("service.h").current_dir(folder);
    Ok([wsdl2h, soapcpp2])
}

pub fn generate_gsoap(contract: &Path, folder: &Path, for_wsdl2h: &[&str], for_soapcpp2: &[&str]) -> Result<()> {
    gsoap_commands(contract, folder, for_wsdl2h, for_soapcpp2)?.iter_mut().try_for_each(|it| run(it).map(drop))
}

impl Subject {
    pub fn contract(&self) -> PathBuf {
        workspace().join(self.wsdl)
    }

    /// Builds `program` with the reply's reader and writer. `generated` are more of gSOAP's own files.
    pub fn build_gsoap(&self, folder: &Path, program: &str, generated: &[&str]) -> Result<Command> {
        require_gsoap()?;
        // -F gives subtypes in C, and -t the xsi:type that the other tools write on each encoded value.
        let has_subtypes = self.wsdl == INVENTORY.wsdl;
        let for_wsdl2h: &[&str] = if has_subtypes { &["-F"] } else { &[] };
        let for_soapcpp2: &[&str] = if self.is_encoded { &["-t"] } else { &[] };
        generate_gsoap(&self.contract(), folder, for_wsdl2h, for_soapcpp2)?;
        let tables = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
        for table in tables.filter(|path| path.extension().is_some_and(|it| it == "nsmap")).take(1) {
            fs::rename(table, folder.join("namespaces.c"))?;
        }
        let tag = self.in_gsoap.trim_start_matches('_').replace("__", ":");
        let mut compiler = Command::new("cc");
        // The first two defines are those that Debian's library was built with.
        compiler.args(["-O2", "-DWITH_IPV6", "-DWITH_DOM", "-I.", "-o", "peer", "soapC.c", "namespaces.c"]);
        compiler.args([format!("-DREPLY={}", self.in_gsoap), format!("-DREPLY_TAG=\"{tag}\"")]);
        compiler.arg(format!("-DIS_ENCODED={}", u8::from(self.is_encoded)));
        compiler.args(generated).args([program, "gsoap_reply.c"].map(source));
        run(compiler.arg(format!("{GSOAP_SHARE}/custom/struct_timeval.c")).arg("-lgsoap").current_dir(folder))?;
        Ok(Command::new(folder.join("peer")))
    }

    /// Builds `class` with wsimport's code.
    pub fn build_java(&self, java: &Java, class: &str) -> Result<Command> {
        run(&mut java.wsimport(&self.contract()))?;
        java.compile(&[&format!("{class}.java"), "JaxbPeer.java", "Stopwatch.java"].map(source))?;
        let mut command = java.command(class);
        command.arg(self.in_java);
        Ok(command)
    }
}

/// A stack that decodes and encodes. It reads `reply.xml`, writes what it has read to `encoded.xml`,
/// and is then a [`Stopwatch`](crate::stopwatch::Stopwatch) of `decode` and `encode`.
#[derive(Clone, Copy)]
pub struct Codec {
    pub tool: &'static str,
    pub is_slow: bool,
    pub build: fn(&Subject, &Path) -> Result<Command>,
}

pub const GSOAP: Codec =
    Codec { tool: "gsoap", is_slow: false, build: |subject, folder| subject.build_gsoap(folder, "gsoap_peer.c", &[]) };
pub const JAXB: Codec = Codec {
    tool: "jaxb",
    is_slow: false,
    build: |subject, folder| subject.build_java(&Java::in_folder(folder)?, "JaxbPeer"),
};
pub const ZEEP: Codec = Codec { tool: "zeep", is_slow: true, build: zeep };
pub const PHP: Codec = Codec { tool: "php", is_slow: false, build: php };

fn zeep(subject: &Subject, _: &Path) -> Result<Command> {
    let mut command = python(source("zeep_peer.py"), "zeep")?;
    command.arg(subject.contract()).arg(subject.operation);
    Ok(command)
}

fn php(subject: &Subject, _: &Path) -> Result<Command> {
    require("php", &["--ri", "soap"], "PHP with its SOAP extension (apt-get install php-cli php-soap)")?;
    let mut command = Command::new("php");
    command.args(["-d", "memory_limit=-1"]).arg(source("ledger_peer.php")).arg(subject.contract());
    Ok(command)
}
