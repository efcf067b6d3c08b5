//! What a release's own code has stored, today's opens whole: items, marks and fetched contracts.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use checks::{run, workspace};
use serde_json::{Value as Json, json};
use taltioni_bindings::blocking::{Client, Record};
use taltioni_bindings::chrono::Utc;
use taltioni_bindings::{Item, Mark, Observation, StoreHealthRecordItemsRequest, Value, from_xml};
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};
use test_support::every_field::Schemas;
use test_support::{Response, Server};
use wsdl_codegen::{Contract, Settings};

use crate::releases::Release;

pub fn check(release: &Release, writer: &Path, generator: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    fs::write(folder.join("items.xml"), items_of_every_kind()?)?;

    // A mark passes over the first weight by its time, and over the second by its hash.
    let sandbox = Sandbox::start()?;
    let record = Client::from(sandbox.client()?).record(ACCESS_TOKEN);
    record.store([weight(70.0)])?;
    sandbox.advance_clock(Duration::from_secs(200));
    record.store([weight(71.0)])?;
    run(Command::new(writer)
        .args([&sandbox.endpoint(), APPLICATION_ID, SHARED_SECRET, ACCESS_TOKEN])
        .current_dir(folder))?;
    record.store([weight(72.0)])?;

    let commit = release.commit;
    check_items(folder).with_context(|| format!("the items that {commit} stored"))?;
    check_marks(folder, &record).with_context(|| format!("the marks that {commit} stored"))?;
    check_fetched(folder, generator).with_context(|| format!("the contract that {commit} fetched"))?;
    println!("ok: the items, marks and fetched contract that {commit} stores open whole");
    Ok(())
}

fn weight(kilograms: f64) -> Observation {
    Observation::new("Weight", Utc::now()).with("Weight", Value::number(kilograms, "kg"))
}

/// With every field set, a number that JSON lacks, and members that the contract lacks.
fn items_of_every_kind() -> Result<String> {
    let contract = fs::read_to_string(workspace().join("wsdl/taltioni.wsdl"))?;
    let xml = Schemas::of_wsdl(&contract).instance("StoreHealthRecordItemsRequest");
    let xml = xml.replace(">11.5</NumberValue>", ">-INF</NumberValue>");
    Ok(xml.replace("</Notes>", r#"</Notes><Future xmlns="urn:future" unit="x">kept</Future>"#))
}

fn check_items(folder: &Path) -> Result<()> {
    let stored = fs::read_to_string(folder.join("items.json"))?;
    ensure!(stored.contains("urn:future") && stored.contains("INF"), "the awkward values were not stored");
    let opened: Vec<Item> = serde_json::from_str(&stored)?;
    let request: StoreHealthRecordItemsRequest = from_xml(&fs::read_to_string(folder.join("items.xml"))?)?;
    let expected: Vec<Item> = request.health_record_data.unwrap_or_default().into_items().collect();
    ensure!(opened == expected, "they open as {}, and not as {}", json!(opened), json!(expected));
    ensure!(json!(opened) == serde_json::from_str::<Json>(&stored)?, "they are written back as {}", json!(opened));
    Ok(())
}

fn check_marks(folder: &Path, record: &Record) -> Result<()> {
    for (file, expected) in [("start.txt", [70.0, 71.0, 72.0].as_slice()), ("mark.txt", &[72.0])] {
        let stored = fs::read_to_string(folder.join(file))?;
        let mark: Mark = stored.parse()?;
        ensure!(mark.to_string() == stored, "{stored} prints back as {mark}");
        check_changes(record, &mark, expected)?;
    }
    let stored = fs::read_to_string(folder.join("mark.json"))?;
    let mark: Mark = serde_json::from_str(&stored)?;
    ensure!(serde_json::to_string(&mark)? == stored, "{stored} is written back as {}", json!(mark));
    check_changes(record, &mark, &[72.0])
}

fn check_changes(record: &Record, mark: &Mark, expected: &[f64]) -> Result<()> {
    let changes = record.changes_since(mark)?;
    let weights: Vec<f64> = changes.items.iter().filter_map(|it| it.as_observation()?.number("Weight", "kg")).collect();
    ensure!(weights == expected, "{mark} gives the weights {weights:?}, and not {expected:?}");
    let next: Mark = changes.mark.to_string().parse()?;
    ensure!(record.changes_since(&next)?.items.is_empty(), "the mark after {mark} gives items again");
    Ok(())
}

/// The contract imports a schema, which includes one and imports another.
fn check_fetched(folder: &Path, generator: &Path) -> Result<()> {
    let fixtures = workspace().join("tests/constructs/fixtures");
    let server = Server::start(move |request| {
        match fs::read_to_string(fixtures.join(request.target().trim_start_matches('/'))) {
            Ok(document) => Response::xml(document.replace("urn:fixture", "../include.xsd")),
            Err(_) => Response::new(404, "", ""),
        }
    });
    let url = format!("http://{}/parts/echo.wsdl", server.address());
    run(Command::new(generator).args(["fetch", &url, "--out", "fetched"]).current_dir(folder))?;

    let mut settings = Settings::default();
    settings.deny_warnings = true;
    let expected = Contract::load(&url, &settings)?.modules()?;
    let entry = folder.join("fetched/contract.wsdl");
    settings.offline = true;
    let opened = Contract::load(&entry.to_string_lossy(), &settings)?.modules()?;
    ensure!(opened.files() == expected.files(), "it gives other code than its URL does");
    // `fetch` replaces only a folder that it knows for its own.
    wsdl_codegen::fetch(&url, &entry, &Settings::default())?;
    Ok(())
}
