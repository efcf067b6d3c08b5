//! WS-Security against a server that sends each signed request back, mutated in some way. Other stacks judge it in `cargo xtask interop`.

use std::error::Error;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use constructs::attachments::archive::BlockingClient;
use constructs::attachments::t::Typed;
use constructs::attachments::xmlmime::Base64Binary;
use test_support::{Response, Server};
use wsdl_runtime::{Download, Mtom, Upload};
use wsdl_security::{Security, Signer, UsernameToken, Verifier};

use crate::*;

/// Two keys, each with its certificate.
pub static PEMS: LazyLock<[[String; 2]; 2]> = LazyLock::new(|| {
    [(); 2].map(|()| {
        let key = rcgen::KeyPair::generate_for(&rcgen::PKCS_RSA_SHA256).unwrap();
        [key.serialize_pem(), rcgen::CertificateParams::default().self_signed(&key).unwrap().pem()]
    })
});

fn mutual() -> Security {
    let pem = PEMS[0].concat();
    Security::new().sign(Signer::from_pem(pem.as_bytes()).unwrap()).verify(Verifier::from_pem(pem.as_bytes()).unwrap())
}

fn file(value: impl Into<wsdl_runtime::types::Binary>) -> Typed {
    Typed {
        file: Base64Binary { content_type: Some("a/b".into()), value: value.into(), ..Default::default() },
        ..Default::default()
    }
}

fn echo(mutate: impl Fn(String) -> String + Send + Sync + 'static) -> Server {
    Server::start(move |request| Response::new(200, request.header("content-type").unwrap(), mutate(request.text())))
}

fn call(server: &Server, security: Security, mtom: Mtom) -> Result<Typed, wsdl_runtime::Error> {
    let builder = BlockingClient::builder(server.url()).strictness(Strictness::Strict).mtom(mtom);
    builder.interceptor(security).build()?.optimize(file(vec![b'x'; 999]))
}

fn cause(server: &Server, security: Security, mtom: Mtom) -> String {
    let error = call(server, security, mtom).unwrap_err();
    assert!(error.is_outcome_unknown());
    error.source().unwrap().to_string()
}

fn part<'x>(xml: &'x str, name: &str) -> &'x str {
    &xml[xml.find(&format!("<{name}")).unwrap()..xml.find(&format!("</{name}>")).unwrap() + name.len() + 3]
}

#[test]
fn a_signature_holds_as_text_and_as_mtom_and_covers_the_attachment() {
    for mtom in [Mtom::Never, Mtom::Always] {
        assert_eq!(call(&echo(|xml| xml), mutual(), mtom).unwrap(), file(vec![b'x'; 999]));
    }
    assert!(
        cause(&echo(|xml| xml.replace("xxxxxxxxx\r\n", "xxxxxxxxy\r\n")), mutual(), Mtom::Always)
            .contains("Body has changed")
    );
}

#[test]
fn what_is_decoded_is_what_was_signed() {
    type Mutation = fn(String) -> String;
    fn into_header(xml: &str, header: &str) -> String {
        xml.replace("</s:Header>", &format!("{header}</s:Header>"))
    }
    let mutations: [(Mutation, &str); 10] = [
        (|xml| xml.replace("a/b", "a/c"), "Body has changed"),
        (|xml| xml.replace("<wsu:Expires>2", "<wsu:Expires>3"), "Timestamp has changed"),
        (|xml| xml.replace("</s:Envelope>", "<s:Body/></s:Envelope>"), "more than one Body"),
        (|xml| into_header(&xml, part(&xml, "s:Body")), "on several"),
        (
            |xml| into_header(&xml.replace(part(&xml, "s:Body"), "<s:Body/>"), part(&xml, "s:Body")),
            "Body is not signed",
        ),
        (|xml| into_header(&xml, part(&xml, "wsse:Security")), "more than one Security"),
        (|xml| xml.replace(part(&xml, "ds:Reference"), ""), "SignedInfo is changed"),
        (|xml| xml.replace(part(&xml, "ds:Signature"), ""), "not signed"),
        (|xml| xml.replace(part(&xml, "s:Header"), ""), "not signed"),
        (|xml| into_header(&xml, &["<a>".repeat(9999), "</a>".repeat(9999)].concat()), "nests over"),
    ];
    for (mutate, words) in mutations {
        let cause = cause(&echo(mutate), mutual(), Mtom::Never);
        assert!(cause.contains(words), "{words}: {cause}");
    }
}

#[test]
fn a_reply_must_be_fresh_and_by_the_given_key() {
    let server = echo(|xml| xml);
    let verifier = |index: usize| Verifier::from_pem(PEMS[index][1].as_bytes()).unwrap();
    assert!(cause(&server, mutual().timestamp(Duration::ZERO), Mtom::Never).contains("has expired"));
    assert!(cause(&server, mutual().verify(verifier(0).max_age(Duration::ZERO)), Mtom::Never).contains("too old"));
    assert!(cause(&server, mutual().verify(verifier(1)), Mtom::Never).contains("not by a trusted certificate"));
}

#[test]
fn an_unsigned_fault_proves_nothing_but_its_text_is_given() {
    let fault =
        envelope("", "<s:Fault><faultcode>s:Client</faultcode><faultstring>Unknown key</faultstring></s:Fault>");
    assert!(
        cause(&Server::always(Response::new(500, "text/xml", &fault)), mutual(), Mtom::Never)
            .ends_with("not signed: Unknown key")
    );
    assert!(cause(&Server::always(Response::xml("")), mutual(), Mtom::Never).contains("not well-formed"));
    // Nor does one that only the decoder would find.
    let hidden = Server::always(Response::new(500, "text/xml", format!("Notice {fault}")));
    let error = call(&hidden, mutual(), Mtom::Never).unwrap_err();
    assert!(error.fault().is_none() && error.status() == Some(500));
}

#[test]
fn each_attempt_has_its_own_nonce_and_secrets_are_redacted() {
    const ASSERTION: &str = "<Assertion xmlns='urn:saml' b = 'x'>\r\n<!-- c -->&#65;</Assertion>";
    for token in [UsernameToken::text, UsernameToken::digest] {
        let security = Security::new()
            .username_token(token("maija", "hunter<22"))
            .assertion(&format!("<?xml version='1.0'?>{ASSERTION}\n"))
            .unwrap();
        assert!(!format!("{security:?}").contains("hunter"));
        let server = Server::start(|request| {
            if request.number == 0 { Response::new(415, "text/plain", "") } else { Response::xml(request.text()) }
        });
        let shown = Arc::new(Mutex::new(String::new()));
        let own = Arc::clone(&shown);
        let builder = BlockingClient::builder(server.url()).mtom(Mtom::Auto).interceptor(security);
        let client = builder
            .on_exchange(move |it| own.lock().unwrap().push_str(&String::from_utf8_lossy(&it.request)))
            .build()
            .unwrap();
        client.optimize(file(vec![0; 999])).unwrap();
        let requests = server.requests();
        let shown = shown.lock().unwrap();
        assert_ne!(requests[0].element("Nonce").unwrap(), requests[1].element("Nonce").unwrap());
        assert!(requests[1].text().contains(ASSERTION));
        assert!(
            shown.contains("maija")
                && !shown.contains(&requests[1].element("Password").unwrap())
                && !shown.contains("urn:saml")
        );
    }
}

#[test]
fn a_download_is_streamed_unless_the_reply_is_verified() {
    let signing = Security::new().sign(Signer::from_pem(PEMS[0].concat().as_bytes()).unwrap());
    // As base64, this is more than the 1 MiB at which streaming starts.
    let data = vec![b'x'; 900_000];
    let server = echo(|xml| xml);
    for (security, is_streamed) in [(signing, true), (mutual(), false)] {
        let client = BlockingClient::builder(server.url()).mtom(Mtom::Never).interceptor(security).build().unwrap();
        let download = Download::to_writer(Vec::new());
        let content = download.through(&client).optimize(file(data.clone())).unwrap().file.value;
        assert_eq!(content.is_streamed(), is_streamed);
        assert!(download.finish_blocking(&content).unwrap() == data);
    }
}

#[test]
fn what_cannot_be_signed_is_not_sent() {
    let mismatched = [PEMS[0][0].as_str(), &PEMS[1][1]].concat();
    for (pem, words) in [
        (&mismatched, "of its private key"),
        (&PEMS[0][0], "no certificate"),
        (&PEMS[0][1], "no unencrypted private key"),
    ] {
        assert!(Signer::from_pem(pem.as_bytes()).unwrap_err().to_string().contains(words));
    }
    for mtom in [Mtom::Never, Mtom::Always] {
        let server = echo(|xml| xml);
        let client = BlockingClient::builder(server.url()).mtom(mtom).interceptor(mutual()).build().unwrap();
        let error = client.optimize(file(Upload::from_reader(&[0u8; 999][..], 999).unwrap())).unwrap_err();
        assert!(error.source().unwrap().to_string().contains("streamed") && server.requests().is_empty());
    }
}
