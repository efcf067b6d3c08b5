//! A client that moves to another URL, and headers that are set once.

use constructs::document_style::{desk, t};
use test_support::{Request, Response, Server};
use wsdl_runtime::{ClientExt, Credentials, Fragment, HttpSettings, Interceptor};
use wsdl_security::{Security, UsernameToken};

use crate::*;

fn server() -> Server {
    let answer = envelope("", r#"<Answer xmlns="urn:t">1</Answer>"#);
    Server::always(Response::xml(answer).header("Set-Cookie", "id=cookie-secret; Path=/"))
}

fn session(key: &str) -> desk::RequestHeaders {
    let session = t::Session { key: Some(key.into()), ..Default::default() };
    desk::RequestHeaders { session: Some(session), ..Default::default() }
}

/// The last request that `server` got, once `client` has made a call.
fn ask(client: &desk::BlockingClient, server: &Server) -> Request {
    client.ask(String::new(), &Default::default()).unwrap();
    server.requests().pop().unwrap()
}

fn keys(request: &Request) -> Vec<String> {
    let envelope = Fragment::parse(&request.text()).unwrap();
    envelope.descendants("Session").map(|session| session.attribute("key").unwrap()).collect()
}

#[test]
fn secrets_follow_within_an_origin_and_no_further() {
    let first = server();
    let second = server();
    let http = HttpSettings::default().credentials(Credentials::bearer("bearer-secret")).keep_cookies();
    let client = desk::BlockingClient::builder(first.url()).http(http).build().unwrap();
    let client = client.with_http_header("x-key", "http-secret").unwrap().with_headers(session("typed-secret"));
    let client = client.with_soap_header(Fragment::parse("<Raw>raw-secret</Raw>").unwrap());
    let secrets =
        |request: &Request| request.head.matches("-secret").count() + request.text().matches("-secret").count();
    ask(&client, &first);

    let request = ask(&client.with_endpoint(format!("{}/2", first.url())).unwrap(), &first);
    assert_eq!((request.target(), secrets(&request)), ("/Service/2", 5));

    let moved = client.with_endpoint(second.url()).unwrap();
    assert_eq!(secrets(&ask(&moved, &second)), 0);
    assert_eq!(ask(&moved, &second).header("cookie"), Some("id=cookie-secret"));
    let request = ask(&moved.with_credentials(Credentials::bearer("again")).with_headers(session("new")), &second);
    assert_eq!((request.header("authorization"), request.header("cookie")), (Some("Bearer again"), None));
    assert_eq!(keys(&request), ["new"]);
    assert_eq!(secrets(&ask(&client, &first)), 5);
}

#[test]
fn a_part_that_may_hold_secrets_stops_a_move_to_another_origin() {
    struct Unspecified;
    impl Interceptor for Unspecified {}
    let first = server();
    let second = server();
    let builder = || desk::BlockingClient::builder(first.url());
    for builder in [
        builder().interceptor(Unspecified),
        builder().interceptor(Security::new().username_token(UsernameToken::text("maija", "secret"))),
        builder().http_client(Default::default()),
        builder().transport(constructs::vault::vault_server::server(constructs::bank::Bank)),
    ] {
        let client = builder.build().unwrap();
        assert!(client.with_endpoint(second.url()).unwrap_err().to_string().contains("another origin"));
        client.with_endpoint(format!("{}/2", first.url())).unwrap();
    }
    let client = builder().interceptor(Security::new().timestamp(std::time::Duration::from_secs(60))).build().unwrap();
    assert!(ask(&client.with_endpoint(second.url()).unwrap(), &second).text().contains("Timestamp"));
    for (url, words) in [("http://example.invalid/", "plain HTTP"), ("https://a:b@example.invalid/", "user name")] {
        assert!(client.with_endpoint(url).unwrap_err().to_string().contains(words));
    }
}

#[tokio::test]
async fn a_header_that_is_set_once_goes_with_each_call_and_never_twice() {
    let server = server();
    let raw = || Fragment::parse(r#"<Session xmlns="urn:t" key="raw"/>"#).unwrap();
    let client = desk::Client::new("http://localhost:1/").unwrap().with_endpoint(server.url()).unwrap();
    let client = client.with_soap_header(raw()).with_headers(session("old")).with_headers(session("new"));
    let none = desk::RequestHeaders::default;
    client.with_headers(none()).ask(String::new(), &none()).await.unwrap();
    client.ask(String::new(), &session("own")).await.unwrap();
    client.notify(Default::default()).await.unwrap();
    client.with_soap_header(raw()).ask(String::new(), &none()).await.unwrap();
    assert_eq!(server.requests().iter().map(keys).collect::<Vec<_>>(), [["new"], ["own"], ["new"], ["raw"]]);
}
