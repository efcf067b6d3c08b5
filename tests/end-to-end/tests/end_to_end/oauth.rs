//! The OAuth client, and the sandbox's authorization server.

use taltioni_bindings::oauth::{self, ErrorCode, OAuth, PendingAuthorization};

use crate::*;

const CALLBACK: &str = "http://localhost:3000/back?from=a b&c";

fn oauth_at(server: &Server) -> OAuth {
    OAuth::builder(server.url() + "?tenant=1", server.url()).client("My App&", "Väinö", "pä:ss").build().unwrap()
}

async fn exchange(server: &Server) -> Result<AccessToken, oauth::Error> {
    oauth_at(server)
        .exchange(PendingAuthorization::restore("s", Some(CALLBACK)).callback("state=s&code=c%26d").unwrap())
        .await
}

#[test]
fn the_authorization_url_has_a_random_state_and_escapes_its_values() {
    let server = Server::always(Response::nothing());
    let oauth = oauth_at(&server);
    let (url, pending) = oauth.authorize().redirect_uri(CALLBACK).culture("sv-FI").start();
    let query = "tenant=1&response_type=code&client_id=My+App%26&redirect_uri=http%3A%2F%2Flocalhost%3A3000%2Fback%3Ffrom%3Da+b%26c";
    assert_eq!(url, format!("{}?{query}&state={}&culture=sv-FI", server.url(), pending.state()));
    let (bare, other) = oauth.authorize().start();
    assert!(
        pending.state().len() >= 32
            && other.state() != pending.state()
            && !bare.contains("redirect_uri")
            && !bare.contains("culture")
    );
}

#[test]
fn a_callback_must_have_the_state_and_may_have_anything_else() {
    let pending = PendingAuthorization::restore("s", None);
    for callback in [
        "https://a.invalid/b?x=1&x=2&code=c&state=s#f",
        "/b?code=c&state=s",
        "?code=c&state=s",
        "next=/a?b&code=c&state=s",
    ] {
        assert!(pending.callback(callback).is_ok(), "{callback}");
    }
    for callback in ["code=c", "code=c&state=t", "error=access_denied&state=t", ""] {
        assert!(matches!(pending.callback(callback), Err(oauth::Error::StateMismatch)), "{callback}");
    }
    for callback in ["state=s", "state=s&code=", "state=s&code=a&code=b", "state=t&state=s&code=c"] {
        assert!(matches!(pending.callback(callback), Err(oauth::Error::InvalidCallback(_))), "{callback}");
    }
    assert!(PendingAuthorization::restore("", None).callback("state=&code=c").is_err());
}

#[tokio::test]
async fn every_error_code_is_typed_or_kept() {
    let codes = [
        ("invalid_request", ErrorCode::InvalidRequest),
        ("unauthorized_client", ErrorCode::UnauthorizedClient),
        ("access_denied", ErrorCode::AccessDenied),
        ("unsupported_response_type", ErrorCode::UnsupportedResponseType),
        ("server_error", ErrorCode::ServerError),
        ("temporarily_unavailable", ErrorCode::TemporarilyUnavailable),
        ("invalid_client", ErrorCode::InvalidClient),
        ("invalid_grant", ErrorCode::InvalidGrant),
        ("slow_down", ErrorCode::Unlisted("slow_down".into())),
    ];
    for (text, code) in codes {
        let error = PendingAuthorization::restore("s", None)
            .callback(&format!("state=s&error={text}&error_description=%C3%A4"))
            .unwrap_err();
        assert!(
            matches!(error, oauth::Error::Refused { code: own, description, .. } if own == code && description.as_deref() == Some("ä"))
        );
        let server = Server::always(Response::new(400, "application/json", format!(r#"{{"error":"{text}"}}"#)));
        assert_eq!(exchange(&server).await.unwrap_err().code(), Some(&code));
    }
}

#[tokio::test]
async fn the_token_request_is_as_the_guide_says() {
    let reply = "\u{FEFF}{\"new\":[1],\"token_type\":\"taltioni_token\",\"access_token\":\"t\"}";
    let server = Server::always(Response::new(200, "application/json", reply).header("Set-Cookie", "a=b"));
    let oauth = oauth_at(&server);
    let code = || PendingAuthorization::restore("s", Some(CALLBACK)).callback("state=s&code=c%26d").unwrap();
    assert_eq!(oauth.exchange(code()).await.unwrap().expose_secret(), "t");
    assert_eq!(oauth_at(&server).exchange_blocking(code()).unwrap(), AccessToken::new("t"));
    oauth.exchange(code()).await.unwrap();

    let request = &server.requests()[2];
    assert_eq!((request.header("authorization"), request.header("cookie")), (Some("Basic VsOkaW7Dtjpww6Q6c3M="), None));
    let redirect = "http%3A%2F%2Flocalhost%3A3000%2Fback%3Ffrom%3Da+b%26c";
    assert_eq!(
        request.text(),
        format!("grant_type=authorization_code&code=c%26d&redirect_uri={redirect}&client_id=My+App%26")
    );
}

#[tokio::test]
async fn a_token_request_is_not_redirected_or_retried_and_checks_its_reply() {
    let elsewhere = Server::always(Response::nothing().then_close());
    let replies = [
        Response::new(307, "", "").header("Location", &elsewhere.url()),
        Response::new(503, "text/html", "<html/>"),
        Response::new(200, "application/json", "{}"),
        Response::new(200, "application/json", " ".repeat(100_000)),
    ];
    for reply in replies {
        let server = Server::always(reply);
        assert!(matches!(exchange(&server).await, Err(oauth::Error::InvalidReply { .. })));
        assert_eq!((server.requests().len(), elsewhere.requests().len()), (1, 0));
    }
    assert!(OAuth::builder("https://example.invalid", "http://example.invalid").client("a", "b", "c").build().is_err());
}

#[tokio::test]
async fn a_sandbox_code_works_once_for_ten_minutes_with_its_redirect_uri() {
    let sandbox = Sandbox::start().unwrap();
    let oauth = sandbox.oauth().unwrap();
    let consent = || {
        let (url, pending) = oauth.authorize().redirect_uri(CALLBACK).start();
        (sandbox.grant(&url).unwrap(), pending)
    };
    let is_invalid_grant =
        |result: Result<AccessToken, oauth::Error>| result.unwrap_err().code() == Some(&ErrorCode::InvalidGrant);

    let (callback, pending) = consent();
    let wrong = OAuth::builder(sandbox.authorize_url(), sandbox.token_url())
        .client("MyTaltioniApp", "Aladdin", "x")
        .build()
        .unwrap();
    assert_eq!(
        wrong.exchange(pending.callback(&callback).unwrap()).await.unwrap_err().code(),
        Some(&ErrorCode::InvalidClient)
    );
    let stored = oauth.exchange(pending.callback(&callback).unwrap()).await.unwrap().expose_secret().to_owned();
    sandbox.client().unwrap().record(stored).store([weight(80.0)]).await.unwrap();
    assert!(is_invalid_grant(oauth.exchange(pending.callback(&callback).unwrap()).await));

    let (callback, pending) = consent();
    assert!(is_invalid_grant(
        oauth.exchange(PendingAuthorization::restore(pending.state(), None).callback(&callback).unwrap()).await
    ));

    let ((early, first), (late, second)) = (consent(), consent());
    sandbox.advance_clock(Duration::from_secs(9 * 60));
    oauth.exchange(first.callback(&early).unwrap()).await.unwrap();
    sandbox.advance_clock(Duration::from_secs(61));
    assert!(is_invalid_grant(oauth.exchange(second.callback(&late).unwrap()).await));
}

#[tokio::test]
async fn the_consent_page_escapes_and_never_redirects_to_an_unregistered_host() {
    let (sandbox, record) = sandbox();
    let profile = Some(HealthRecordProfile { first_name: Some("<script>".into()), ..Default::default() });
    record
        .update_health_record_profile(UpdateHealthRecordProfileRequest { profile, ..Default::default() })
        .await
        .unwrap();
    let (url, pending) = sandbox.oauth().unwrap().authorize().state("\"><script>'").start();
    let page = plain_http().get(&url).send().await.unwrap().text().await.unwrap();
    assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && page.contains("value=\"deny\""));

    for (form, is_granted) in [("decision=grant&record=0", true), ("decision=deny", false)] {
        let reply = plain_http().post(&url).body(form).send().await.unwrap();
        let callback = pending.callback(reply.headers()["location"].to_str().unwrap());
        assert_eq!(
            callback.err().and_then(|error| error.code().cloned()),
            if is_granted { None } else { Some(ErrorCode::AccessDenied) }
        );
    }
    for url in [url.replace("MyTaltioniApp", "Other"), format!("{url}&redirect_uri=https://example.invalid/")] {
        for request in [plain_http().get(&url), plain_http().post(&url).body("decision=grant")] {
            let reply = request.send().await.unwrap();
            assert_eq!((reply.status().as_u16(), reply.headers().get("location")), (400, None));
        }
    }
    let callback = sandbox.grant(&url.replace("=code", "=token")).unwrap();
    assert_eq!(pending.callback(&callback).unwrap_err().code(), Some(&ErrorCode::UnsupportedResponseType));
}

#[test]
fn a_callback_is_read_whatever_its_path_has() {
    let pending = taltioni_bindings::oauth::PendingAuthorization::restore("s", None);
    for callback in [
        "/back;session=1?code=c&state=s",
        "back;session=1?code=c&state=s",
        "/(S(a=b))/state=x?code=c&state=s",
        "https://app.example/a=b?code=c&state=s#state=t",
        "?code=c&state=s",
        "code=c&next=https://app.example/?a=b&state=s",
        "next=/a?b&code=c&state=s",
    ] {
        assert!(pending.callback(callback).is_ok(), "{callback}");
    }
}

#[tokio::test]
async fn a_pending_authorization_survives_a_session_store() {
    let sandbox = Sandbox::start().unwrap();
    let oauth = sandbox.oauth().unwrap();
    for request in [oauth.authorize().redirect_uri(CALLBACK), oauth.authorize()] {
        let (url, pending) = request.start();
        let restored: PendingAuthorization = serde_json::from_str(&serde_json::to_string(&pending).unwrap()).unwrap();
        assert_eq!(restored, pending);
        assert!(!format!("{restored:#?}").contains(pending.state()));
        oauth.exchange(restored.callback(&sandbox.grant(&url).unwrap()).unwrap()).await.unwrap();
    }
}

#[test]
fn the_stored_form_of_a_pending_authorization_is_fixed_and_needs_its_state() {
    let open = serde_json::from_str::<PendingAuthorization>;
    let stored = r#"{"state":"s","redirect_uri":"https://app.example/back"}"#;
    assert_eq!(open(stored).unwrap(), PendingAuthorization::restore("s", Some("https://app.example/back")));
    assert_eq!(serde_json::to_string(&open(stored).unwrap()).unwrap(), stored);
    assert!(open(r#"{"redirect_uri":null}"#).is_err());
    assert!(matches!(open(r#"{"state":""}"#).unwrap().callback("state=&code=c"), Err(oauth::Error::StateMismatch)));
}

#[test]
fn a_denial_has_its_code_and_a_stray_callback_has_none() {
    let sandbox = Sandbox::start().unwrap();
    let (url, pending) = sandbox.oauth().unwrap().authorize().start();
    assert_eq!(pending.callback(&sandbox.deny(&url).unwrap()).unwrap_err().code(), Some(&ErrorCode::AccessDenied));
    assert_eq!(pending.callback("error=access_denied&state=other").unwrap_err().code(), None);
}

#[tokio::test]
async fn a_token_request_takes_the_proxy_and_own_headers_but_no_http_credentials_or_cookies() {
    let reply = Response::new(200, "application/json", r#"{"access_token":"t"}"#).header("Set-Cookie", "a=b");
    let proxy = Server::always(reply);
    let origin = Server::always(Response::nothing().then_close());
    let settings = HttpSettings::default()
        .proxy(format!("http://{}", proxy.address()))
        .credentials(Credentials::digest("maija", "made up"))
        .keep_cookies();
    let headers = reqwest::header::HeaderMap::from_iter([("x-api-key".parse().unwrap(), "k".parse().unwrap())]);
    let oauth = OAuth::builder(origin.url(), origin.url())
        .client("App", "Aladdin", "open sesame")
        .http(settings)
        .http_builder(reqwest::Client::builder().default_headers(headers))
        .build()
        .unwrap();
    let code = || PendingAuthorization::restore("s", None).callback("state=s&code=c").unwrap();
    oauth.exchange(code()).await.unwrap();
    oauth.exchange_blocking(code()).unwrap();

    assert_eq!((proxy.requests().len(), origin.requests().len()), (2, 0));
    for request in proxy.requests() {
        assert_eq!(request.header("authorization"), Some("Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=="));
        assert_eq!((request.header("x-api-key"), request.header("cookie")), (Some("k"), None));
    }
}
