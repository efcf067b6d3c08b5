//! `cargo xtask conformance`: against the metadata that the real service published, and against
//! messages from other stacks' test suites.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use checks::{call_every_operation, exit_code, read_index, require, run, workspace};
use clap::Parser;
use sha2::{Digest, Sha256};
use taltioni_bindings::{Mtom, blocking};
use test_support::{Response, Server};
use wsdl_codegen::__internal::Plan;
use wsdl_codegen::{Contract, Settings};
use wsdl_runtime::soap::{MessageError, Package};

/// The host that the published documents name. It is mapped to files, and never contacted.
const PUBLISHED_AT: &str = "https://asiakastestipalvelut.taltioni.fi";
const API: &str = "http://taltioniapi.1.0.taltioni.fi";

/// Checks the code against the published metadata, and the runtime against other stacks' messages
#[derive(Parser)]
#[command(bin_name = "cargo xtask conformance")]
struct Options {
    /// The reference material, with taltioni/published and soap-messages [default: ../shared]
    #[arg(long, value_name = "DIR")]
    reference: Option<PathBuf>,
}

fn main() -> ExitCode {
    exit_code(check(&Options::parse().reference.unwrap_or(workspace().join("../shared"))))
}

fn check(reference: &Path) -> Result<()> {
    let published = std::path::absolute(reference.join("taltioni/published"))?;
    let url_and_file =
        |row: HashMap<String, String>| (format!("{PUBLISHED_AT}{}", row["served_at"]), published.join(&row["file"]));
    let files: HashMap<String, PathBuf> = read_index(&published)?.into_iter().map(url_and_file).collect();
    require("xmllint", &["--version"], "xmllint (apt-get install libxml2-utils)")?;
    let operations = same_code(&files)?;
    valid_requests(&files, operations)?;
    let messages = reference.join("soap-messages");
    for row in read_index(&messages)? {
        println!("ok: {}: {}", row["file"], read_message(&messages, &row).with_context(|| row["file"].clone())?);
    }
    Ok(())
}

/// Gives the number of operations.
fn same_code(files: &HashMap<String, PathBuf>) -> Result<usize> {
    let mut settings = Settings::from_file(workspace().join("wsdl/taltioni.toml"))?;
    settings.offline = true;
    settings.imports.extend(files.clone());
    let contract = Contract::load(&format!("{PUBLISHED_AT}/Taltioni?wsdl"), &settings)?;
    let mut plan = Plan::default();
    plan.whole_folder(&workspace().join("taltioni-bindings/src/generated"), contract.modules()?.files())?;
    let differing: Vec<_> = plan.changes().iter().map(|change| &change.path).collect();
    ensure!(differing.is_empty(), "the published metadata gives other code for {differing:?}");
    println!("ok: the {} published documents give the committed code, byte for byte", contract.documents().len());
    Ok(contract.operations().len())
}

fn valid_requests(files: &HashMap<String, PathBuf>, operations: usize) -> Result<()> {
    let server = Server::always(Response::new(400, "", ""));
    let client = blocking::Client::builder(server.url()).credentials("id", "secret").mtom(Mtom::Never).build()?;
    call_every_operation(&client, &client.record("token"))?;
    let requests = server.requests();
    let actions: BTreeSet<_> = requests.iter().map(|request| request.header("soapaction")).collect();
    ensure!(actions.len() == operations, "{} of {operations} operations were called", actions.len());

    let folder = tempfile::tempdir()?;
    let entries: String =
        files.iter().map(|(url, file)| format!(r#"<system systemId="{url}" uri="{}"/>"#, file.display())).collect();
    fs::write(
        folder.path().join("catalog.xml"),
        format!(r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>"#),
    )?;
    fs::write(folder.path().join("envelope.xsd"), envelope_schema())?;
    let validate = |xml: &str| {
        fs::write(folder.path().join("request.xml"), xml)?;
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--nonet", "--noout", "--schema", "envelope.xsd", "request.xml"]);
        run(xmllint.env("XML_CATALOG_FILES", "catalog.xml").current_dir(folder.path()))
    };
    for request in &requests {
        validate(&request.text()).with_context(|| format!("{:?}", request.header("soapaction")))?;
    }
    let largest = requests.iter().map(test_support::Request::text).max_by_key(String::len).unwrap_or_default();
    ensure!(
        validate(&largest.replacen("Notes>", "Note>", 2)).is_err(),
        "libxml2 accepts a wrong request, so it checks nothing"
    );
    println!("ok: {} requests with every field set are valid by libxml2 and the published schemas", requests.len());
    Ok(())
}

/// An envelope whose headers and body must be declared by the published schemas.
fn envelope_schema() -> String {
    let section = |name: &str, occurs: &str| {
        format!(
            r#"<element name="{name}" {occurs}><complexType><sequence><any namespace="{API}" maxOccurs="5"/></sequence></complexType></element>"#
        )
    };
    format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://schemas.xmlsoap.org/soap/envelope/" elementFormDefault="qualified">
        <import namespace="{API}" schemaLocation="{PUBLISHED_AT}/Taltioni?xsd=xsd0"/>
        <element name="Envelope"><complexType><sequence>{}{}</sequence></complexType></element></schema>"#,
        section("Header", r#"minOccurs="0""#),
        section("Body", ""),
    )
}

/// Says what the message gave, if that is what its row lists.
fn read_message(folder: &Path, row: &HashMap<String, String>) -> Result<String> {
    let bytes = fs::read(folder.join(&row["file"]))?;
    let text = String::from_utf8_lossy(&bytes).into_owned();
    let package = match Package::parse(&row["content_type"], bytes.into(), Default::default()) {
        Err(error @ MessageError::Truncated) if row["notes"].contains("truncated") => {
            return Ok(format!("damaged: {error}"));
        }
        parsed => parsed?,
    };
    if row["attachments"] == "-" {
        let fault = package.fault(Default::default())?.context("it is not a fault")?;
        let written = |name| test_support::text_of(&text, name).unwrap_or_default();
        ensure!(
            fault.reason() == written("faultstring") && written("faultcode").ends_with(&fault.code().local),
            "{fault:?}"
        );
        ensure!(fault.raw_details().is_empty() != text.contains("<detail>"), "the detail is lost");
        return Ok(fault.to_string());
    }
    let describe = |part: &wsdl_runtime::soap::Attachment| {
        let hash: String = Sha256::digest(&part.data).iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{}|{}|{hash}", part.content_id.as_deref().unwrap_or("(none)"), part.data.len())
    };
    let found = package.attachments().iter().map(describe).collect::<Vec<_>>().join(" ");
    ensure!(found == row["attachments"].replace(['<', '>'], ""), "the attachments are {found}");
    ensure!(
        package.root().content_id.as_deref().unwrap_or("(none)") == row["root_content_id"].trim_matches(['<', '>']),
        "the root is another"
    );
    // Reading the envelope follows each xop:Include to its part.
    match package.fault(Default::default()) {
        Err(MessageError::NotSoap) if row["notes"].contains("not SOAP") => {}
        read => ensure!(read?.is_none(), "it is taken for a fault"),
    }
    Ok(format!("{} attachments", package.attachments().len()))
}
