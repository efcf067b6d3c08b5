//! The server's preset for replacing a service.

use constructs::document_style::{desk, desk_server};
use constructs::vault::t::StoreResponse;
use constructs::vault::{vault, vault_server};
use http_body_util::{BodyExt, Full};
use wsdl_runtime::bytes::Bytes;
use wsdl_server::{Answer, Request, Server};

use crate::*;

const WSU: &str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";

/// Answers with what it was given.
struct Reporter;

impl vault_server::Service for Reporter {
    async fn store(&self, request: Request<vault::Store>) -> Answer<vault::Store> {
        let kinds: Vec<_> = request.deviations.iter().map(|it| it.kind).collect();
        Ok(StoreResponse { receipt: format!("{} {kinds:?}", request.body.name), ..Default::default() }.into())
    }
}

impl desk_server::Service for Reporter {
    async fn ask(&self, request: Request<desk::Ask>) -> Answer<desk::Ask> {
        assert_eq!(request.headers.session.unwrap().key.unwrap(), "k");
        Ok(Some(request.deviations.len() as i32).into())
    }
}

async fn post(server: &Server, action: &str, envelope: String) -> String {
    let request = http::Request::post("/").header("content-type", "text/xml").header("soapaction", action);
    let reply = server.respond(request.body(Full::new(Bytes::from(envelope))).unwrap()).await;
    String::from_utf8(reply.into_body().collect().await.unwrap().to_bytes().into()).unwrap()
}

#[tokio::test]
async fn it_reads_what_lenient_reads_and_gives_the_method_the_deviations() {
    let strict = vault_server::server(Reporter);
    let preset = strict.clone().for_existing_callers();
    let undone = preset.clone().strictness(Strictness::Strict);
    for (body, receipt) in [
        (r#"<Store xmlns="urn:t"><Name>a</Name><New/><Data/></Store>"#, "a [UnknownMember]"),
        (r#"<Store xmlns="urn:old"><Name>b</Name><Data/></Store>"#, "b [OtherName, OtherName, OtherName]"),
        (r#"<Store><Name xmlns="urn:t">c</Name><Data xmlns="urn:t"/></Store>"#, "c [OtherName]"),
    ] {
        for action in ["", "urn:store", "urn:unknown"] {
            let reply = post(&preset, action, envelope("", body)).await;
            assert!(reply.contains(receipt), "{reply}");
            assert!(post(&strict, action, envelope("", body)).await.contains("faultcode"));
            assert!(post(&undone, action, envelope("", body)).await.contains("faultcode"));
        }
    }
}

#[tokio::test]
async fn it_never_guesses_at_an_operation() {
    let query = || envelope("", "<Query xmlns='urn:old'/>");
    let desk = desk_server::server(Reporter).for_existing_callers();
    assert!(post(&desk, "", query()).await.contains("no one operation"));

    let store = || envelope("", "<Store xmlns='urn:old'><Name/><Data/></Store>");
    let vault = vault_server::server(Reporter).for_existing_callers();
    assert!(post(&vault, "urn:forget", store()).await.contains("Forget belongs"));
    assert!(post(&vault.require_action(), "urn:unknown", store()).await.contains("ActionNotSupported"));
    let lenient = vault_server::server(Reporter).strictness(Strictness::Lenient);
    assert!(post(&lenient, "", store()).await.contains("no one operation"));
}

#[tokio::test]
async fn the_id_of_a_signed_header_or_body_is_no_deviation_in_any_mode() {
    let id = format!(r#"xmlns:u="{WSU}" u:Id="_1""#);
    let signed = envelope(&format!(r#"<Session xmlns="urn:t" key="k" {id}/>"#), r#"<Query xmlns="urn:t"/>"#)
        .replace("<s:Body>", &format!("<s:Body {id}>"));
    for strictness in [Strictness::Strict, Strictness::Lenient, Strictness::Tolerant] {
        let reply = post(&desk_server::server(Reporter).strictness(strictness), "urn:ask", signed.clone()).await;
        assert_eq!(test_support::text_of(&reply, "Answer").as_deref(), Some("0"), "{reply}");

        // A header of a simple type, in a reply.
        let reply = envelope(&format!(r#"<Quota xmlns="urn:t" {id}>5</Quota>"#), r#"<Answer xmlns="urn:t">1</Answer>"#);
        let package = Package::parse("text/xml", reply.into(), Default::default()).unwrap();
        let message = soap::decode_response::<desk::Ask>(&package, Default::default(), strictness).unwrap().unwrap();
        assert_eq!((message.headers.quota, message.deviations), (Some(5), vec![]));
    }
    let elsewhere = signed.replace("<Query ", &format!("<Query {id} "));
    assert!(post(&desk_server::server(Reporter), "urn:ask", elsewhere).await.contains("not in the contract"));
}

#[tokio::test]
async fn it_is_the_default_of_edition_2() {
    use constructs::edition2::vault::vault_server::{Service, server};
    struct Nobody;
    impl Service for Nobody {}
    let store = || envelope("", "<Store xmlns='urn:old'><Name/><New/><Data/></Store>");
    assert!(post(&server(Nobody), "", store()).await.contains("Store is not implemented"));
    assert!(post(&server(Nobody).strictness(Strictness::Strict), "", store()).await.contains("no one operation"));
}
