//! The process that reads one message, under caps, and prints what that cost.

use anyhow::{Context, Result, bail};
use bytes::Bytes;
use wsdl_runtime::__internal::MultipartSplitter;
use wsdl_runtime::soap::{self, Format, MessageError, Package};
use wsdl_runtime::{Limits, Operation, Strictness, XmlErrorKind};

use super::constructs::{CONSTRUCTS, Kind};
use super::process::{cpu_milliseconds, set_caps};
use crate::contracts::{ledger, tree};
use crate::memory::own_peak;
use crate::timing::median;

const MEMORY_CAP_BYTES: u64 = 1 << 30;
const CPU_CAP_SECONDS: u64 = 30;
/// A quick reading is repeated for this long.
const MIN_MILLISECONDS: f64 = 50.0;
const MULTIPART: &str = "multipart/related; boundary=b";

/// Prints the CPU milliseconds, the MB that making and reading the message took, its bytes, and the outcome.
pub fn run_as_probe(name: &str, count: usize) -> Result<()> {
    set_caps(MEMORY_CAP_BYTES, CPU_CAP_SECONDS)?;
    let construct = CONSTRUCTS.iter().find(|construct| construct.name == name).context("no such construct")?;
    let at_start = own_peak()?;
    let message = Bytes::from((construct.message)(count));
    let mut times = Vec::new();
    let mut first = None;
    while times.iter().sum::<f64>() < MIN_MILLISECONDS {
        let start = cpu_milliseconds()?;
        let result = read(construct.kind, &message);
        times.push(cpu_milliseconds()? - start);
        if first.is_none() {
            first = Some((outcome(result)?, own_peak()? - at_start));
        }
    }
    let (outcome, megabytes) = first.context("nothing was read")?;
    println!("{} {megabytes} {} {outcome}", median(times), message.len());
    Ok(())
}

/// Any error but a limit's would mean that the construct was not reached.
fn outcome(result: Result<(), MessageError>) -> Result<&'static str> {
    match result {
        Ok(()) => Ok("read"),
        Err(MessageError::Xml(error)) if error.kind() == XmlErrorKind::Limit => Ok("refused"),
        Err(error) => bail!("{error}"),
    }
}

fn read(kind: Kind, message: &Bytes) -> Result<(), MessageError> {
    match kind {
        Kind::Literal => read_and_write::<tree::forest::Echo>("text/xml", message),
        Kind::Encoded => read_and_write::<ledger::ledger_client::ListEntries>("text/xml", message),
        Kind::Multipart => {
            split(message);
            read_and_write::<tree::forest::Echo>(MULTIPART, message)
        }
    }
}

/// A server reads a request with the same code. What was read is written again, as one that echoes it would.
fn read_and_write<O: Operation>(content_type: &str, message: &Bytes) -> Result<(), MessageError> {
    let package = Package::parse(content_type, message.clone(), Limits::default())?;
    if let Ok(read) = soap::decode_response::<O>(&package, Limits::default(), Strictness::Tolerant)? {
        std::hint::black_box(soap::encode_response::<O>(&read.body, &read.headers, &[], Format::text(read.version))?);
    }
    Ok(())
}

/// As a download does, in chunks of one TCP segment.
fn split(message: &[u8]) {
    let Some(mut splitter) = MultipartSplitter::new(MULTIPART) else { return };
    let mut streamed = Vec::new();
    message.chunks(1460).for_each(|chunk| splitter.feed(chunk, &mut streamed));
    splitter.feed_end(&mut streamed);
}
