//! HTTP authentication, cookies and proxies, as a generated client has them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use constructs::drifting::shop::{Client, Find};
use test_support::{Request, Response, Server};
use wsdl_runtime::{Credentials, DeviationKind, ErrorKind, HttpSettings, OperationInfo};

use crate::*;

fn found(headers: &str) -> Response {
    Response::xml(envelope(headers, r#"<Found xmlns="urn:t"><Count>1</Count></Found>"#))
}

fn challenge(header: &str) -> Response {
    Response::new(401, "text/html", "No").header("WWW-Authenticate", header)
}

fn client(server: &Server, credentials: Credentials) -> Client {
    Client::builder(server.url()).http(HttpSettings::default().credentials(credentials)).build().unwrap()
}

/// Gives `t0`, then `t1`, and so on.
fn numbered_tokens(lifetime: Duration) -> Credentials {
    let next = AtomicUsize::new(0);
    Credentials::renewable_bearer(move || {
        let number = next.fetch_add(1, Ordering::SeqCst);
        async move {
            tokio::time::sleep(Duration::from_millis(5)).await;
            Ok((format!("t{number}"), lifetime))
        }
    })
}

fn authorizations(server: &Server) -> Vec<String> {
    server.requests().iter().map(|it| it.header("authorization").unwrap_or_default().to_owned()).collect()
}

fn refusing_the_first_token(request: &Request) -> Response {
    if request.header("authorization") == Some("Bearer t0") { challenge("Bearer") } else { found("") }
}

#[tokio::test]
async fn basic_goes_at_once_with_a_user_agent() {
    let server = Server::always(found(""));
    client(&server, Credentials::basic("test", "123£")).find().await.unwrap();
    // RFC 7617's own example.
    assert_eq!(authorizations(&server), ["Basic dGVzdDoxMjPCow=="]);
    assert!(server.requests()[0].header("user-agent").unwrap().starts_with("wsdl-runtime/"));
    for invalid in [Credentials::basic("a:b", "c"), Credentials::bearer("a\r\nb: c")] {
        assert!(matches!(client(&server, invalid).find().await.unwrap_err().kind(), ErrorKind::Config(_)));
    }
    assert_eq!(server.requests().len(), 1);
}

#[tokio::test]
async fn calls_share_a_token_until_it_is_due() {
    for (lifetime, last) in [(Duration::MAX, "Bearer t0"), (Duration::ZERO, "Bearer t2")] {
        let server = Server::always(found(""));
        let client = client(&server, numbered_tokens(lifetime));
        tokio::try_join!(client.find(), client.find()).unwrap();
        client.find().await.unwrap();
        assert_eq!(authorizations(&server)[2], last);
    }
}

#[tokio::test]
async fn a_refused_token_is_renewed_and_only_an_idempotent_request_goes_again() {
    struct Read;
    impl Operation for Read {
        type Request = <Find as Operation>::Request;
        type Response = <Find as Operation>::Response;
        type RequestHeaders = ();
        type ResponseHeaders = ();
        type Fault = ();
        const INFO: OperationInfo = Find::INFO.read();
    }
    let read = async |server: &Server| {
        client(server, numbered_tokens(Duration::MAX)).as_ref().call::<Read>(&Default::default(), &()).await
    };

    let server = Server::start(refusing_the_first_token);
    let writer = client(&server, numbered_tokens(Duration::MAX));
    let error = writer.find().await.unwrap_err();
    assert_eq!((error.status(), error.is_outcome_unknown(), server.requests().len()), (Some(401), false, 1));
    writer.find().await.unwrap();
    read(&server).await.unwrap();
    assert_eq!(authorizations(&server), ["Bearer t0", "Bearer t1", "Bearer t0", "Bearer t1"]);

    let never = Server::always(challenge("Bearer"));
    read(&never).await.unwrap_err();
    assert_eq!(never.requests().len(), 2);
}

#[tokio::test]
async fn a_renewal_that_fails_or_hangs_sends_nothing() {
    let server = Server::always(found(""));
    let error =
        client(&server, Credentials::renewable_bearer(|| async { Err("revoked".into()) })).find().await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Renewal) && format!("{error:?}").contains("revoked"));
    let hanging = HttpSettings::default().credentials(Credentials::renewable_bearer(std::future::pending));
    let client = Client::builder(server.url()).http(hanging).timeout(Duration::from_millis(20)).build().unwrap();
    let error = client.find().await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Timeout) && !error.is_outcome_unknown() && server.requests().is_empty());
}

#[tokio::test]
async fn digest_sends_the_body_once_and_never_falls_back_to_basic() {
    for (offer, answer) in
        [(r#"Basic realm="a", Digest realm="a", nonce="n", qop="auth""#, "Digest"), (r#"Basic realm="a""#, "")]
    {
        let server = Server::always(challenge(offer));
        client(&server, Credentials::digest("maija", "secret")).find().await.unwrap_err();
        let [probe, real] = &server.requests()[..] else { panic!("two requests are due") };
        assert!(probe.body.is_empty() && probe.header("soapaction").is_none() && !real.body.is_empty());
        assert_eq!(authorizations(&server)[1].split(' ').next(), Some(answer));
    }
}

#[tokio::test]
async fn a_refusal_names_the_schemes_and_none_of_their_parameters() {
    for (header, words) in [
        ("Negotiate c2VjcmV0, NTLM", "asks for Negotiate or NTLM authentication, which this client does not speak"),
        (
            r#"Digest realm="secret, Other \" x", qop=auth, Basic realm=secret"#,
            "asks for Digest or Basic authentication",
        ),
    ] {
        let server = Server::always(challenge(header));
        let text = Client::new(server.url()).unwrap().find().await.unwrap_err().to_string();
        assert!(text.contains(words) && !text.contains("secret") && !text.contains("c2Vj"), "{text}");
    }
}

#[tokio::test]
async fn secrets_that_a_server_repeats_and_settings_are_redacted() {
    let server = Server::start(|request| {
        let echo = format!("<Seen>hunter22 session-4711 {}</Seen>", request.header("authorization").unwrap());
        found(&echo).header("Set-Cookie", "id=session-4711; Path=/")
    });
    let http = HttpSettings::default().keep_cookies().credentials(Credentials::basic("maija", "hunter22"));
    assert!(!format!("{http:?}").contains("hunter22"));
    let seen = Arc::new(Mutex::new(String::new()));
    let own = Arc::clone(&seen);
    let builder = Client::builder(server.url())
        .http(http)
        .on_exchange(move |it| *own.lock().unwrap() = String::from_utf8_lossy(&it.reply).into());
    let client = builder.build().unwrap();
    for _ in 0..2 {
        client.find().await.unwrap();
        assert!(seen.lock().unwrap().contains("<Seen>******** ******** Basic ********</Seen>"));
    }
    assert_eq!(server.requests()[1].header("cookie"), Some("id=session-4711"));
}

#[tokio::test]
async fn a_proxy_gets_the_request_and_its_own_credentials() {
    let proxy = Server::always(found(""));
    let service = Server::always(Response::nothing());
    let http = HttpSettings::default().proxy(format!("http://u:p@{}", proxy.address()));
    Client::builder(service.url()).http(http).build().unwrap().find().await.unwrap();
    let request = &proxy.requests()[0];
    assert_eq!((request.target(), request.header("proxy-authorization")), (&*service.url(), Some("Basic dTpw")));
}

#[tokio::test]
async fn a_header_that_must_be_understood_and_is_not_is_a_deviation() {
    for (header, count) in [
        (r#"<Lock s:mustUnderstand="1"/>"#, 1),
        (
            r#"<Lock s:mustUnderstand="0"/><Lock mustUnderstand="1"/><Lock s:mustUnderstand="1" s:actor="urn:other"/>"#,
            0,
        ),
        (r#"<Action xmlns="http://www.w3.org/2005/08/addressing" s:mustUnderstand="1">a</Action>"#, 0),
    ] {
        let server = Server::always(found(header));
        let reply = Client::new(server.url()).unwrap().as_ref().call::<Find>(&Default::default(), &()).await.unwrap();
        assert_eq!(reply.deviations.iter().filter(|it| it.kind == DeviationKind::NotUnderstood).count(), count);
        let strict = Client::builder(server.url()).strictness(Strictness::Strict).build().unwrap();
        assert_eq!(strict.find().await.is_ok(), count == 0);
    }
}
