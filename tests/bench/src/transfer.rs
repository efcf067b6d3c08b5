//! Whole calls over loopback, beside bare reqwest moving the same bytes.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use bytes::Bytes;
use taltioni_bindings::operations::{GetHealthRecordItem, ResponseHeaders};
use taltioni_bindings::*;
use tokio::runtime::Runtime;
use wsdl_runtime::SoapVersion;
use wsdl_runtime::soap::{Format, encode_response};

use crate::report::{OURS, Report};
use crate::stub_server::{CANNED_ID, TEXT, serve};
use crate::timing::{Contender, Schedule, alternate, median, milliseconds_since};
use crate::{memory, messages};

const FILE_BYTES: usize = 100_000_000;
pub const STORED: &[u8] = include_bytes!("../../wcf-messages/store.xml");

pub fn executor() -> Result<Runtime> {
    Ok(tokio::runtime::Builder::new_current_thread().enable_all().build()?)
}

pub fn builder(url: &str) -> ClientBuilder {
    Client::builder(url).credentials("4007af84bc0f46f181d907e50f9f5a3a", "GfKq83HjKL90f94H")
}

pub fn record(client: ClientBuilder) -> Result<Record> {
    Ok(client.build()?.record("33369431943e4fadb2629bb66a8dafa4"))
}

/// Noise, as a photograph or a PDF would be.
fn file() -> HealthRecordData {
    let data: Vec<u8> = (0..FILE_BYTES as u64)
        .map(|index| (index.wrapping_mul(index).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8)
        .collect();
    [HealthRecordFile::new("scan.pdf", "application/pdf", data)].into_iter().collect()
}

async fn store(record: &Record, data: &HealthRecordData) -> Result<()> {
    let request = StoreHealthRecordItemsRequest { health_record_data: Some(data.clone()), ..Default::default() };
    record.store_health_record_items(request).await?.store_items_result.map(drop).context("no result")
}

async fn download(record: &Record) -> Result<()> {
    ensure!(
        record.download_file("id").await?.data.is_some_and(|data| data.len() == FILE_BYTES),
        "the file is not whole"
    );
    Ok(())
}

/// One transfer, for the process whose memory is measured.
pub fn once(direction: &str, url: &str) -> Result<()> {
    let record = record(builder(url))?;
    executor()?
        .block_on(async { if direction == "upload" { store(&record, &file()).await } else { download(&record).await } })
}

/// Times a call and a bare POST of the bytes that it sends.
fn beside_reqwest(
    report: &mut Report,
    (case, executor): (&str, Runtime),
    url: &str,
    schedule: Schedule,
    call: impl AsyncFn(&Record) -> Result<()>,
) -> Result<()> {
    let (seen, sent) = mpsc::channel();
    let hook = move |it: &Exchange| _ = seen.send((it.request_content_type.clone(), Bytes::from(it.request.clone())));
    executor.block_on(call(&record(builder(url).on_exchange(hook))?))?;
    // A large upload comes after a probe for MTOM.
    let (content_type, body) = &sent.try_iter().last().context("nothing was sent")?;

    let record = record(builder(url))?;
    let bare = reqwest::Client::builder().no_proxy().build()?;
    let address = reqwest::Url::parse(url)?;
    let post = async || {
        let post = bare
            .post(address.clone())
            .header("content-type", content_type)
            .header("soapaction", "\"Taltioni.Services/TaltioniAPI/Actions/Any\"");
        Ok(post.body(body.clone()).send().await?.bytes().await?)
    };
    let contenders = vec![
        Contender::new(OURS, || executor.block_on(call(&record))),
        Contender::new("reqwest", || executor.block_on(post())),
    ];
    report.case(case, &alternate(schedule, contenders)?);
    Ok(())
}

pub fn measure(report: &mut Report) -> Result<()> {
    files(report)?;
    executor()?.block_on(stall(report))
}

fn files(report: &mut Report) -> Result<()> {
    let data = file();
    let schedule = Schedule { warm_up: 2, rounds: 9, turns: 3, runs: 1 };
    let reply = GetHealthRecordItemResponse { health_record_data: Some(data.clone()), ..Default::default() };
    let headers = ResponseHeaders { request_id: Some(CANNED_ID.to_owned()), ..Default::default() };
    let encoded = encode_response::<GetHealthRecordItem>(&reply, &headers, &[], Format::mtom(SoapVersion::V1_1))?;
    let content_type = encoded.content_type().to_owned();
    let up = serve(TEXT, STORED)?;
    let down = serve(&content_type, &encoded.into_bytes())?;
    beside_reqwest(report, ("upload-100mb", executor()?), &up, schedule, async |record| store(record, &data).await)?;
    beside_reqwest(report, ("download-100mb", executor()?), &down, schedule, download)?;
    for (direction, url) in [("upload", &up), ("download", &down)] {
        let peak = memory::medians(direction, url, 3)?[0];
        report.note(&format!(
            "  Peak memory of the {direction}: {peak:.0} MB, {:.2} times the file.",
            peak * 1e6 / FILE_BYTES as f64
        ));
    }
    Ok(())
}

pub fn small_call(report: &mut Report) -> Result<()> {
    let api = "http://taltioniapi.1.0.taltioni.fi";
    let header = format!(r#"<h:RequestId xmlns:h="{api}">{CANNED_ID}</h:RequestId>"#);
    let body = format!(
        r#"<CheckPersonalIdentifierResponse xmlns="{api}"><IsMatch>true</IsMatch></CheckPersonalIdentifierResponse>"#
    );
    let url = serve(TEXT, test_support::envelope(&header, &body).as_bytes())?;
    let check = async |record: &Record| {
        let request =
            CheckPersonalIdentifierRequest { personal_identifier: Some("010170-999R".into()), ..Default::default() };
        record.check_personal_identifier(request).await?.is_match.map(drop).context("no answer")
    };
    let schedule = Schedule { warm_up: 2000, rounds: 9, turns: 2001, runs: 1 };
    beside_reqwest(report, ("small-call", executor()?), &url, schedule, check)?;
    // As in `#[tokio::main]`, where reqwest's connection is on another thread than its caller, as ours always is.
    beside_reqwest(report, ("small-call-threads", Runtime::new()?), &url, schedule, check)
}

/// How late a 1 ms timer on the same single thread gets, while a 106 MB reply is read.
async fn stall(report: &mut Report) -> Result<()> {
    let record = record(builder(&serve(TEXT, messages::observations(0..100_000, 100_000)?.as_bytes())?))?;
    let mut calls = Vec::new();
    let mut gaps = Vec::new();
    for _ in 0..5 {
        let start = Instant::now();
        let mut longest = 0f64;
        let record = record.clone();
        let call = tokio::spawn(async move { record.get_health_record_items_paged(Default::default()).await });
        while !call.is_finished() {
            let tick = Instant::now();
            tokio::time::sleep(Duration::from_millis(1)).await;
            longest = longest.max(milliseconds_since(tick));
        }
        calls.push(milliseconds_since(start));
        gaps.push(longest);
        call.await??;
    }
    report.alone("call-100k", OURS, median(calls));
    report.alone("call-100k-longest-tick", OURS, median(gaps));
    Ok(())
}
