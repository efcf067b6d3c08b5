//! The process whose peak memory is measured.

use std::time::Instant;

use anyhow::Result;
use taltioni_bindings::operations::GetHealthRecordItemsPaged as Paged;

use crate::timing::{milliseconds_since, time};
use crate::{codec, memory, paging, streaming, transfer};

pub fn run(what: &str, argument: &str) -> Result<()> {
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
    println!("{}", memory::own_peak()?);
    Ok(())
}
