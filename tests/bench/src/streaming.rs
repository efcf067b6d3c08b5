//! A 2 GB file, which must never be in memory whole.

use std::fs::File;

use anyhow::{Context, Result, bail, ensure};
use taltioni_bindings::operations::{GetHealthRecordItem, ResponseHeaders};
use taltioni_bindings::*;
use wsdl_runtime::SoapVersion;
use wsdl_runtime::soap::{Format, encode_response};

use crate::memory;
use crate::report::Report;
use crate::stub_server::{CANNED_ID, Padding, TEXT, serve, serve_padded};
use crate::transfer::{STORED, builder, executor, record};

const FILE_BYTES: u64 = 2_000_000_000;
const MOST_MEGABYTES: f64 = 64.0;

/// One transfer, for the process whose memory is measured.
pub fn once(way: &str, url: &str) -> Result<()> {
    let folder = tempfile::tempdir_in(checks::work_folder("bench")?)?;
    let path = folder.path().join("scan");
    let record = record(builder(url).mtom(if way == "base64-up" { Mtom::Never } else { Mtom::Always }))?;
    executor()?.block_on(async {
        if way.ends_with("-down") {
            record.download_file_to("id", Download::to_path(&path)?).await?;
            ensure!(path.metadata()?.len() == FILE_BYTES, "the file is not whole");
            return Ok(());
        }
        File::create(&path)?.set_len(FILE_BYTES)?;
        let data = [HealthRecordFile::new("scan", "application/pdf", Upload::from_path(&path)?)].into_iter().collect();
        let request = StoreHealthRecordItemsRequest { health_record_data: Some(data), ..Default::default() };
        record.store_health_record_items(request).await?.store_items_result.map(drop).context("no result")
    })
}

/// A file of zeros, most of which the server makes up as it sends them.
fn serve_file(format: Format) -> Result<String> {
    // The rest is a multiple of three, and so whole groups of base64.
    const IN_MEMORY: usize = 1001;
    let file = HealthRecordFile::new("scan", "application/pdf", vec![0; IN_MEMORY]);
    let reply =
        GetHealthRecordItemResponse { health_record_data: Some([file].into_iter().collect()), ..Default::default() };
    let headers = ResponseHeaders { request_id: Some(CANNED_ID.to_owned()), ..Default::default() };
    let encoded = encode_response::<GetHealthRecordItem>(&reply, &headers, &[], format)?;
    let content_type = encoded.content_type().to_owned();
    let body = encoded.into_bytes();
    let rest = FILE_BYTES - IN_MEMORY as u64;
    let (byte, bytes) = if content_type.starts_with("multipart") { (0, rest) } else { (b'A', rest / 3 * 4) };
    let start = body.windows(100).position(|window| window == [byte; 100]).context("no file")?;
    Ok(serve_padded(&content_type, &body, Padding { byte, bytes, before_last: body.len() - start })?)
}

pub fn measure(report: &mut Report) -> Result<()> {
    let up = serve(TEXT, STORED)?;
    let down = serve_file(Format::mtom(SoapVersion::V1_1))?;
    let text_down = serve_file(Format::text(SoapVersion::V1_1))?;
    for (way, url) in [("mtom-up", &up), ("base64-up", &up), ("mtom-down", &down), ("base64-down", &text_down)] {
        let [time, peak] = memory::medians(&format!("stream-{way}"), url, 1)?[..] else { bail!("no figures") };
        report.with_peak(&format!("file-2gb-{way}"), time, peak);
        ensure!(peak < MOST_MEGABYTES, "that is more than {MOST_MEGABYTES} MB");
    }
    Ok(())
}
