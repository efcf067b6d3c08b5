//! SOAP with Attachments against JAX-WS: a part that the binding puts in MIME, and a swaRef.

use anyhow::{Context, Result, ensure};
use checks::{Java, Running, run, workspace};
use constructs::attachments::archive::BlockingClient;
use constructs::attachments::t::{Referring, Upload};
use wsdl_runtime::{Attachment, Strictness};

const SWA_REF: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://ws-i.org/profiles/basic/1.1/xsd">
    <simpleType name="swaRef"><restriction base="anyURI"/></simpleType></schema>"#;

pub fn check() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let java = Java::in_folder(folder.path())?;
    let contract = folder.path().join("contract.wsdl");
    // wsimport would fetch the standard schemas.
    let text = std::fs::read_to_string(workspace().join("tests/constructs/fixtures/attachments.wsdl"))?;
    let text = text
        .replace(r#"<import namespace="http://www.w3.org/2005/05/xmlmime"/>"#, "")
        .replace("xmime:base64Binary", "base64Binary");
    std::fs::write(&contract, text.replace("<types>", &format!("<types>{SWA_REF}")))?;
    run(java.wsimport(&contract).args(["-p", "archive"]))?;
    java.compile(&[workspace().join("tests/checks/java/ArchiveServer.java")])?;
    let (_server, url) = Running::start(&mut java.command("ArchiveServer"))?;

    let client = BlockingClient::builder(url).strictness(Strictness::Strict).build()?;
    let data: Vec<u8> = (0..=255).chain(*b"\r\n--").cycle().take(100_000).collect();
    let is_reversed = |part: &Attachment| part.data.iter().eq(data.iter().rev());
    let scan = Some(Attachment::new("application/pdf", data.clone()));
    let receipt = client.bound(Upload { label: "ä".into(), scan, ..Default::default() })?;
    ensure!(
        receipt.label == "ä as application/pdf" && is_reversed(receipt.copy.as_ref().context("no copy")?),
        "{receipt:?}"
    );
    let file =
        client.refer(Referring { file: Attachment::new("image/x-test", data.clone()), ..Default::default() })?.file;
    ensure!(file.content_type.as_deref() == Some("image/x-test") && is_reversed(&file), "{file:?}");
    println!("ok: JAX-WS, attachments both ways: a bound part and a swaRef, with their content types");
    Ok(())
}
