//! A server answers any request, and never by way of a panic.
#![no_main]

use std::sync::LazyLock;

use http_body_util::Full;
use taltioni_bindings::operations;
use wsdl_runtime::Strictness;
use wsdl_runtime::bytes::Bytes;
use wsdl_server::{Server, http};

#[rustfmt::skip]
#[path = "../../sandbox/src/generated/operations_server.rs"]
mod operations_server;
#[rustfmt::skip]
#[path = "../../sandbox/src/generated/server_metadata.rs"]
mod server_metadata;

struct Nobody;

impl operations_server::Service for Nobody {}

static RUNTIME: LazyLock<tokio::runtime::Runtime> =
    LazyLock::new(|| tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap());
static SERVERS: LazyLock<[Server; 2]> = LazyLock::new(|| {
    [Strictness::Strict, Strictness::Tolerant].map(|it| operations_server::server(Nobody).strictness(it))
});

// libFuzzer's panic hook ends the process before the server can catch anything.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The seeds are replies, which this makes requests of.
    let as_request = String::from_utf8_lossy(bytes).replace("Response", "Request");
    for (server, body) in SERVERS.iter().zip([as_request.into_bytes(), bytes.to_vec()]) {
        let content_type = if body.starts_with(b"--") {
            "multipart/related; type=\"application/xop+xml\"; boundary=b"
        } else {
            "text/xml"
        };
        let request = http::Request::post("/").header("content-type", content_type).body(Full::new(Bytes::from(body)));
        assert_eq!(RUNTIME.block_on(server.respond(request.unwrap())).status(), 500);
    }
});
