//! Decoding and encoding large replies, from memory to memory.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bytes::Bytes;
use taltioni_bindings::operations::GetHealthRecordItemsPaged as Paged;
use test_support::canonical;
use wsdl_runtime::soap::{self, Encoded, Format, Package, Strictness};
use wsdl_runtime::{Operation, SoapVersion};

use crate::contracts::inventory::inventory_client::Find;
use crate::contracts::ledger::ledger_client::ListEntries;
use crate::peers::{Codec, GSOAP, INVENTORY, JAXB, LEDGER, PHP, Subject, TALTIONI, ZEEP};
use crate::report::{OURS, Report, TOOLKIT, ratios};
use crate::stopwatch::{self, Stopwatch};
use crate::stub_server::TEXT;
use crate::subprocess::current_exe_with;
use crate::timing::{Contender, Schedule, alternate, time};
use crate::{memory, messages};

/// A turn has several runs, as its first finds the caches full of another tool's data.
const SCHEDULE: Schedule = Schedule { warm_up: 20, rounds: 5, turns: 3, runs: 3 };

/// What the client does with a reply once it has arrived.
pub fn decode<O: Operation>(reply: &Bytes) -> Result<O::Response> {
    let package = Package::parse(TEXT, reply.clone(), Default::default())?;
    let message = soap::decode_response::<O>(&package, Default::default(), Strictness::Lenient)??;
    ensure!(message.deviations.is_empty(), "the reply departs from the contract: {}", message.deviations[0]);
    Ok(message.body)
}

/// What the client does before it sends, up to the pieces that it hands to the socket.
pub fn encode<O: Operation>(body: &O::Response) -> Result<Encoded> {
    Ok(soap::encode_response::<O>(body, &Default::default(), &[], Format::text(SoapVersion::V1_1))?)
}

/// The least that any reader must do.
fn scan(reply: &[u8]) -> Result<usize> {
    Ok(memchr::memchr_iter(b'<', simdutf8::basic::from_utf8(reply)?.as_bytes()).map(std::hint::black_box).count())
}

/// The Body, as a reader that is none of ours sees it.
fn canonical_body(message: &[u8]) -> Result<Vec<String>> {
    let lines = canonical(std::str::from_utf8(message)?).into_iter().skip_while(|line| !line.ends_with("}Body>"));
    // An array's type has a prefix, which each writer picks for itself.
    let without_prefix = |line: String| match line.split_once("arrayType=\"") {
        Some((before, after)) => before.to_owned() + after.split_once(':').map_or(after, |(_, rest)| rest),
        None => line,
    };
    Ok(lines.map(without_prefix).collect())
}

pub fn against_peers(report: &mut Report) -> Result<()> {
    let observations = messages::observations(0..10_000, 10_000)?;
    compare::<Paged>(report, ("10k", OURS), observations, &TALTIONI, &[GSOAP, JAXB, ZEEP])?;
    compare::<Find>(report, ("attributes", TOOLKIT), messages::inventory(10_000), &INVENTORY, &[GSOAP, JAXB])?;
    compare::<ListEntries>(report, ("encoded", TOOLKIT), messages::ledger(10_000), &LEDGER, &[GSOAP, PHP])
}

/// Our side of [`Codec`]. Like the peers it has a process of its own, with a heap that nothing else has used.
pub fn run_as_codec(operation: &str) -> Result<()> {
    fn serve<O: Operation>() -> Result<()> {
        let reply = Bytes::from(fs::read("reply.xml")?);
        let value = decode::<O>(&reply)?;
        fs::write("encoded.xml", encode::<O>(&value)?.into_bytes())?;
        stopwatch::serve(|task| match task {
            "decode" => time(|| decode::<O>(&reply)),
            _ => time(|| Ok(encode::<O>(&value)?.into_chunks().collect::<Vec<_>>())),
        })
    }
    match operation {
        _ if operation == Find::INFO.name() => serve::<Find>(),
        _ if operation == ListEntries::INFO.name() => serve::<ListEntries>(),
        _ => serve::<Paged>(),
    }
}

fn compare<O: Operation<Response: PartialEq>>(
    report: &mut Report,
    (name, ours): (&str, &'static str),
    reply: String,
    subject: &Subject,
    peers: &[Codec],
) -> Result<()> {
    let reply = Bytes::from(reply);
    let value = decode::<O>(&reply)?;
    ensure!(
        canonical_body(&encode::<O>(&value)?.into_bytes())? == canonical_body(&reply)?,
        "we change the {name} message"
    );
    let start = |build: &dyn Fn(&Path) -> Result<Command>| {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("reply.xml"), &reply)?;
        let stopwatch = Stopwatch::start(build(folder.path())?.current_dir(folder.path()))?;
        let written = decode::<O>(&fs::read(folder.path().join("encoded.xml"))?.into())?;
        ensure!(written == value, "it changes the {name} message");
        Ok(stopwatch)
    };
    let mut running = vec![(ours, false, start(&|_| current_exe_with(&["--codec", O::INFO.name()]))?)];
    for peer in peers {
        running.push((peer.tool, peer.is_slow, start(&|folder| (peer.build)(subject, folder)).context(peer.tool)?));
    }
    for task in ["decode", "encode"] {
        let tools = running
            .iter_mut()
            .map(|(tool, is_slow, stopwatch)| Contender::self_timed(tool, move || stopwatch.time(task)).slow(*is_slow));
        let mut times = alternate(SCHEDULE, tools.chain([Contender::new("scan", || scan(&reply))]).collect())?;
        // The limit is no tool, so it stays out of the rows.
        let limit = times.pop().context("no limit")?;
        report.case(&format!("{task}-{name}"), &times);
        let [ratio, ..] = ratios(&times[0], &limit);
        let time = limit.median();
        report.note(&format!(
            "  The limit, finding each `<` and checking UTF-8: {time:.2} ms. Ours is {ratio:.1} times that."
        ));
    }
    report.note(&format!("  The reply is {:.1} MB. Every tool wrote back the values in it.", reply.len() as f64 / 1e6));
    Ok(())
}

/// Each run is a fresh process, so that neither size gains from memory that an allocator has kept.
pub fn scale(report: &mut Report) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut figures = Vec::new();
    for count in [10_000, 100_000] {
        let file = folder.path().join("reply.xml");
        fs::write(&file, messages::observations(0..count, count)?)?;
        figures.push(memory::medians("codec", &file.to_string_lossy(), 9)?);
    }
    let [small, large] = [&figures[0], &figures[1]];
    for (index, work) in ["decode", "encode"].into_iter().enumerate() {
        report.alone(&format!("{work}-10k-cold"), OURS, small[index]);
        report.alone(&format!("{work}-100k-cold"), OURS, large[index]);
    }
    let [decoding, encoding, memory] = [0, 1, 2].map(|index| large[index] / small[index]);
    report.note(&format!(
        "  Ten times the observations: {decoding:.1} times to decode, {encoding:.1} to encode, {memory:.1} times the peak memory ({:.0} and {:.0} MB).",
        small[2], large[2]
    ));
    Ok(())
}
