//! Requests for servers that are particular about prefixes, charsets or the case of header names.

use std::sync::{Arc, Mutex};

use constructs::drift::service::{Client, Echo};
use constructs::drift::t::Order;
use test_support::{Request, Response, Server};
use wsdl_runtime::{Interceptor, InterceptorError, Mtom, OutgoingRequest, Upload, XmlError};

use crate::*;

struct Edit<F>(F);

impl<F: Fn(&mut OutgoingRequest<'_>) -> Result<(), XmlError> + Send + Sync + 'static> Interceptor for Edit<F> {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        Ok(self.0(request)?)
    }
}

fn echo() -> Server {
    Server::start(|request| Response::new(200, request.header("content-type").unwrap(), &request.body))
}

fn order(content: &str) -> Order {
    read::<Echo>(&root(&format!("><Id>1</Id>{content}")), Strictness::Lenient).unwrap()
}

/// The request as it was sent, and as it is read back.
async fn send(
    order: Order,
    mtom: Mtom,
    edit: impl Fn(&mut OutgoingRequest<'_>) -> Result<(), XmlError> + Send + Sync + 'static,
) -> Result<(Request, Order), String> {
    let server = echo();
    let client = Client::builder(server.url()).mtom(mtom).interceptor(Edit(edit)).build().unwrap();
    let result = client.echo(order).await;
    assert_eq!(server.requests().len(), usize::from(result.is_ok()), "{result:?}");
    result.map(|echoed| (server.requests().remove(0), echoed)).map_err(|error| error.to_string())
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[tokio::test]
async fn header_names_have_capitals() {
    let (request, _) = send(Order::default(), Mtom::Never, |_| Ok(())).await.unwrap();
    for name in ["Content-Type", "Content-Length", "Host", "User-Agent"] {
        assert!(request.head.contains(&format!("\n{name}: ")), "{}", request.head);
    }
}

#[tokio::test]
async fn a_default_namespace_changes_no_name() {
    let order = order(
        "<Coupon>c</Coupon><bare xmlns=''><t:in><out/></t:in><t:typed i:type='T'/></bare>\
         <o xmlns='urn:o'><t:in><back/></t:in><t:own xmlns='urn:p'><p/></t:own></o>",
    );
    let (plain, _) = send(order.clone(), Mtom::Never, |_| Ok(())).await.unwrap();
    let (changed, _) = send(order, Mtom::Never, |request| {
        request.set_prefix("urn:t", "")?;
        request.set_prefix(request.version.namespace(), "")
    })
    .await
    .unwrap();
    let text = changed.text();
    assert_eq!(canonical(&text), canonical(&plain.text()));
    assert!(text.starts_with("<Envelope xmlns=") && text.contains(r#"<Body><Root xmlns="urn:t"><Id>1</Id>"#), "{text}");
}

#[test]
fn a_prefix_that_mixed_text_uses_is_declared_again() {
    use constructs::mixed::service::Echo;
    let xml = root(" xmlns:a='urn:a' xmlns:ev='urn:ev' xmlns:no='urn:no'>ev:Door/a:Open<b>x</b>at 10:30");
    let topic = read::<Echo>(&xml, Strictness::Strict).unwrap();
    let written = wsdl_runtime::to_xml(&topic).unwrap();
    assert!(topic.unknown.is_empty() && !written.contains("urn:no"));
    assert!(written.contains(r#"xmlns:ev="urn:ev""#) && written.contains(r#"xmlns:a="urn:a""#), "{written}");
    assert_written::<Echo>(&topic, &xml);
}

#[tokio::test]
async fn a_character_that_the_charset_lacks_becomes_a_reference() {
    let expected: [(&str, &[u8]); 5] = [
        ("US-ASCII", b">&#xE4;&#x20AC;&#xA5;&#x3042;&#x1F600;<"),
        ("ISO-8859-1", b">\xE4&#x20AC;\xA5&#x3042;&#x1F600;<"),
        ("windows-1252", b">\xE4\x80\xA5&#x3042;&#x1F600;<"),
        ("Shift_JIS", b">&#xE4;&#x20AC;&#xA5;\x82\xA0&#x1F600;<"),
        ("UTF-16", b">\0\xE4\0\xAC\x20\xA5\0\x42\x30\x3D\xD8\x00\xDE<\0"),
    ];
    for (charset, bytes) in expected {
        for mtom in [Mtom::Never, Mtom::Always] {
            let mut sent = order("<Coupon>ä€¥あ😀</Coupon><New a=\"'€\"><![CDATA[<€>]]></New>");
            sent.scan = Some(vec![0xE4; 1000].into());
            let edit = move |request: &mut OutgoingRequest<'_>| {
                request.envelope.insert_str(0, r#"<?xml version="1.0" encoding="utf-8"?>"#);
                request.set_charset(&charset.to_lowercase())
            };
            let (request, echoed) = send(sent.clone(), mtom, edit).await.unwrap();
            assert!(contains(&request.body, bytes), "{charset}");
            assert!((request.head.clone() + &request.text()).contains(&format!("charset={charset}")));
            assert_eq!((&echoed.coupon, &echoed.scan), (&sent.coupon, &sent.scan));
            let raw = |order: &Order| canonical(order.unknown.elements().next().unwrap().as_xml());
            assert_eq!(raw(&echoed), raw(&sent));
        }
    }
}

#[tokio::test]
async fn where_no_reference_is_allowed_nothing_is_sent() {
    for raw in ["<Uä/>", "<New ä='1'/>", "<New><!--ä--></New>", "<New><?p ä?></New>"] {
        let sent = order(&format!("<Coupon/>{raw}"));
        let error = send(sent.clone(), Mtom::Never, |request| request.set_charset("us-ascii")).await.err().unwrap();
        assert!(error.contains("US-ASCII lacks"), "{error}");
        send(sent, Mtom::Never, |request| request.set_charset("latin1")).await.unwrap();
    }
    for charset in ["x-none", "iso-8859-9", "ISO-2022-JP"] {
        assert!(send(Order::default(), Mtom::Never, move |request| request.set_charset(charset)).await.is_err());
    }
}

#[tokio::test]
async fn an_upload_goes_in_another_charset_too() {
    let uploading = || Order { scan: Some(Upload::from_reader(&b"abc"[..], 3).unwrap().into()), ..Order::default() };
    let (_, echoed) = send(uploading(), Mtom::Never, |request| request.set_charset("latin1")).await.unwrap();
    assert_eq!(&echoed.scan.unwrap()[..], b"abc");
    let error = send(uploading(), Mtom::Never, |request| request.set_charset("utf-16")).await.err().unwrap();
    assert!(error.contains("MTOM"), "{error}");
}

#[tokio::test]
async fn a_secret_is_redacted_in_any_charset() {
    let server = Server::always(Response::new(202, "text/xml", ""));
    let seen = Arc::new(Mutex::new(String::new()));
    let hook = Arc::clone(&seen);
    let edit = |request: &mut OutgoingRequest<'_>| {
        request.hide("pässword");
        request.set_charset("latin1")
    };
    let builder = Client::builder(server.url()).interceptor(Edit(edit));
    let builder =
        builder.on_exchange(move |exchange| *hook.lock().unwrap() = String::from_utf8_lossy(&exchange.request).into());
    builder.build().unwrap().echo(order("<Coupon>pässword</Coupon>")).await.unwrap_err();
    let seen = seen.lock().unwrap();
    assert!(seen.contains("Coupon") && !seen.contains("ssword"), "{seen}");
}
