//! Peak memory, which needs a process of its own for each measurement.

use std::time::Instant;

use anyhow::{Context, Result};
use taltioni_bindings::operations::GetHealthRecordItemsPaged as Paged;

use crate::timing::{median, milliseconds_since, time};
use crate::{again_with, codec, paging, streaming, transfer};

/// The median of each figure that the probe prints. The last is its peak memory in MB.
pub fn medians(what: &str, argument: &str, runs: usize) -> Result<Vec<f64>> {
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for _ in 0..runs {
        let printed = checks::run(&mut again_with(&["--probe", what, argument])?)?;
        for (index, figure) in printed.split_whitespace().enumerate() {
            columns.resize_with(columns.len().max(index + 1), Vec::new);
            columns[index].push(figure.parse()?);
        }
    }
    Ok(columns.into_iter().map(median).collect())
}

pub fn probe(what: &str, argument: &str) -> Result<()> {
    if what == "codec" {
        let reply = std::fs::read(argument)?.into();
        let start = Instant::now();
        let page = codec::decode::<Paged>(&reply)?;
        let decoded = milliseconds_since(start);
        std::hint::black_box(codec::encode::<Paged>(&page)?);
        println!("{decoded} {}", milliseconds_since(start) - decoded);
    } else if let Some(way) = what.strip_prefix("stream-") {
        println!("{}", time(|| streaming::once(way, argument))?);
    } else if let Some(way) = what.strip_prefix("items-") {
        println!("{}", time(|| paging::once(way, argument))?);
    } else {
        transfer::once(what, argument)?;
    }
    let status = std::fs::read_to_string("/proc/self/status").context("measuring memory needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no VmHWM")?;
    println!("{}", peak.trim().trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6);
    Ok(())
}
