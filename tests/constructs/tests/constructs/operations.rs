use constructs::document_style::{desk, t};
use constructs::rpc_and_ports::{calculator, clock, rpc};
use test_support::{Response, Server};
use wsdl_runtime::{ErrorKind, Fragment};

use crate::*;

const SOAP_12: &str = "http://www.w3.org/2003/05/soap-envelope";

fn session() -> desk::RequestHeaders {
    desk::RequestHeaders {
        session: Some(t::Session { key: Some("secret".into()), ..Default::default() }),
        ..Default::default()
    }
}

#[tokio::test]
async fn headers_are_typed_or_raw() {
    let server = Server::always(Response::xml(envelope(
        r#"<Quota xmlns="urn:t">9</Quota><Other/>"#,
        r#"<Answer xmlns="urn:t">42</Answer>"#,
    )));
    let client = desk::Client::new(server.url()).unwrap().with_soap_header(Fragment::parse("<Raw/>").unwrap());
    let reply = client.with_http_header("X-Key", "k").unwrap().ask("why".into(), &session()).await.unwrap();
    assert_eq!((reply.body, reply.headers.quota, reply.raw_headers.len()), (Some(42), Some(9), 2));

    let request = &server.requests()[0];
    let expected = envelope(r#"<Session xmlns="urn:t" key="secret"/><Raw/>"#, r#"<Query xmlns="urn:t">why</Query>"#);
    assert_eq!(canonical(&request.text()), canonical(&expected));
    assert_eq!((request.header("soapaction"), request.header("x-key")), (Some("\"urn:ask\""), Some("k")));
    assert!(
        client.with_http_header("X-Key", "a\r\nX-Injected: 1").is_err() && client.with_http_header("a b", "").is_err()
    );
    assert!(!format!("{:?}", session()).contains("secret"));
}

#[test]
fn faults_are_typed_in_both_versions() {
    let detail = r#"<Noise/><Denied xmlns="urn:t" why="no"/>"#;
    let old = format!(
        "<s:Fault><faultcode>s:Client.Auth</faultcode><faultstring>No</faultstring><detail>{detail}</detail></s:Fault>"
    );
    let new = format!(
        r#"<e:Envelope xmlns:e="{SOAP_12}"><e:Body><e:Fault><e:Code><e:Value>e:Sender</e:Value><e:Subcode><e:Value>Auth</e:Value>
        </e:Subcode></e:Code><e:Reason><e:Text xml:lang="en">No</e:Text></e:Reason><e:Detail>{detail}</e:Detail></e:Fault></e:Body></e:Envelope>"#
    );
    for (body, subcodes) in [(envelope("", &old), 0), (new, 1)] {
        let server = Server::always(Response::new(500, "text/xml", body));
        let error = desk::BlockingClient::new(server.url()).unwrap().ask(String::new(), &session()).unwrap_err();
        assert!(
            matches!(error.fault_detail(), Some(desk::Fault::Denied(denied)) if denied.why.as_deref() == Some("no"))
        );
        let fault = error.fault().unwrap();
        assert_eq!((fault.reason(), fault.is_sender(), fault.subcodes().len()), ("No", true, subcodes));
    }
}

#[tokio::test]
async fn one_way_empty_and_several_part_messages() {
    let server =
        Server::start(
            |request| if request.number == 0 { Response::new(202, "", "") } else { Response::xml(envelope("", "")) },
        );
    let client = desk::Client::new(server.url()).unwrap();
    client.notify(t::Both { query: "q".into(), quota: 1, ..Default::default() }).await.unwrap();
    client.new_operation().await.unwrap();

    let [notify, new] = &server.requests()[..] else { panic!() };
    assert_eq!(
        (notify.element("Query").as_deref(), notify.element("Quota").as_deref(), notify.element("Both")),
        (Some("q"), Some("1"), None)
    );
    assert_eq!(
        (notify.header("soapaction"), notify.header("x-injected")),
        (Some("\"urn:%22%C3%A4%0D%0AX-Injected: 1\""), None)
    );
    assert!(new.text().contains("<s:Body></s:Body>") && new.header("soapaction") == Some("\"\""));
}

#[tokio::test]
async fn a_reply_of_another_element_is_refused() {
    let server = Server::always(Response::xml(envelope("", r#"<Quota xmlns="urn:t">42</Quota>"#)));
    let error = desk::Client::new(server.url()).unwrap().ask(String::new(), &session()).await.unwrap_err();
    assert!(error.to_string().contains("{urn:t}Quota stands where {urn:t}Answer belongs"), "{error}");
    // The settings mark no reads, so it counts as a write.
    assert!(error.is_outcome_unknown());
}

const SUM: &str = r#"<r:AnyName xmlns:r="urn:rpc"><sum>3</sum></r:AnyName>"#;

#[tokio::test]
async fn rpc_wraps_unqualified_parts_and_each_port_type_has_a_client() {
    let server = Server::always(Response::xml(envelope("", SUM)));
    let request = rpc::Add { a: 1, data: vec![0; 999].into(), ..Default::default() };
    assert_eq!(calculator::Client::new(server.url()).unwrap().add(request).await.unwrap().sum, 3);
    clock::Client::new(server.url()).unwrap().tick(Default::default()).await.unwrap();

    let [add, tick] = &server.requests()[..] else { panic!() };
    assert_eq!(canonical(&add.text())[2..5], ["<{urn:rpc}Add>", "<{}a>", "\"1\""]);
    assert_eq!((add.header("content-type"), add.element("Action")), (Some("text/xml; charset=utf-8"), None));
    assert_eq!(canonical(&tick.text())[2], "<{urn:t}Tick>");
    assert_eq!(calculator::OLD_PORT.address(), Some("https://example.org/old"));
}

#[tokio::test]
async fn the_policy_of_a_port_brings_soap_12_addressing_and_mtom() {
    let server = Server::start(|request| {
        let id = if request.number < 2 { request.element("MessageID").unwrap() } else { "urn:another".to_owned() };
        let header = format!(r#"<RelatesTo xmlns="http://www.w3.org/2005/08/addressing">{id}</RelatesTo>"#);
        Response::new(
            200,
            "application/soap+xml",
            envelope(&header, SUM).replace("http://schemas.xmlsoap.org/soap/envelope/", SOAP_12),
        )
    });
    let client = calculator::Client::builder(server.url()).port(calculator::NEW_PORT).build().unwrap();
    assert_eq!(client.add(Default::default()).await.unwrap().sum, 3);
    client.add(rpc::Add { data: vec![0; 999].into(), ..Default::default() }).await.unwrap();
    assert!(matches!(client.add(Default::default()).await.unwrap_err().kind(), ErrorKind::RequestIdMismatch));

    let [text, mtom, _] = &server.requests()[..] else { panic!() };
    assert_eq!(text.header("content-type"), Some("application/soap+xml; charset=utf-8; action=\"urn:addressed\""));
    assert_eq!(
        (text.header("soapaction"), canonical(&text.text())[0].clone()),
        (None, format!("<{{{SOAP_12}}}Envelope>"))
    );
    assert_eq!((text.element("Action").as_deref(), text.element("To")), (Some("urn:addressed"), Some(server.url())));
    assert_ne!(text.element("MessageID"), mtom.element("MessageID"));
    assert!(mtom.header("content-type").unwrap().contains("start-info=\"application/soap+xml\""));
}

#[tokio::test]
async fn only_the_relation_of_a_reply_is_checked() {
    let reply = |relations: &'static str, body: &'static str| {
        Server::start(move |request| {
            let header = relations.replace("ID", &request.element("MessageID").unwrap());
            let header = header.replace("<RelatesTo", r#"<RelatesTo xmlns="http://www.w3.org/2005/08/addressing""#);
            Response::xml(envelope(&header, body))
        })
    };
    let add = async |server: Server| {
        let client = calculator::Client::builder(server.url()).port(calculator::NEW_PORT).build().unwrap();
        client.add(Default::default()).await
    };
    let two = r#"<RelatesTo RelationshipType="urn:saga">urn:other</RelatesTo><RelatesTo>ID</RelatesTo>"#;
    assert_eq!(add(reply(two, SUM)).await.unwrap().sum, 3);
    let wrong = r#"<RelatesTo RelationshipType="http://www.w3.org/2005/08/addressing/reply">urn:other</RelatesTo>"#;
    assert!(matches!(add(reply(wrong, SUM)).await.unwrap_err().kind(), ErrorKind::RequestIdMismatch));
    let unspecified = "<RelatesTo>http://www.w3.org/2005/08/addressing/unspecified</RelatesTo>";
    let fault = "<s:Fault><faultcode>s:Client</faultcode><faultstring>No</faultstring></s:Fault>";
    assert_eq!(add(reply(unspecified, fault)).await.unwrap_err().fault().unwrap().reason(), "No");
}

#[tokio::test]
async fn the_released_names_of_settings_and_calls_do_what_the_standard_ones_do() {
    use constructs::vault::vault;
    use wsdl_runtime::{Blame, Stamp};

    use crate::custom_transport::{URL, store};

    let bank = constructs::vault::vault_server::server(constructs::bank::Bank);
    let builder = vault::Client::builder(URL).transport(bank).transport_sends_once();
    let client = builder.blame(|_| Some(Blame::Receiver)).build().unwrap();
    let error = client.transport().call_stamped::<vault::Store>(&store(5001), || Stamp::new(())).await.unwrap_err();
    assert!(error.fault().unwrap().is_sender() && error.is_outcome_unknown());

    let server = Server::always(Response::nothing().then_stall());
    let client = vault::Client::builder(server.url()).silence_timeout(std::time::Duration::from_millis(50));
    let call = async { client.build().unwrap().store(store(1)).await };
    let error = tokio::time::timeout(std::time::Duration::from_secs(60), call).await.unwrap().unwrap_err();
    assert!(matches!(error.kind(), wsdl_runtime::ErrorKind::Timeout), "{error}");
}
