//! A tower `Service` as a client's transport. No test here opens a socket.

use std::collections::VecDeque;
use std::io;
use std::pin::Pin;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, mpsc};
use std::task::{Context, Poll};
use std::time::Duration;

use constructs::bank::Bank;
use constructs::large_values::service::Client as EchoClient;
use constructs::large_values::t::Root;
use constructs::vault::t::Store;
use constructs::vault::vault::{self, BlockingClient, Client, NEW_PORT, OLD_PORT};
use constructs::vault::vault_server::server;
use http_body::{Body, Frame, SizeHint};
use http_body_util::{BodyExt, Full};
use wsdl_runtime::bytes::Bytes;
use wsdl_runtime::{
    ClientBuilder, Credentials, Download, Error, ErrorKind, HttpService, HttpSettings, Mtom, Operation, OperationInfo,
    RequestBody, RetryPolicy, Upload, reqwest,
};

pub const URL: &str = "http://localhost/vault";
const LONG_WAIT: Duration = Duration::from_secs(60);

type Request = http::Request<RequestBody>;
type Reply = io::Result<http::Response<Full<Bytes>>>;

/// A service from a function. It is not `Clone`.
pub struct ServiceFn<F>(F);

pub fn service_fn<F: FnMut(Request) -> T, T>(answer: F) -> ServiceFn<F> {
    ServiceFn(answer)
}

impl<F: FnMut(Request) -> T, T: Future<Output = io::Result<R>>, R> tower_service::Service<Request> for ServiceFn<F> {
    type Response = R;
    type Error = io::Error;
    type Future = T;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> T {
        (self.0)(request)
    }
}

/// `Store`, marked as idempotent.
struct IdempotentStore;

impl Operation for IdempotentStore {
    type Request = Store;
    type RequestHeaders = ();
    type Response = <vault::Store as Operation>::Response;
    type ResponseHeaders = ();
    type Fault = <vault::Store as Operation>::Fault;
    const INFO: OperationInfo = vault::Store::INFO.read();
}

pub fn store(length: usize) -> Store {
    Store { name: "scan".into(), data: Vec::from_iter((0..=255).cycle().take(length)).into(), ..Default::default() }
}

fn builder(service: impl HttpService) -> ClientBuilder<Client> {
    Client::builder(URL).transport(service).retry(RetryPolicy::default().first_delay(Duration::from_millis(1)))
}

fn status(status: u16) -> Reply {
    Ok(http::Response::builder().status(status).body(Full::default()).unwrap())
}

/// Reads each request whole, gives `answer`, and counts the requests.
fn reading_then(answer: fn() -> Reply) -> (impl HttpService, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&count);
    let service = service_fn(move |request| {
        counter.fetch_add(1, SeqCst);
        async move {
            request.into_body().collect().await?;
            answer()
        }
    });
    (service, count)
}

#[tokio::test]
async fn a_generated_client_calls_a_generated_server() {
    for port in [OLD_PORT, NEW_PORT] {
        for mtom in [Mtom::Never, Mtom::Always] {
            let client = builder(server(Bank)).transport_sends_once().port(port).mtom(mtom).build().unwrap();
            let reply = client.transport().call::<vault::Store>(&store(999), &()).await.unwrap();
            assert!(reply.body.reversed.iter().eq(store(999).data.iter().rev()));
            assert_eq!(reply.attachments.len(), usize::from(mtom == Mtom::Always));
            let error = client.store(store(5001)).await.unwrap_err();
            assert!(matches!(error.fault_detail(), Some(vault::Fault::Full(full)) if full.room == 5000));
            assert!(!error.is_outcome_unknown());
            client.forget(Default::default()).await.unwrap();
        }
    }
}

#[test]
fn a_blocking_client_streams_to_and_from_an_axum_router() {
    let router = axum::Router::new().route_service("/vault", server(Bank));
    let download = Download::to_writer(Vec::new());
    let client = download.through(&BlockingClient::builder(URL).transport(router).mtom(Mtom::Always).build().unwrap());
    let upload = Upload::from_reader(io::Cursor::new(store(4000).data.to_vec()), 4000).unwrap();
    let reply = client.store(Store { data: upload.into(), ..store(0) }).unwrap();
    assert!(reply.reversed.is_streamed());
    assert!(download.finish_blocking(&reply.reversed).unwrap().iter().eq(store(4000).data.iter().rev()));
}

#[tokio::test]
async fn large_values_stream_both_ways_as_mtom_and_as_base64() {
    let data = store(3_000_000).data.to_vec();
    for mtom in [Mtom::Never, Mtom::Always] {
        let echo = service_fn(|request| async move {
            let (parts, body) = request.into_parts();
            assert_eq!(parts.uri, URL);
            assert_eq!(parts.headers["content-length"], body.size_hint().lower().to_string());
            Ok(http::Response::builder().header("content-type", &parts.headers["content-type"]).body(body).unwrap())
        });
        let download = Download::to_writer(Vec::new());
        let client = download.through(&EchoClient::builder(URL).transport(echo).mtom(mtom).build().unwrap());
        let upload = Upload::from_reader(io::Cursor::new(data.clone()), data.len() as u64).unwrap();
        let reply = client.echo(Root { content: Some(upload.into()), ..Default::default() }).await.unwrap();
        let content = reply.content.unwrap();
        assert!(content.is_streamed() && download.finish(&content).await.unwrap() == data, "{mtom:?}");
    }
}

#[tokio::test]
async fn once_its_body_is_read_only_an_idempotent_request_is_retried() {
    let failures: [fn() -> Reply; 3] = [|| status(503), || Err(io::Error::other("reset")), || panic!("on purpose")];
    for failure in failures {
        let (service, count) = reading_then(failure);
        let client = builder(service).transport_sends_once().build().unwrap();
        let error = client.store(store(9)).await.unwrap_err();
        assert!(error.is_outcome_unknown() && !format!("{error:?}").contains("on purpose"), "{error:?}");
        assert_eq!(count.swap(0, SeqCst), 1);
        let error = client.transport().call::<IdempotentStore>(&store(9), &()).await.unwrap_err();
        assert!(error.is_transient(), "{error}");
        assert_eq!(count.load(SeqCst), 4);
    }
}

#[tokio::test]
async fn a_write_whose_body_was_not_read_is_retried_and_that_body_can_never_be_sent() {
    let (keep, kept) = mpsc::channel();
    let mut is_first = true;
    let service = service_fn(move |request| {
        let keep = keep.clone();
        let fails = std::mem::take(&mut is_first);
        async move {
            if fails {
                keep.send(request).unwrap();
                return Err(io::Error::other("no connection"));
            }
            Ok(server(Bank).respond(request).await)
        }
    });
    assert_eq!(builder(service).build().unwrap().store(store(9)).await.unwrap().receipt, "scan stored");
    assert!(kept.try_recv().unwrap().into_body().frame().await.unwrap().is_err());
}

#[tokio::test]
async fn a_refusal_proves_nothing_unless_the_transport_sends_once() {
    let refusals: [fn() -> Reply; 4] = [|| status(400), || status(401), || status(413), || status(415)];
    for refusal in refusals {
        let error = builder(reading_then(refusal).0).build().unwrap().store(store(9)).await.unwrap_err();
        assert!(error.is_outcome_unknown(), "{error}");
        let client = builder(reading_then(refusal).0).transport_sends_once().build().unwrap();
        assert!(!client.store(store(9)).await.unwrap_err().is_outcome_unknown());
    }
    assert!(builder(server(Bank)).build().unwrap().store(store(5001)).await.unwrap_err().is_outcome_unknown());
}

#[tokio::test]
async fn a_write_goes_again_as_text_only_if_the_transport_sends_once() {
    for (sends_once, expected) in [(false, 1), (true, 2)] {
        let count = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&count);
        let service = service_fn(move |request| {
            let counter = Arc::clone(&counter);
            async move {
                let body = request.into_body().collect().await?.to_bytes();
                if !String::from_utf8_lossy(&body).contains("scan") {
                    // The probe, which is let through so that the write itself is refused.
                    return status(500);
                }
                counter.fetch_add(1, SeqCst);
                status(415)
            }
        });
        let mut builder = builder(service).mtom(Mtom::Auto);
        if sends_once {
            builder = builder.transport_sends_once();
        }
        assert_eq!(builder.build().unwrap().store(store(4000)).await.unwrap_err().status(), Some(415));
        assert_eq!(count.load(SeqCst), expected);
    }
}

#[tokio::test]
async fn a_stalled_service_times_out_and_its_future_is_dropped() {
    let limit = Duration::from_millis(500);
    for is_idle_timeout in [false, true] {
        let (alive, dropped) = mpsc::channel::<()>();
        let mut alive = Some(alive);
        let builder = builder(service_fn(move |request| {
            let alive = alive.take();
            async move {
                let _alive = alive;
                request.into_body().collect().await?;
                std::future::pending::<Reply>().await
            }
        }));
        let client =
            if is_idle_timeout { builder.idle_timeout(limit) } else { builder.timeout(limit) }.build().unwrap();
        let error = client.store(store(9)).await.unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Timeout) && error.is_outcome_unknown(), "{error}");
        assert_eq!(dropped.recv_timeout(LONG_WAIT), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}

#[derive(Clone, Copy)]
enum Step {
    Data(&'static str),
    Fail,
    Panic,
    Stall,
}

struct ScriptedBody {
    steps: VecDeque<Step>,
    length: Option<u64>,
}

impl Body for ScriptedBody {
    type Data = &'static [u8];
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Self::Data>>>> {
        match self.steps.pop_front() {
            Some(Step::Data(text)) => Poll::Ready(Some(Ok(Frame::data(text.as_bytes())))),
            Some(Step::Fail) => Poll::Ready(Some(Err(io::Error::other("reset")))),
            Some(Step::Panic) => panic!("on purpose"),
            Some(Step::Stall) => Poll::Pending,
            None => Poll::Ready(None),
        }
    }

    fn size_hint(&self) -> SizeHint {
        self.length.map(SizeHint::with_exact).unwrap_or_default()
    }
}

async fn receipt(steps: &'static [Step], length: Option<usize>) -> Result<String, Error> {
    let service = service_fn(move |request| async move {
        request.into_body().collect().await?;
        let body = ScriptedBody { steps: steps.iter().copied().collect(), length: length.map(|length| length as u64) };
        Ok(http::Response::builder().header("content-type", "text/xml").body(body).unwrap())
    });
    Ok(builder(service).timeout(Duration::from_secs(2)).build()?.store(store(9)).await?.receipt)
}

#[tokio::test]
async fn a_reply_counts_only_if_its_body_ends_as_announced() {
    use Step::{Data, Fail, Panic, Stall};
    const XML: &str = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
        <StoreResponse xmlns="urn:t"><Receipt>ok</Receipt><Reversed/></StoreResponse></s:Body></s:Envelope>"#;
    assert_eq!(receipt(&[Data(""), Data(XML), Data("")], None).await.unwrap(), "ok");
    for result in [
        receipt(&[Data(XML), Fail], None).await,
        receipt(&[Data(XML), Panic], None).await,
        receipt(&[Data(XML)], Some(XML.len() + 1)).await,
    ] {
        assert!(matches!(result.unwrap_err().kind(), ErrorKind::Truncated));
    }
    let error = receipt(&[Data(XML), Data("<more/>")], Some(XML.len())).await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Framing(_)), "{error}");
    assert!(matches!(receipt(&[Data(XML), Stall], None).await.unwrap_err().kind(), ErrorKind::Timeout));
}

#[tokio::test]
async fn an_empty_reply_that_announces_more_is_cut() {
    let cut = || Ok(http::Response::builder().header("content-length", "400").body(Full::default()).unwrap());
    let error = builder(reading_then(cut).0).build().unwrap().forget(Default::default()).await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Truncated) && error.is_outcome_unknown(), "{error}");
}

#[tokio::test]
async fn sending_once_is_not_assumed_of_a_later_transport() {
    let [first, second] = [(); 2].map(|()| reading_then(|| status(401)).0);
    let client = builder(first).transport_sends_once().transport(second).build().unwrap();
    assert!(client.store(store(9)).await.unwrap_err().is_outcome_unknown());
}

#[tokio::test]
async fn the_request_of_a_dropped_call_cannot_go_out_later() {
    let (sender, kept) = mpsc::channel();
    let queueing = service_fn(move |request| {
        sender.send(request).unwrap();
        std::future::pending::<Reply>()
    });
    let client = builder(queueing).build().unwrap();
    let mut call = Box::pin(client.store(store(9)));
    let request = loop {
        assert!(tokio::time::timeout(Duration::from_millis(10), &mut call).await.is_err());
        if let Ok(request) = kept.try_recv() {
            break request;
        }
    };
    drop(call);
    assert!(request.into_body().collect().await.is_err());
}

#[tokio::test]
async fn a_service_that_fails_to_get_ready_is_discarded() {
    struct Closed(Arc<AtomicUsize>);

    impl tower_service::Service<Request> for Closed {
        type Response = http::Response<Full<Bytes>>;
        type Error = &'static str;
        type Future = std::future::Pending<Result<Self::Response, Self::Error>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
            self.0.fetch_add(1, SeqCst);
            Poll::Ready(Err("the pool is closed"))
        }

        fn call(&mut self, _: Request) -> Self::Future {
            panic!("called though it is not ready")
        }
    }

    let polls = Arc::new(AtomicUsize::new(0));
    let client = builder(Closed(Arc::clone(&polls))).build().unwrap();
    for _ in 0..2 {
        let error = client.store(store(9)).await.unwrap_err();
        assert!(error.to_string().ends_with("no more requests: the pool is closed"), "{error}");
    }
    assert_eq!(polls.load(SeqCst), 1);
}

#[tokio::test]
async fn digest_and_cookies_go_through_it_and_it_stays_off_the_io_thread() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let service = service_fn(move |request| {
        assert_eq!(std::thread::current().name(), Some("wsdl-user-tasks"));
        log.lock().unwrap().push(request.headers().clone());
        let reply = http::Response::builder()
            .status(if request.headers().contains_key("authorization") { 202 } else { 401 })
            .header("www-authenticate", r#"Digest realm="vault", nonce="1""#)
            .header("set-cookie", "node=7");
        async move { Ok(reply.body(String::new()).unwrap()) }
    });
    let settings = HttpSettings::default().credentials(Credentials::digest("ann", "made up")).keep_cookies();
    builder(service).http(settings).build().unwrap().forget(Default::default()).await.unwrap();
    let seen = seen.lock().unwrap();
    assert_eq!(seen.len(), 2);
    assert_eq!(seen[0]["content-length"], "0");
    assert_eq!(seen[1]["cookie"], "node=7");
    assert!(seen[1]["authorization"].as_bytes().starts_with(b"Digest "));
}

#[test]
fn build_names_a_setting_that_it_cannot_honour_in_either_order() {
    let default = HttpSettings::default;
    let assert_refused = |name: &str, set: &dyn Fn(ClientBuilder<Client>) -> ClientBuilder<Client>| {
        for builder in [set(builder(server(Bank))), set(Client::builder(URL)).transport(server(Bank))] {
            let error = builder.build().unwrap_err();
            assert!(error.to_string().contains(&format!("cannot honour `{name}`")), "{error}");
        }
    };
    for (name, settings) in [
        ("pinned_certificate", default().pinned_certificate("PEM")),
        ("root_certificate", default().root_certificate("PEM")),
        ("client_certificate", default().client_certificate("PEM")),
        ("proxy", default().proxy("http://localhost")),
        ("connect_timeout", default().connect_timeout(Duration::from_secs(10))),
    ] {
        assert_refused(name, &|builder| builder.http(settings.clone()));
    }
    assert_refused("http_client", &|builder| builder.http_client(reqwest::Client::new()));
    let error = Client::builder("http://vault.invalid").transport(server(Bank)).build().unwrap_err();
    assert!(error.to_string().contains("allow_plain_http"), "{error}");
}
