//! Decoding and encoding large replies, from memory to memory.

use std::fs;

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
use crate::server::TEXT;
use crate::stopwatch::Stopwatch;
use crate::timing::{Contender, Schedule, alternate};
use crate::{memory, messages};

const SCHEDULE: Schedule = Schedule { warm_up: 30, rounds: 5, runs: 11 };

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
fn meaning(message: &[u8]) -> Result<Vec<String>> {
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

fn compare<O: Operation<Response: PartialEq>>(
    report: &mut Report,
    (name, ours): (&str, &'static str),
    reply: String,
    subject: &Subject,
    peers: &[Codec],
) -> Result<()> {
    let reply = Bytes::from(reply);
    let value = decode::<O>(&reply)?;
    ensure!(meaning(&encode::<O>(&value)?.into_bytes())? == meaning(&reply)?, "we change the {name} message");
    let mut running = Vec::new();
    for peer in peers {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("reply.xml"), &reply)?;
        let mut command = (peer.build)(subject, folder.path()).context(peer.tool)?;
        running.push(Stopwatch::start(command.current_dir(folder.path())).context(peer.tool)?);
        let theirs = decode::<O>(&fs::read(folder.path().join("encoded.xml"))?.into()).context(peer.tool)?;
        ensure!(theirs == value, "{} changes the {name} message", peer.tool);
    }
    for task in ["decode", "encode"] {
        let own = match task {
            "decode" => Contender::new(ours, || decode::<O>(&reply)),
            _ => Contender::new(ours, || Ok(encode::<O>(&value)?.into_chunks().collect::<Vec<_>>())),
        };
        let theirs = peers
            .iter()
            .zip(&mut running)
            .map(|(peer, stopwatch)| Contender::self_timed(peer.tool, move || stopwatch.time(task)).slow(peer.is_slow));
        let contenders = [own].into_iter().chain(theirs).chain([Contender::new("scan", || scan(&reply))]);
        let mut times = alternate(SCHEDULE, contenders.collect())?;
        // The limit is no tool, so it stays out of the rows.
        let limit = times.pop().context("no limit")?;
        report.case(&format!("{task}-{name}"), &times);
        let ([ratio, ..], time) = (ratios(&times[0], &limit), limit.median());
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
