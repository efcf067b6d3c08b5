//! Decoding and encoding a reply of many observations.

use anyhow::{Context, Result, ensure};
use bytes::Bytes;
use taltioni_bindings::chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use taltioni_bindings::operations::GetHealthRecordItemsPaged as Paged;
use taltioni_bindings::{GetHealthRecordItemsPagedResponse as Page, Observation};
use wsdl_runtime::SoapVersion;
use wsdl_runtime::soap::{self, Encoded, Format, Package, Strictness};

use crate::report::{OURS, Report, Runs, time};
use crate::{memory, peers};

const PAGE: &str = include_str!("../../wcf-messages/page.xml");
pub const RUNS: Runs = Runs { warm_up: 30, timed: 21 };

/// .NET's own page, with its first observation repeated under other IDs, times and weights.
pub fn reply(count: usize) -> Result<String> {
    let (head, rest) = PAGE.split_once("<a:Observation>").context("no observation")?;
    let (first, tail) = rest
        .split_once("</a:Observation>")
        .zip(rest.rsplit_once("</a:Observation>"))
        .map(|(a, b)| (a.0, b.1))
        .context("no end")?;
    let start: DateTime<Utc> = "2013-01-01T17:00:00Z".parse()?;
    let mut reply = head.to_owned();
    for index in 0..count {
        let time = (start + TimeDelta::minutes(5 * index as i64)).to_rfc3339_opts(SecondsFormat::Secs, true);
        let observation = (first.replace("2013-01-01T17:00:00", time.trim_end_matches('Z')))
            .replacen(&"0".repeat(32), &format!("a{index:031x}"), 1)
            .replacen(&format!(">{}<", "0".repeat(32)), &format!(">{:032x}<", index * 7919), 1)
            .replace("System>0<", &format!("System>{index}<"))
            .replace(">70<", &format!(">{}<", (700 + index % 200) as f64 / 10.0));
        reply.extend(["<a:Observation>", &observation, "</a:Observation>"]);
    }
    Ok(reply + tail)
}

/// What the client does with a reply once it has arrived.
pub fn decode(reply: &Bytes) -> Result<Page> {
    let package = Package::parse("text/xml; charset=utf-8", reply.clone(), Default::default())?;
    Ok(soap::decode_response::<Paged>(&package, Default::default(), Strictness::Lenient)??.body)
}

/// What the client does before it sends, up to the pieces that it hands to the socket.
pub fn encode(page: &Page) -> Result<Encoded> {
    Ok(soap::encode_response::<Paged>(page, &Default::default(), &[], Format::text(SoapVersion::V1_1))?)
}

/// A line of every value for each observation. Each peer prints the same.
fn values(page: &Page) -> Option<String> {
    let line = |it: &Observation| {
        let (audit, [item]) = (it.audit_info.as_ref()?, it.observation_items()) else { return None };
        let device = audit.device_information.as_ref()?;
        let texts = [
            &it.application_id,
            &it.type_id,
            &it.id,
            &it.version,
            &it.notes,
            &audit.created_by,
            &audit.last_updated_by,
            &audit.performer_type,
            &audit.source_system,
            &audit.id_in_source_system,
            &device.serial_number,
            &device.manufacturer,
            &device.model,
            &item.type_id,
            &item.unit,
        ];
        let texts = texts.into_iter().cloned().collect::<Option<Vec<_>>>()?.join("|");
        let [effective, created, updated] =
            [it.effective_date_time?, audit.created?, audit.last_updated?].map(|it| it.timestamp_millis());
        let is_number = item.value_type.as_ref()?.as_str() == "Number";
        Some(format!(
            "{texts}|{effective}|{created}|{updated}|{}|{}|{:.3}\n",
            u8::from(it.private?),
            u8::from(is_number),
            item.number_value?
        ))
    };
    page.health_record_data.as_ref()?.observations().iter().map(line).collect()
}

pub fn against_peers(report: &mut Report) -> Result<()> {
    let reply = Bytes::from(reply(10_000)?);
    let page = decode(&reply)?;
    let expected =
        values(&page).filter(|values| values.lines().count() == 10_000).context("our values are incomplete")?;
    ensure!(decode(&encode(&page)?.into_bytes())? == page, "our encoding changes values");
    let mut decoding = vec![(OURS, time(RUNS, || decode(&reply))?)];
    let mut encoding = vec![(OURS, time(RUNS, || Ok(encode(&page)?.into_chunks().collect::<Vec<_>>()))?)];
    for (tool, prepare) in peers::ALL {
        eprintln!("Running {tool}...");
        let outcome = peers::measure(prepare, &reply).context(tool)?;
        ensure!(outcome.values == expected, "{tool} decoded other values");
        ensure!(values(&decode(&outcome.encoded.into())?).as_ref() == Some(&expected), "{tool} encoded other values");
        decoding.push((tool, outcome.decode_ms));
        encoding.push((tool, outcome.encode_ms));
    }
    report.case("decode-10k", &decoding);
    report.case("encode-10k", &encoding);
    report.note(&format!(
        "  The reply is {:.1} MB. Every tool decoded and encoded the same values.",
        reply.len() as f64 / 1e6
    ));
    Ok(())
}

/// Each run is a fresh process, so that neither size gains from memory that an allocator has kept.
pub fn scale(report: &mut Report) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut figures = Vec::new();
    for count in [10_000, 100_000] {
        let file = folder.path().join("reply.xml");
        std::fs::write(&file, reply(count)?)?;
        figures.push(memory::medians("codec", &file.to_string_lossy(), 9)?);
    }
    let [small, large] = [&figures[0], &figures[1]];
    for (index, work) in ["decode", "encode"].into_iter().enumerate() {
        report.case(&format!("{work}-10k-cold"), &[(OURS, small[index])]);
        report.case(&format!("{work}-100k-cold"), &[(OURS, large[index])]);
    }
    let [decoding, encoding, memory] = [0, 1, 2].map(|index| large[index] / small[index]);
    report.note(&format!(
        "  Ten times the observations: {decoding:.1} times to decode, {encoding:.1} to encode, {memory:.1} times the peak memory ({:.0} and {:.0} MB).",
        small[2], large[2]
    ));
    Ok(())
}
