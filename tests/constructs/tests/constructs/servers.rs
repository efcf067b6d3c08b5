//! Generated servers: dispatch, statuses, limits, panics, security and the contract. Other stacks call one in `cargo xtask interop`.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use constructs::bank::Bank;
use constructs::vault::t::{Forget, Store};
use constructs::vault::vault::{self, BlockingClient, NEW_PORT, OLD_PORT};
use constructs::vault::vault_server::{Service, server};
use wsdl_runtime::{Addressing, Limits, Mtom};
use wsdl_security::{Security, Signer, UsernameToken, Verifier};
use wsdl_server::{Answer, Request, Requirements, Running};

use crate::signatures::PEMS;
use crate::*;

const STORE: &str = r#"<Store xmlns="urn:t"><Name>hunter</Name><Data>AAE=</Data></Store>"#;
const XML: &str = "Content-Type: text/xml";

fn store(length: usize) -> Store {
    Store { name: "ä".into(), data: Vec::from_iter((0..=255).cycle().take(length)).into(), ..Default::default() }
}

fn exchange(running: &Running, request: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(running.address()).unwrap();
    let mut reply = String::new();
    stream.write_all(request.as_bytes()).unwrap();
    let _ = stream.read_to_string(&mut reply);
    (reply[9..12].parse().unwrap(), reply)
}

fn post(running: &Running, headers: &str, body: &str) -> (u16, String) {
    exchange(running, &format!("POST / HTTP/1.0\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
}

#[test]
fn each_version_and_framing_gives_results_and_typed_faults() {
    let running = server(Bank).spawn().unwrap();
    for (port, status) in [
        (OLD_PORT, 500),
        (NEW_PORT, 400),
        (NEW_PORT.with_addressing(Addressing::V1_0), 400),
        (OLD_PORT.with_addressing(Addressing::August2004), 500),
    ] {
        for mtom in [Mtom::Never, Mtom::Always] {
            let client = BlockingClient::builder(running.url())
                .port(port)
                .mtom(mtom)
                .strictness(Strictness::Strict)
                .build()
                .unwrap();
            let reply = wsdl_runtime::block_on(client.transport().call::<vault::Store>(&store(999), &())).unwrap();
            assert!(reply.body.reversed.iter().eq(store(999).data.iter().rev()));
            assert_eq!(reply.attachments.len(), usize::from(mtom == Mtom::Always));
            let addressed: Vec<_> = reply.raw_headers.iter().map(|it| it.text()).collect();
            assert!(
                port.addressing().is_none()
                    || (addressed[0] == "urn:vault:Vault:StoreResponse" && addressed[1].starts_with("urn:uuid:"))
            );
            let error = client.store(store(5001)).unwrap_err();
            assert!(matches!(error.fault_detail(), Some(vault::Fault::Full(it)) if it.room == 5000));
            assert_eq!((error.status(), error.is_outcome_unknown()), (Some(status), false));
            client.forget(Forget::default()).unwrap();
        }
    }
}

#[test]
fn bad_input_is_refused_with_its_path_and_no_value() {
    let running = server(Bank).limits(Limits::default().message_bytes(2000).depth(20)).spawn().unwrap();
    let new = |xml: String| xml.replace(SoapVersion::V1_1.namespace(), SoapVersion::V1_2.namespace());
    let good = envelope("", STORE);
    let must = envelope(r#"<Lock s:mustUnderstand="1"/>"#, STORE);
    let addressed =
        |headers: &str| envelope(&headers.replace("NS", "xmlns='http://www.w3.org/2005/08/addressing'"), STORE);
    for (headers, body, status, words) in [
        (XML, good.clone(), 200, "AQA="),
        ("Content-Type: text/xml\r\nSOAPAction: \"urn:unknown\"", good.clone(), 200, "AQA="),
        (XML, envelope("", r#"<Forget xmlns="urn:t"><Name/></Forget>"#), 202, "content-length: 0"),
        ("Content-Type: text/xml\r\nSOAPAction: \"urn:forget\"", good.clone(), 500, "Forget belongs"),
        (XML, envelope("", "<Other/>"), 500, "takes the element Other"),
        (XML, good.replace("AAE=", "hunter!"), 500, "/Envelope/Body/Store/Data"),
        ("Content-Type: application/soap+xml", new(good.replace("AAE=", "hunter!")), 400, "Sender"),
        (XML, good.replace("<Data>", "<More/><Data>"), 500, "More is not in the contract"),
        (XML, must.clone(), 500, "MustUnderstand"),
        ("Content-Type: application/soap+xml", new(must), 500, "MustUnderstand"),
        (XML, new(good.clone()), 500, "VersionMismatch"),
        (XML, addressed("<Action NS>urn:unknown</Action>"), 500, "ActionNotSupported"),
        (XML, addressed("<ReplyTo NS><Address>http://example.org/</Address></ReplyTo>"), 500, "anonymous ReplyTo"),
        (XML, format!("<!DOCTYPE a>{good}"), 500, "Client"),
        (XML, envelope(&["<a>".repeat(30), "</a>".repeat(30)].concat(), STORE), 500, "limit"),
        (XML, " ".repeat(2001), 413, ""),
        ("Content-Type: application/json", good.clone(), 415, ""),
    ] {
        let reply = post(&running, headers, &body);
        assert!(
            reply.0 == status && reply.1.contains(words) && (status == 200 || !reply.1.contains("hunter")),
            "{body}\n{}",
            reply.1
        );
    }
    let chunked = format!(
        "POST / HTTP/1.1\r\n{XML}\r\nTransfer-Encoding: chunked\r\n\r\n800\r\n{}\r\n0\r\n\r\n",
        " ".repeat(0x800)
    );
    assert_eq!(exchange(&running, &chunked).0, 413);
    assert_eq!(exchange(&running, "PUT / HTTP/1.0\r\n\r\n").0, 405);
}

#[test]
fn an_idle_sender_gets_a_read_timeout() {
    let timeout = Duration::from_millis(200);
    for server in [server(Bank).read_timeout(timeout), server(Bank).patience(timeout)] {
        let running = server.spawn().unwrap();
        assert_eq!(exchange(&running, &format!("POST / HTTP/1.1\r\n{XML}\r\nContent-Length: 99\r\n\r\n<")).0, 408);
    }
}

#[test]
fn a_panic_costs_one_request_and_a_method_that_is_not_written_is_a_fault() {
    struct Mock;
    impl Service for Mock {
        async fn store(&self, request: Request<vault::Store>) -> Answer<vault::Store> {
            assert!(request.http.headers.contains_key("x-calm"), "hunter");
            Bank.store(request).await
        }
    }
    let running = server(Mock).spawn().unwrap();
    let client = BlockingClient::new(running.url()).unwrap();
    let address = running.address();
    let error = client.store(store(1)).unwrap_err();
    assert!(error.fault().unwrap().reason() == "the server has failed" && error.is_outcome_unknown());
    client.with_http_header("x-calm", "1").unwrap().store(store(1)).unwrap();
    assert!(client.forget(Forget::default()).unwrap_err().to_string().contains("Forget is not implemented"));
    drop(running);
    assert!(TcpStream::connect(address).is_err());
}

#[test]
fn a_server_requires_a_password_or_a_signature_and_refuses_a_replay() {
    let signing = |index: usize| Security::new().sign(Signer::from_pem(PEMS[index].concat().as_bytes()).unwrap());
    let user = |token| Security::new().username_token(token);
    let by_password =
        Requirements::username_token(|user| if user == "maija" { Some("hunter".to_owned()) } else { None });
    let by_signature = Requirements::signature(Verifier::from_pem(PEMS[0][1].as_bytes()).unwrap());
    for (requirements, good, bad) in [
        (by_password.clone(), user(UsernameToken::text("maija", "hunter")), user(UsernameToken::text("nobody", ""))),
        (by_password, user(UsernameToken::digest("maija", "hunter")), user(UsernameToken::digest("maija", "wrong"))),
        (by_signature, signing(0), signing(1)),
    ] {
        let running = server(Bank).require(requirements).spawn().unwrap();
        let target = running.address();
        let proxy = test_support::Server::start(move |request| request.forward(target, "/"));
        let call = |security, mtom| {
            BlockingClient::builder(proxy.url()).mtom(mtom).interceptor(security).build().unwrap().store(store(999))
        };
        for mtom in [Mtom::Never, Mtom::Always] {
            assert_eq!(call(good.clone(), mtom).unwrap().reversed.len(), 999);
        }
        for security in [bad, Security::new()] {
            assert_eq!(call(security, Mtom::Never).unwrap_err().fault().unwrap().code().local, "FailedAuthentication");
        }
        assert!(post(&running, XML, &proxy.requests()[0].text()).1.contains("sent before"));
    }
}

#[test]
fn the_contract_and_its_imports_point_to_the_server_itself() {
    let running = server(Bank).spawn().unwrap();
    let get = |query: &str| exchange(&running, &format!("GET /v?{query} HTTP/1.0\r\nHost: a'b:1\r\n\r\n"));
    let wsdl = get("WSDL").1;
    let single = get("singleWsdl").1;
    assert!(wsdl.contains(r#"schemaLocation="http://a&apos;b:1/v?document=1""#) && !wsdl.contains("example.org"));
    assert!(get("document=1").1.contains(r#"name="Reversed""#) && get("document=2").0 == 404);
    assert!(
        single.contains(r#"name="Reversed""#) && !single.contains("schemaLocation") && !single.contains("example.org")
    );
    assert_eq!(exchange(&server(Bank).hide_contract().spawn().unwrap(), "GET /?wsdl HTTP/1.0\r\n\r\n").0, 404);
}

#[test]
fn rpc_and_a_body_of_several_parts_or_none_go_by_their_first_element() {
    struct Nobody;
    impl constructs::document_style::desk_server::Service for Nobody {}
    impl constructs::rpc_and_ports::calculator_server::Service for Nobody {}
    let desk = constructs::document_style::desk_server::server(Nobody).spawn().unwrap();
    assert!(post(&desk, XML, &envelope("", "")).1.contains("new is not implemented"));
    // Two operations begin with it.
    assert!(post(&desk, XML, &envelope("", "<Query xmlns='urn:t'/>")).1.contains("no one operation"));
    let error = constructs::document_style::desk::BlockingClient::new(desk.url())
        .unwrap()
        .notify(Default::default())
        .unwrap_err();
    assert!(error.to_string().contains("Notify is not implemented"), "{error}");
    let calculator = constructs::rpc_and_ports::calculator_server::server(Nobody).spawn().unwrap();
    let error = constructs::rpc_and_ports::calculator::BlockingClient::new(calculator.url())
        .unwrap()
        .add(Default::default())
        .unwrap_err();
    assert!(error.to_string().contains("Add is not implemented"), "{error}");
}
