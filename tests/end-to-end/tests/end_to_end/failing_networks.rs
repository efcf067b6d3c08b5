//! Servers that fail in every way.

use std::collections::HashSet;
use std::io::Write;

use crate::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

async fn read(record: &Record) -> Result<usize, Error> {
    Ok(record.get_health_record_items_paged(Default::default()).await?.health_record_data.unwrap().items().count())
}

fn page(request: &Request) -> Response {
    Canned::load("page.xml").reply(request)
}

fn transient_failures() -> Vec<Response> {
    let statuses = [408, 429, 502, 503, 504].map(|status| Response::new(status, "text/html", "<html>Busy</html>"));
    let broken = [
        Response::nothing().then_reset(),
        Response::nothing().then_close(),
        Response::until_close(TEXT, b""),
        Response::xml("<a></a>").without_last(3).then_close(),
    ];
    statuses.into_iter().chain(broken).collect()
}

#[tokio::test]
async fn idempotent_operations_are_retried_and_signed_afresh() {
    for failure in transient_failures() {
        let server = Server::start(move |request| if request.number < 3 { failure.clone() } else { page(request) });
        assert_eq!(read(&record_at(&server)).await.unwrap(), 3);
        for header in ["RequestId", "AuthCode"] {
            assert_eq!(server.requests().iter().map(|it| it.element(header)).collect::<HashSet<_>>().len(), 4);
        }
    }
}

#[tokio::test]
async fn retries_end_and_a_long_retry_after_is_not_waited_for() {
    for (retry_after, attempts) in [("0", 4), ("3600", 1)] {
        let server = Server::always(Response::new(503, "", "").header("Retry-After", retry_after));
        let Error::Call(error) = read(&record_at(&server)).await.unwrap_err() else { panic!() };
        assert_eq!(
            (server.requests().len(), error.retry_after()),
            (attempts, Some(Duration::from_secs(retry_after.parse().unwrap())))
        );
        assert!(!error.is_outcome_unknown());
    }
}

#[tokio::test]
async fn a_write_is_never_sent_twice_and_says_how_to_find_out() {
    let internal = Canned::load("fault-internal.xml");
    let others =
        [Response::new(500, TEXT, internal.body), Response::xml(""), Response::new(200, "text/html", "<html/>")];
    for failure in transient_failures().into_iter().chain(others) {
        let server = Server::always(failure);
        let error = record_at(&server).store([weight(80.0)]).await.unwrap_err();
        assert!(
            error.is_outcome_unknown() && error.to_string().contains("SourceSystem and IdInSourceSystem"),
            "{error}"
        );
        assert_eq!(server.requests().len(), 1);
    }
}

#[tokio::test]
async fn a_write_that_was_refused_or_never_sent_has_a_known_outcome() {
    let denied = Response::new(500, TEXT, Canned::load("fault-access-denied.xml").body);
    for (refusal, says) in [(400, "could not read"), (413, "too large"), (415, "content type")]
        .map(|(status, says)| (Response::new(status, "", ""), says))
        .into_iter()
        .chain([(denied, "Access denied")])
    {
        let error = record_at(&Server::always(refusal)).store([weight(80.0)]).await.unwrap_err();
        assert!(!error.is_outcome_unknown() && error.to_string().contains(says), "{error}");
    }
    // A socket that is bound and not listening refuses, and no other test can take its port.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let attempts = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let counter = attempts.clone();
    let client = Client::builder(format!("http://{}/", socket.local_addr().unwrap()))
        .credentials(APPLICATION_ID, SHARED_SECRET)
        .retry(RetryPolicy::default().first_delay(Duration::ZERO))
        .on_exchange(move |_| _ = counter.fetch_add(1, std::sync::atomic::Ordering::SeqCst));
    let error = client.build().unwrap().record(ACCESS_TOKEN).store([weight(80.0)]).await.unwrap_err();
    assert!(matches!(kind(&error), CallErrorKind::Connect) && !error.is_outcome_unknown());
    assert_eq!(attempts.load(std::sync::atomic::Ordering::SeqCst), 4);
}

#[tokio::test]
async fn a_stalled_or_endlessly_dripping_reply_times_out() {
    let replies: [fn(&Request) -> Response; 3] = [
        |_| Response::nothing().then_stall(),
        |request| page(request).without_last(10).then_stall(),
        |request| page(request).dripped(1, Duration::from_millis(20)),
    ];
    for reply in replies {
        let server = Server::start(reply);
        let record = builder(&server).timeout(Duration::from_millis(200)).build().unwrap().record(ACCESS_TOKEN);
        assert!(matches!(kind(&read(&record).await.unwrap_err()), CallErrorKind::Timeout));
    }
}

#[tokio::test]
async fn dripped_chunked_and_gzipped_replies_are_read() {
    let replies: [fn(&Request) -> Response; 3] = [
        |request| page(request).dripped(97, Duration::from_millis(1)),
        |request| Response::chunked(TEXT, Canned::load("page.xml").body_for(request).chunks(1)),
        |request| Response::xml(gzip(&Canned::load("page.xml").body_for(request))).header("Content-Encoding", "gzip"),
    ];
    for reply in replies {
        assert_eq!(read(&record_at(&Server::start(reply))).await.unwrap(), 3);
    }
}

#[tokio::test]
async fn each_bad_reply_has_an_error_of_its_own() {
    let page = Canned::load("page.xml").body;
    let html = "<!DOCTYPE html><html><body>Sign in</body></html>";
    let cases = [
        (Response::new(200, "text/html", html), "Http { status: 200, content_type: \"text/html\""),
        (Response::xml(html), "Http { status: 200"),
        (Response::new(404, "text/plain", "no"), "Http { status: 404"),
        (Response::new(500, TEXT, &page), "Http { status: 500"),
        (Response::xml(""), "EmptyReply"),
        (Response::nothing().then_reset(), "Transport"),
        (Response::xml(&page), "RequestIdMismatch"),
        (Response::xml(Canned::load("codes.xml").body), "RequestIdMismatch"),
        (
            Response::xml(envelope("", &format!(r#"<GetHealthRecordItemsPagedResponse xmlns="{API}"/>"#))),
            "RequestIdMismatch",
        ),
        (Response::xml(&gzip(&page)[..200]).header("Content-Encoding", "gzip"), "Truncated"),
        (Response::xml(&page).header("Content-Encoding", "gzip"), "Framing"),
        (Response::xml(&page).header("Content-Encoding", "br"), "Framing"),
        (Response::new(200, "multipart/related; boundary=b", &page), "Framing"),
        (Response::xml(envelope("", "<a></b>")), "Decode"),
    ];
    for (reply, expected) in cases {
        let error = read(&record_at(&Server::always(reply))).await.unwrap_err();
        assert!(format!("{:?}", kind(&error)).starts_with(expected), "{error:?} is not {expected}");
    }
    let Error::Call(error) =
        read(&record_at(&Server::always(Response::new(200, "text/html", html.repeat(9999))))).await.unwrap_err()
    else {
        panic!()
    };
    assert!(error.reply_body().is_some_and(|body| body.starts_with(html.as_bytes()) && body.len() == 64 << 10));
}

#[tokio::test]
async fn a_truncated_reply_is_never_a_shorter_result() {
    for file in ["file.mtom", "file-inline.xml"] {
        let canned = Canned::load(file);
        // The last line end of a multipart message is no part of it.
        let length = canned.body.trim_ascii_end().len();
        let cuts: Vec<usize> = (0..length).filter(|cut| *cut < 70 || cut % 23 == 0 || length - cut < 70).collect();
        let count = cuts.len();
        let server = Server::start(move |request| {
            let body = canned.body_for(request);
            let cut = cuts[request.number / 2];
            match request.number % 2 {
                // With no length announced, only the message itself can show that it is cut.
                0 => Response::until_close(&canned.content_type, &body[..cut]),
                _ => canned.reply(request).without_last(body.len() - cut).then_close(),
            }
        });
        let record = builder(&server).retry(RetryPolicy::default().retries(0)).build().unwrap().record(ACCESS_TOKEN);
        for attempt in 0..2 * count {
            let error = record.download_file("id").await.unwrap_err();
            assert!(matches!(kind(&error), CallErrorKind::Truncated), "{file}, attempt {attempt}: {error}");
        }
    }
}

#[tokio::test]
async fn a_reply_that_ends_inside_a_character_is_truncated_in_any_encoding() {
    let text = envelope(
        "",
        &format!(r#"<AboutResponse xmlns="{API}"><ServiceDescription>ä€😀</ServiceDescription></AboutResponse>"#),
    );
    let with_mark = format!("\u{FEFF}{text}");
    let utf_16 = |order: fn(u16) -> [u8; 2]| with_mark.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for body in [with_mark.clone().into_bytes(), utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes)] {
        let length = body.len();
        let server = Server::start(move |request| Response::until_close("text/xml", &body[..request.number]));
        let client = builder(&server).retry(RetryPolicy::default().retries(0)).build().unwrap();
        for cut in 0..length {
            let error = client.about(Default::default()).await.unwrap_err();
            assert!(matches!(kind(&error), CallErrorKind::Truncated), "cut at {cut}: {error}");
        }
        assert_eq!(client.about(Default::default()).await.unwrap().service_description.unwrap(), "ä€😀");
    }
}

#[tokio::test]
async fn a_fault_that_names_no_request_is_still_the_fault() {
    for id in ["", "00000000-0000-0000-0000-000000000000"] {
        let header = format!(r#"<RequestId xmlns="{API}">{id}</RequestId>"#);
        let fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring></s:Fault>";
        let server = Server::always(Response::new(500, TEXT, envelope(&header, fault)));
        assert_eq!(read(&record_at(&server)).await.unwrap_err().fault().map(Fault::reason), Some("No"));
        let result = format!(r#"<GetHealthRecordItemsPagedResponse xmlns="{API}"/>"#);
        let error = read(&record_at(&Server::always(Response::xml(envelope(&header, &result))))).await.unwrap_err();
        assert!(matches!(kind(&error), CallErrorKind::RequestIdMismatch));
    }
}

#[tokio::test]
async fn dropping_a_call_leaves_the_client_usable() {
    let server =
        Server::start(
            |request| if request.number == 0 { page(request).without_last(500).then_stall() } else { page(request) },
        );
    let record = record_at(&server);
    let is_under_way = async {
        while server.requests().is_empty() {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::select! {
        _ = read(&record) => panic!("the reply never ends"),
        () = is_under_way => {}
    }
    assert_eq!(read(&record).await.unwrap(), 3);
}

#[tokio::test]
async fn no_redirect_carries_a_request_on_even_with_a_client_that_follows() {
    for status in [301, 302, 303, 307, 308] {
        let elsewhere = Canned::serve("about.xml");
        let server = Server::always(Response::new(status, "", "").header("Location", &elsewhere.url()));
        let error = record_at(&server).store([weight(80.0)]).await.unwrap_err();
        assert!(error.to_string().contains("redirects") && elsewhere.requests().is_empty(), "{error}");

        let following =
            builder(&server).http_client(reqwest::Client::builder().no_proxy().build().unwrap()).build().unwrap();
        assert!(
            following.record(ACCESS_TOKEN).store([weight(80.0)]).await.unwrap_err().to_string().contains("redirects")
        );
        assert!(elsewhere.requests().iter().all(|request| request.body.is_empty()));
    }
}
