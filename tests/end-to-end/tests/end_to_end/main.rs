//! The bindings over real loopback sockets.

mod changes;
mod concurrency;
mod dotnet_replies;
mod dotnet_requests;
mod edits;
mod failing_networks;
mod files;
mod first_calls;
mod helpers;
mod input_forms;
mod interceptors;
mod killed_sync;
mod lab_values;
mod limits;
mod normalizing_services;
mod oauth;
mod other_writers;
mod paging;
mod paging_model;
mod printing;
mod properties;
mod requests;
mod runtimes;
mod sandbox_controls;
mod sandbox_operations;
mod sandbox_strictness;
mod setup;
mod shared_record;
mod storing;
mod sync;
mod sync_state;
mod timeouts;
mod write_outcomes;

use std::time::Duration;

use taltioni_bindings::chrono::{DateTime, TimeDelta, Utc};
use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};
use test_support::{Intake, Request, Response, Server, envelope};

const API: &str = "http://taltioniapi.1.0.taltioni.fi";
const TEXT: &str = "text/xml; charset=utf-8";

fn builder(server: &Server) -> ClientBuilder {
    let short_delays = RetryPolicy::default().first_delay(Duration::from_millis(1));
    Client::builder(server.url()).credentials(APPLICATION_ID, SHARED_SECRET).retry(short_delays)
}

fn record_at(server: &Server) -> Record {
    builder(server).build().unwrap().record(ACCESS_TOKEN)
}

fn sandbox() -> (Sandbox, Record) {
    let sandbox = Sandbox::start().unwrap();
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    (sandbox, record)
}

fn day(number: i64) -> DateTime<Utc> {
    "2013-01-01T17:00:00Z".parse::<DateTime<Utc>>().unwrap() + TimeDelta::days(number)
}

fn weight(kilograms: f64) -> Observation {
    Observation::new("Weight", day(0)).with("Weight", Value::number(kilograms, "kg"))
}

fn kind(error: &Error) -> &CallErrorKind {
    let Error::Call(error) = error else { panic!("{error}") };
    error.kind()
}

/// An envelope that answers `request` with the element `name`.
fn answer(request: &Request, name: &str, content: &str) -> String {
    let id = request.element("RequestId").unwrap_or_default();
    let body = format!(r#"<{name} xmlns="{API}" xmlns:a="HealthRecordClient.Data">{content}</{name}>"#);
    envelope(&format!(r#"<RequestId xmlns="{API}">{id}</RequestId>"#), &body)
}

/// A message that .NET wrote.
struct Canned {
    status: u16,
    content_type: String,
    body: Vec<u8>,
}

impl Canned {
    const ID: &str = "15dad69c-ad0f-4a1d-a767-6df82952f38b";

    fn index() -> Vec<Vec<String>> {
        let rows = include_str!("../../../wcf-messages/INDEX.tsv").lines().skip(1);
        rows.map(|row| row.split('\t').map(str::to_owned).collect()).collect()
    }

    fn load(file: &str) -> Self {
        let row = Self::index().into_iter().find(|row| row[0] == file).unwrap();
        let body = std::fs::read(format!("{}/../wcf-messages/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        Self { status: row[1].parse().unwrap(), content_type: row[2].clone(), body }
    }

    /// The body, with the request's ID in place of its own.
    fn body_for(&self, request: &Request) -> Vec<u8> {
        let mut body = self.body.clone();
        let place = body.windows(Self::ID.len()).position(|window| window == Self::ID.as_bytes());
        if let Some((start, id)) = place.zip(request.element("RequestId")) {
            body.splice(start..start + Self::ID.len(), id.into_bytes());
        }
        body
    }

    fn reply(&self, request: &Request) -> Response {
        Response::new(self.status, &self.content_type, self.body_for(request))
    }

    fn serve(file: &str) -> Server {
        let canned = Self::load(file);
        Server::start(move |request| canned.reply(request))
    }
}

/// A success for each observation in a request to store.
fn all_stored(request: &Request) -> Response {
    let result =
        "<a:StoreItemResult><a:ItemType/><a:ItemId>1</a:ItemId><a:Success>true</a:Success></a:StoreItemResult>";
    let results = result.repeat(request.text().matches(":Observation>").count().max(2) / 2);
    let content = format!("<StoreItemsResult><a:DetailedResults>{results}</a:DetailedResults></StoreItemsResult>");
    Response::xml(answer(request, "StoreHealthRecordItemsResponse", &content))
}

fn fault(status: u16, code: &str, detail: &str) -> Response {
    let fault = format!(
        r#"<s:Fault><faultcode xmlns:own="urn:own" xmlns:a="http://schemas.microsoft.com/ws/2005/05/addressing/none">{code}</faultcode>
        <faultstring>No</faultstring><detail>{}</detail></s:Fault>"#,
        if detail.is_empty() { String::new() } else { format!(r#"<{detail} xmlns="{API}"/>"#) }
    );
    Response::new(status, TEXT, envelope("", &fault))
}

fn file_of(size: usize) -> HealthRecordFile {
    HealthRecordFile::new("a", "a/b", vec![7; size])
}

fn plain_http() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).build().unwrap()
}
