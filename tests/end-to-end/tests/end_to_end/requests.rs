//! What the client sends.

use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use crate::*;

fn expected_auth_code(request: &Request) -> String {
    let parts =
        ["RequestId", "Timestamp", "ApplicationId", "AccessToken"].into_iter().filter_map(|name| request.element(name));
    STANDARD.encode(Sha256::digest(format!("{};{SHARED_SECRET}", parts.collect::<Vec<_>>().join(";"))))
}

#[tokio::test]
async fn each_request_is_signed_afresh_and_has_a_token_only_if_the_contract_says() {
    let server = Canned::serve("fault-internal.xml");
    let client = builder(&server).build().unwrap();
    let record = client.record(ACCESS_TOKEN);
    let _ = (client.about(Default::default()).await, client.get_codes(Default::default()).await);
    let _ = (
        record.get_user_profile(Default::default()).await,
        record.remove_application_authorization(Default::default()).await,
    );

    let [about, codes, profile, remove] = &server.requests()[..] else { panic!() };
    assert!(!about.text().contains("Header"));
    assert_eq!((codes.element("AccessToken"), profile.element("AccessToken").as_deref()), (None, Some(ACCESS_TOKEN)));
    for request in [codes, profile, remove] {
        let id = request.element("RequestId").unwrap();
        assert!(id.len() == 36 && id == id.to_lowercase() && request.element("Timestamp").unwrap().ends_with('Z'));
        assert_eq!((request.element("AuthCode"), request.element("Action")), (Some(expected_auth_code(request)), None));
        assert_eq!(request.header("content-type"), Some(TEXT));
    }
    assert_ne!(profile.element("RequestId"), remove.element("RequestId"));
    assert_eq!(remove.header("soapaction"), Some("\"Taltioni.Services/TaltioniAPI/Actions/RemoveUserAuthorization\""));
}

fn is_multipart(request: &Request) -> bool {
    request.header("content-type").unwrap().starts_with("multipart/related")
}

async fn upload(record: &Record, size: usize) -> Result<String, Error> {
    record.upload_file(HealthRecordFile::new("a\r\nContent-ID: <x>", "a/b\r\n\r\n", vec![b'\n'; size])).await
}

#[tokio::test]
async fn mtom_has_three_modes() {
    for (mode, expected) in [(Mtom::Never, [false, false]), (Mtom::Always, [true, true]), (Mtom::Auto, [false, true])] {
        let server = Canned::serve("fault-internal.xml");
        let record = builder(&server).mtom(mode).build().unwrap().record(ACCESS_TOKEN);
        let _ = (upload(&record, 767).await, upload(&record, 768).await);
        assert_eq!(server.requests().iter().map(is_multipart).collect::<Vec<_>>(), expected, "{mode:?}");
    }
}

#[tokio::test]
async fn an_mtom_request_is_framed_as_wcf_needs_and_user_text_stays_in_the_xml() {
    let server = Canned::serve("fault-internal.xml");
    let _ = upload(&record_at(&server), 800).await;
    let request = &server.requests()[0];
    let boundary =
        request.header("content-type").unwrap().split("boundary=\"").nth(1).unwrap().split('"').next().unwrap();
    let text = request.text();
    let ["", root, attachment, "--\r\n"] = text.split(&format!("--{boundary}")).collect::<Vec<_>>()[..] else {
        panic!("{text}")
    };
    assert!(
        root.contains("\r\nContent-Type: application/xop+xml; charset=utf-8; type=\"text/xml\"\r\n\r\n<s:Envelope")
    );
    assert!(root.contains(">a&#xD;\nContent-ID: &lt;x&gt;<") && request.element("AuthCode").unwrap().len() == 44);
    let (headers, data) = attachment.split_once("\r\n\r\n").unwrap();
    assert!(headers.contains("Content-Transfer-Encoding: binary") && !headers.contains("a/b"));
    assert_eq!(data, "\n".repeat(800) + "\r\n");
}

#[tokio::test]
async fn after_415_the_default_sends_text_and_remembers() {
    let (sandbox, direct) = sandbox();
    let address = sandbox.address();
    let proxy = Server::start(move |request| request.forward(address, "/Taltioni"));
    let record = record_at(&proxy);
    let id = upload(&record, 5000).await.unwrap();
    upload(&record.clone(), 5000).await.unwrap();
    assert_eq!(proxy.requests().iter().map(is_multipart).collect::<Vec<_>>(), [true, false, false]);
    assert_eq!(direct.items("HealthRecordFile").all().await.unwrap().len(), 2);
    assert_eq!(*direct.download_file(&id).await.unwrap().data.unwrap(), [b'\n'; 5000]);

    let error = upload(&builder(&proxy).mtom(Mtom::Always).build().unwrap().record(ACCESS_TOKEN), 1).await.unwrap_err();
    assert!(matches!(kind(&error), CallErrorKind::Http { status: 415, .. }) && !error.is_outcome_unknown());
}

#[tokio::test]
async fn a_server_that_hangs_up_on_its_first_mtom_request_gets_text_next_time() {
    let server = Server::always(Response::nothing().then_reset());
    let record = record_at(&server);
    for _ in 0..2 {
        assert!(upload(&record, 5000).await.unwrap_err().is_outcome_unknown());
    }
    assert_eq!(server.requests().iter().map(is_multipart).collect::<Vec<_>>(), [true, false]);
}

#[tokio::test]
async fn an_update_sends_back_members_that_are_newer_than_the_contract() {
    let profile = "<Profile><a:FirstName>A</a:FirstName><a:Nickname>B</a:Nickname><a:LastName>C</a:LastName></Profile>";
    let server =
        Server::start(move |request| Response::xml(answer(request, "GetHealthRecordProfileResponse", profile)));
    let record = record_at(&server);
    let mut profile = record.get_health_record_profile(Default::default()).await.unwrap().profile;
    profile.as_mut().unwrap().last_name = Some("D".into());
    let _ =
        record.update_health_record_profile(UpdateHealthRecordProfileRequest { profile, ..Default::default() }).await;
    let sent = test_support::canonical(&server.requests()[1].text()).concat().replace("{HealthRecordClient.Data}", "");
    assert!(sent.contains(r#"<FirstName>"A"</><Nickname>"B"</><LastName>"D"</>"#), "{sent}");
}

#[tokio::test]
async fn the_hook_shows_each_exchange_with_secrets_redacted() {
    let server = Server::start(|request| Response::new(503, "text/plain", &request.body));
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let hook = move |it: &Exchange| {
        log.lock().unwrap().push((it.request_id.clone(), it.status, [it.request.clone(), it.reply.clone()]))
    };
    let record = builder(&server).on_exchange(hook).build().unwrap().record(ACCESS_TOKEN);
    record.items("Weight").all().await.unwrap_err();

    let seen = seen.lock().unwrap();
    assert_eq!(seen.len(), 4);
    for ((id, status, bodies), request) in seen.iter().zip(server.requests()) {
        let masked =
            request.text().replace(ACCESS_TOKEN, "********").replace(&request.element("AuthCode").unwrap(), "********");
        assert_eq!(
            (id, *status, bodies),
            (&request.element("RequestId"), Some(503), &[masked.clone().into_bytes(), masked.into_bytes()])
        );
    }
}

#[test]
fn plain_http_is_for_loopback_or_by_opt_in() {
    // Building sends nothing.
    let build =
        |url: &str, settings| Client::builder(url).http(settings).build().map(drop).map_err(|error| error.to_string());
    for url in ["http://127.0.0.1/", "http://[::1]:8/", "http://localhost/", "https://example.invalid/"] {
        assert_eq!(build(url, HttpSettings::default()), Ok(()));
    }
    for url in ["http://example.invalid/", "http://localhost.example.invalid/", "http://127.0.0.1.example.invalid/"] {
        assert!(build(url, HttpSettings::default()).unwrap_err().contains("plain HTTP is refused"));
        assert_eq!(build(url, HttpSettings::default().allow_plain_http()), Ok(()));
    }
    assert!(
        build("https://user:hunter2@example.invalid/", HttpSettings::default())
            .is_err_and(|it| !it.contains("hunter2"))
    );
}

#[test]
fn the_blocking_client_does_the_same_even_inside_a_runtime() {
    use_blocking_client();
    let (finished, finish) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async { use_blocking_client() });
        finished.send(())
    });
    finish.recv_timeout(Duration::from_secs(100)).expect("it neither panics nor waits on the runtime that it blocks");
}

fn use_blocking_client() {
    let sandbox = Sandbox::start().unwrap();
    let client =
        blocking::Client::builder(sandbox.endpoint()).credentials(APPLICATION_ID, SHARED_SECRET).build().unwrap();
    let record = client.record(ACCESS_TOKEN);
    assert!(!client.get_codes(Default::default()).unwrap().codes().is_empty());
    for number in 0..150 {
        record.store([weight(80.0).with_source("Scale", number.to_string())]).unwrap();
    }
    assert_eq!(record.items("Weight").map(Result::unwrap).count(), 150);
    assert!(record.find_by_source("Weight", "Scale", "149").unwrap().is_some());
    let id = record.upload_file(HealthRecordFile::new("a", "a/b", vec![1; 900_000])).unwrap();
    assert_eq!(record.download_file(&id).unwrap().data.unwrap().len(), 900_000);
    let reply = record.send::<operations::GetUserProfile>(&Default::default()).unwrap();
    assert!(reply.request_id.is_some() && reply.timestamp.is_some());
}

#[test]
fn a_request_to_loopback_uses_no_proxy_from_the_environment() {
    let proxy = Server::always(Response::new(502, "", ""));
    let mut test = std::process::Command::new(std::env::current_exe().unwrap());
    test.args(["--exact", "requests::mtom_has_three_modes"]).env_remove("no_proxy").env_remove("NO_PROXY");
    let output = test.envs(["http_proxy", "HTTP_PROXY", "ALL_PROXY"].map(|name| (name, proxy.url()))).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed") && proxy.requests().is_empty(), "{output:?}");
}
