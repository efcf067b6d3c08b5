//! What each tool, with its default settings, makes of replies and contracts that are not the simplest.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;
use checks::{Java, python, read_index, require, workspace};
use wsdl_runtime::Operation;
use wsdl_runtime::soap::{self, Package, Strictness};

use crate::contracts::inventory::inventory_client::Find;
use crate::contracts::ledger::ledger_client::ListEntries;
use crate::peers::{self, Codec, GSOAP, INVENTORY, JAXB, LEDGER, Subject, ZEEP};
use crate::report::Report;
use crate::stub_server::TEXT;
use crate::{building, codec, messages};

const PEERS: [Codec; 3] = [ZEEP, JAXB, GSOAP];

/// A reply, and what shows in it, once a tool has read it and written it again, that nothing was lost.
struct Case {
    name: &'static str,
    change: (&'static str, &'static str),
    trace: &'static [&'static str],
}

const LITERAL: [Case; 7] = [
    Case { name: "Subtypes by xsi:type", change: ("", ""), trace: &["41943040"] },
    Case {
        name: "Text with spaces at its ends, and CR",
        change: (">build-0.", "> b&#13;x <!---->"),
        trace: &["> b&#13;x ", "> b&#xD;x "],
    },
    Case { name: "An unknown element", change: ("<runs ", "<newer>kept</newer><runs "), trace: &[">kept<"] },
    Case { name: "An unknown attribute", change: (" cores=", " newer=\"kept\" cores="), trace: &["\"kept\""] },
    Case { name: "An unknown enumeration value", change: ("\"on\"", "\"booting\""), trace: &["booting"] },
    Case {
        name: "Members out of order",
        change: ("<name>Häm", "<runs kind=\"k\">early</runs><name>Häm"),
        trace: &[">early<"],
    },
    Case {
        name: "A number too large for its type",
        change: ("cores=\"4\"", "cores=\"4294967300\""),
        trace: &["4294967300"],
    },
];
const ENCODED: [Case; 1] = [Case { name: "rpc/encoded", change: ("", ""), trace: &[">region 10<"] }];

fn outcome(case: &Case, written: Option<&[u8]>) -> &'static str {
    match written.map(String::from_utf8_lossy) {
        None => "an error",
        Some(text) if case.trace.iter().any(|trace| text.contains(trace)) => "kept",
        Some(_) => "lost or changed",
    }
}

fn ours<O: Operation>(reply: &str) -> Result<bytes::Bytes> {
    let package = Package::parse(TEXT, reply.to_owned().into(), Default::default())?;
    let message = soap::decode_response::<O>(&package, Default::default(), Strictness::Lenient)??;
    Ok(codec::encode::<O>(&message.body)?.into_bytes())
}

/// A contract may name any URL, so each tool runs with no network.
fn succeeds_offline(command: &Command, folder: &Path) -> Result<bool> {
    let mut isolated = Command::new("unshare");
    isolated.args(["--map-root-user", "--net"]).arg(command.get_program()).args(command.get_args());
    isolated.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    Ok(isolated.current_dir(folder).stdin(Stdio::null()).output()?.status.success())
}

fn replies<O: Operation>(report: &Report, subject: &Subject, reply: &str, cases: &[Case]) -> Result<()> {
    let folders = PEERS.iter().map(|_| tempfile::tempdir()).collect::<Result<Vec<_>, _>>()?;
    let mut built: Vec<_> =
        PEERS.iter().zip(&folders).map(|(peer, folder)| (peer.build)(subject, folder.path())).collect();
    for case in cases {
        let reply = reply.replacen(case.change.0, case.change.1, 1);
        let mut cells = vec![outcome(case, ours::<O>(&reply).ok().as_deref()).to_owned()];
        for (command, folder) in built.iter_mut().zip(&folders) {
            fs::write(folder.path().join("reply.xml"), &reply)?;
            cells.push(match command {
                Ok(command) => {
                    let has_run = succeeds_offline(command, folder.path())?;
                    let written = if has_run { Some(fs::read(folder.path().join("encoded.xml"))?) } else { None };
                    outcome(case, written.as_deref()).to_owned()
                }
                Err(error) => format!("not built: {:.150}", error.to_string().replace('\n', " ")),
            });
        }
        report.note(&format!("| {} | {} |", case.name, cells.join(" | ")));
    }
    Ok(())
}

/// How many contracts each tool takes without an error. Nothing is compiled.
fn contracts(report: &Report, name: &str) -> Result<()> {
    let corpus = workspace().join("../shared").join(name);
    let Ok(rows) = read_index(&corpus).inspect_err(|error| report.note(&error.to_string())) else { return Ok(()) };
    let generator = building::generator(&workspace(), &[])?;
    let java = Java::in_folder(Path::new("."))?;
    let mut counts = [0; 4];
    for contract in rows.iter().map(|row| corpus.join(&row["entry"])) {
        let folder = tempfile::tempdir()?;
        let mut own = Command::new(&generator);
        own.args(["generate", "--offline", "--out", "own"]).arg(&contract);
        let mut zeep = python(peers::source("zeep_offline.py"), "zeep")?;
        zeep.arg(&contract);
        let gsoap = peers::gsoap_commands(&contract, folder.path(), &[], &["-C"])?;
        let tools = [vec![own], vec![zeep], vec![java.wsimport(&contract)], gsoap.into()];
        for (count, commands) in counts.iter_mut().zip(tools) {
            let each =
                commands.iter().map(|command| succeeds_offline(command, folder.path())).collect::<Result<Vec<_>>>()?;
            *count += usize::from(each.into_iter().all(|has_succeeded| has_succeeded));
        }
    }
    report.note(&format!(
        "| Contracts taken, of {} in {name} | {} |",
        rows.len(),
        counts.map(|it| it.to_string()).join(" | ")
    ));
    Ok(())
}

pub fn measure(report: &Report) -> Result<()> {
    peers::require_gsoap()?;
    require("unshare", &["--map-root-user", "--net", "true"], "unshare, to keep the tools off the network")?;
    report.note("| | wsdl-codegen | zeep | JAX-WS | gSOAP |");
    replies::<Find>(report, &INVENTORY, &messages::inventory(1), &LITERAL)?;
    replies::<ListEntries>(report, &LEDGER, &messages::ledger(2), &ENCODED)?;
    ["corpus", "awkward-contracts"].into_iter().try_for_each(|name| contracts(report, name))
}
