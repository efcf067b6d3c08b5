//! What `docs/connecting.md` says of Taltioni's builder, async and blocking alike.

use taltioni_bindings::*;
use taltioni_sandbox::{ACCESS_TOKEN, APPLICATION_ID, SHARED_SECRET, Sandbox};
use test_support::{Response, Server};

/// A gateway in front of the sandbox, which asks for Digest if it gets an empty request, and sets a cookie.
fn gateway(sandbox: &Sandbox) -> Server {
    let address = sandbox.address();
    Server::start(move |request| {
        if request.body.is_empty() {
            return Response::new(401, "", "").header("WWW-Authenticate", r#"Digest realm="a", nonce="n", qop="auth""#);
        }
        request.forward(address, "/Taltioni").header("Set-Cookie", "route=node-17")
    })
}

fn with_every_setting<C: From<Client>>(builder: ClientBuilder<C>) -> ClientBuilder<C> {
    builder
        .with_http_header("X-Api-Key", "replaced")
        .with_http_header("x-api-key", "hunter2")
        .with_http_header("User-Agent", "MyApp/1")
        .validate_requests()
        .http(HttpSettings::default().credentials(Credentials::digest("maija", "made up")).keep_cookies())
        .credentials(APPLICATION_ID, SHARED_SECRET)
}

fn own_client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).build().unwrap()
}

fn assert_two_calls_had_every_setting(server: &Server) {
    let calls: Vec<_> = server.requests().into_iter().filter(|request| !request.body.is_empty()).collect();
    let cookies: Vec<_> = calls.iter().map(|request| request.header("cookie")).collect();
    assert_eq!(cookies, [None, Some("route=node-17")]);
    for request in &calls {
        assert_eq!(request.header("x-api-key"), Some("hunter2"));
        assert_eq!(request.header("user-agent"), Some("MyApp/1"));
        assert!(request.header("authorization").unwrap().starts_with(r#"Digest username="maija""#));
    }
}

fn invalid_request() -> UpdateHealthRecordProfileRequest {
    let profile = HealthRecordProfile { gender: Some(Gender::Unlisted("Other".into())), ..Default::default() };
    UpdateHealthRecordProfileRequest { profile: Some(profile), ..Default::default() }
}

fn assert_invalid(error: Error) {
    assert!(matches!(&error, Error::Call(call) if matches!(call.kind(), CallErrorKind::Invalid(_))), "{error}");
    assert!(error.to_string().contains("Gender") && !error.is_outcome_unknown(), "{error}");
}

#[tokio::test]
async fn headers_digest_cookies_and_validation_hold_even_after_http_client() {
    let sandbox = Sandbox::start().unwrap();
    for has_own_client in [false, true] {
        let server = gateway(&sandbox);
        let mut builder = with_every_setting(Client::builder(server.url()));
        if has_own_client {
            builder = builder.http_client(own_client());
        }
        let client = builder.build().unwrap();
        let record = client.record(ACCESS_TOKEN);
        client.about(Default::default()).await.unwrap();
        record.profile().await.unwrap();
        assert_invalid(record.update_health_record_profile(invalid_request()).await.unwrap_err());
        assert_two_calls_had_every_setting(&server);
        assert!(!format!("{record:?}").contains("hunter2"));
    }
}

#[test]
fn the_blocking_builder_has_them_too() {
    let sandbox = Sandbox::start().unwrap();
    let server = gateway(&sandbox);
    let client = with_every_setting(blocking::Client::builder(server.url())).build().unwrap();
    let record = client.record(ACCESS_TOKEN);
    client.about(Default::default()).unwrap();
    record.profile().unwrap();
    assert_invalid(record.update_health_record_profile(invalid_request()).unwrap_err());
    assert_two_calls_had_every_setting(&server);
}

#[tokio::test]
async fn validation_passes_an_observation_and_a_streamed_file() {
    let sandbox = Sandbox::start().unwrap();
    let record = sandbox.client_builder().validate_requests().build().unwrap().record(ACCESS_TOKEN);
    let weight = Observation::new("Weight", chrono::Utc::now()).with("Weight", Value::number(80.5, "kg"));
    record.store([weight]).await.unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [7; 2000]).unwrap();
    let upload = Upload::from_path(file.path()).unwrap();
    let id = record.upload_file(HealthRecordFile::new("scan", "a/b", upload)).await.unwrap();
    assert_eq!(record.download_file(&id).await.unwrap().data.map(|data| data.len()), Some(2000));
}

#[test]
fn a_header_that_cannot_be_sent_fails_the_build_without_its_value() {
    let sandbox = Sandbox::start().unwrap();
    for (name, value) in [("a b", "hunter2"), ("X-Api-Key", "hunter2\n"), ("Content-Length", "hunter2")] {
        let builder = sandbox.client_builder().with_http_header(name, value).with_http_header("X-Other", "1");
        let error = builder.build().unwrap_err();
        assert!(matches!(&error, Error::Call(call) if matches!(call.kind(), CallErrorKind::Config(_))), "{error}");
        assert!(!format!("{error:?}").contains("hunter2"));
    }
}
