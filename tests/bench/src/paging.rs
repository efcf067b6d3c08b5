//! The memory that reading a long record takes.

use anyhow::{Context, Result, bail, ensure};
use taltioni_bindings::Record;
use test_support::{Request, Response, Server};

use crate::report::Report;
use crate::stub_server::CANNED_ID;
use crate::transfer::{builder, executor, record};
use crate::{memory, messages};

const MOST_MEGABYTES_STREAMING: f64 = 100.0;

fn count_of(way: &str) -> usize {
    if way == "next" { 1_000_000 } else { 20_000 }
}

/// A page that is made when it is asked for. Nothing has been updated lately.
fn page(request: &Request, total: usize) -> Result<Response> {
    let number = |name: &str| request.element(name)?.parse::<usize>().ok();
    let (page, size) = number("Page").zip(number("PageSize")).context("no page")?;
    let total = if request.element("FindByLastUpdated").as_deref() == Some("true") { 0 } else { total };
    let reply = messages::observations((page * size).min(total)..(page * size + size).min(total), total)?;
    Ok(Response::xml(reply.replace(CANNED_ID, &request.element("RequestId").context("no ID")?)))
}

async fn read(way: &str, record: Record) -> Result<usize> {
    let mut items = record.items("Weight");
    let mut count = 0;
    match way {
        "all" => count = items.all().await?.len(),
        "all_by_kind" => count = items.all_by_kind().await?.observations().len(),
        _ => {
            while items.next().await.transpose()?.is_some() {
                count += 1;
            }
        }
    }
    Ok(count)
}

/// One reading, for the process whose memory is measured.
pub fn once(way: &str, url: &str) -> Result<()> {
    let count = executor()?.block_on(read(way, record(builder(url))?))?;
    ensure!(count == count_of(way), "{count} items came");
    Ok(())
}

pub fn measure(report: &mut Report) -> Result<()> {
    for way in ["all", "all_by_kind", "next"] {
        let total = count_of(way);
        let server = Server::start(move |request| {
            page(request, total).unwrap_or_else(|error| Response::new(400, "text/plain", error.to_string()))
        });
        let [time, peak] = memory::medians(&format!("items-{way}"), &server.url(), 1)?[..] else { bail!("no figures") };
        report.with_peak(&format!("items-{}k-{way}", total / 1000), time, peak);
        ensure!(way != "next" || peak < MOST_MEGABYTES_STREAMING, "that is over {MOST_MEGABYTES_STREAMING} MB");
    }
    Ok(())
}
