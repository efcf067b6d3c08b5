//! The replies that are measured, as text that none of our code has written.

use std::ops::Range;

use anyhow::{Context, Result};
use taltioni_bindings::chrono::{DateTime, TimeDelta};

const PAGE: &str = include_str!("../../wcf-messages/page.xml");
const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// The pairs of entities in an everyday call.
pub const SMALL: usize = 5;

/// Five minutes after the one before, from 2013-01-01T17:00:00, with no zone.
fn clock(index: usize) -> String {
    let time = DateTime::UNIX_EPOCH + TimeDelta::seconds(1_357_059_600 + 300 * index as i64);
    format!("{:?}", time.naive_utc())
}

fn decimal(index: usize) -> f64 {
    (700 + index % 200) as f64 / 10.0
}

fn repeated(template: &str, count: usize) -> String {
    let filled = |index: usize| {
        (template.replace("{n}", &index.to_string()))
            .replace("{few}", &(10 + index % 80).to_string())
            .replace("{hex}", &format!("{:016x}", index * 7919))
            .replace("{time}", &(clock(index) + "Z"))
            .replace("{decimal}", &decimal(index).to_string())
    };
    (0..count).map(filled).collect()
}

/// .NET's own page, with its first observation repeated under other IDs, times and weights.
pub fn observations(indexes: Range<usize>, total: usize) -> Result<String> {
    let (head, rest) = PAGE.split_once("<a:Observation>").context("no observation")?;
    let (first, _) = rest.split_once("</a:Observation>").context("no end")?;
    let (_, tail) = rest.rsplit_once("</a:Observation>").context("no end")?;
    let mut reply = head.to_owned();
    for index in indexes {
        let observation = (first.replace(&clock(0), &clock(index)))
            .replacen(&"0".repeat(32), &format!("a{index:031x}"), 1)
            .replacen(&format!(">{}<", "0".repeat(32)), &format!(">{:032x}<", index * 7919), 1)
            .replace("System>0<", &format!("System>{index}<"))
            .replace(">70<", &format!(">{}<", decimal(index)));
        reply.extend(["<a:Observation>", &observation, "</a:Observation>"]);
    }
    Ok(reply + &tail.replace("Count>25<", &format!("Count>{total}<")))
}

/// An indented reply of `inventory.wsdl`, with `pairs` machines and as many hosts.
pub fn inventory(pairs: usize) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<soapenv:Envelope xmlns:soapenv="{SOAP}" xmlns:xsi="{XSI}">
  <soapenv:Body>
    <FindResponse xmlns="urn:inventory">
{}    </FindResponse>
  </soapenv:Body>
</soapenv:Envelope>
"#,
        repeated(include_str!("../messages/entities.xml"), pairs)
    )
}

/// The request that [`inventory`] answers.
pub fn inventory_request(pairs: usize) -> String {
    let wanted = repeated(r#"<wanted kind="Machine">vm-{n}</wanted><wanted kind="Host">host-{n}</wanted>"#, pairs);
    format!(r#"<s:Envelope xmlns:s="{SOAP}"><s:Body><Find xmlns="urn:inventory">{wanted}</Find></s:Body></s:Envelope>"#)
}

/// An rpc/encoded reply of `ledger.wsdl`, laid out as PHP does it.
pub fn ledger(count: usize) -> String {
    const ENCODING: &str = "http://schemas.xmlsoap.org/soap/encoding/";
    format!(
        "<SOAP-ENV:Envelope xmlns:SOAP-ENV=\"{SOAP}\" xmlns:ns1=\"urn:ledger\" xmlns:SOAP-ENC=\"{ENCODING}\" \
         xmlns:xsd=\"http://www.w3.org/2001/XMLSchema\" xmlns:xsi=\"{XSI}\"><SOAP-ENV:Body>\
         <ns1:listEntriesResponse SOAP-ENV:encodingStyle=\"{ENCODING}\">\
         <entries SOAP-ENC:arrayType=\"ns1:Entry[{count}]\" xsi:type=\"SOAP-ENC:Array\">{}</entries>\
         </ns1:listEntriesResponse></SOAP-ENV:Body></SOAP-ENV:Envelope>",
        repeated(include_str!("../messages/entry.xml").trim_end(), count)
    )
}
