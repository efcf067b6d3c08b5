//! Stores what an application would. `cargo xtask compatibility` builds this on a release's crates.
//!
//! It reads `items.xml` in the current folder, and writes `items.json`, `start.txt`, `mark.txt` and `mark.json` there.

use std::fs;

use anyhow::{Context, Result, bail};
use taltioni_bindings::blocking::Client;
use taltioni_bindings::{Item, Mark, StoreHealthRecordItemsRequest, from_xml};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [endpoint, application_id, secret, token] = arguments.as_slice() else {
        bail!("give an endpoint, an ApplicationId, a shared secret and a token");
    };

    let request: StoreHealthRecordItemsRequest = from_xml(&fs::read_to_string("items.xml")?)?;
    let items: Vec<Item> = request.health_record_data.context("items.xml has no items")?.into_items().collect();
    fs::write("items.json", serde_json::to_string(&items)?)?;

    let record = Client::builder(endpoint).credentials(application_id, secret).build()?.record(token);
    let start = Mark::start("Weight");
    let mark = record.changes_since(&start)?.mark;
    fs::write("start.txt", start.to_string())?;
    fs::write("mark.txt", mark.to_string())?;
    fs::write("mark.json", serde_json::to_string(&mark)?)?;
    Ok(())
}
