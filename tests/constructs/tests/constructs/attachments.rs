//! SOAP with Attachments, and large files in a generated client. `cargo xtask interop` has JAX-WS.

use constructs::attachments::archive::{Bound, Client, Optimize, Refer};
use constructs::attachments::t::{Referring, Typed, Upload as BoundRequest};
use constructs::attachments::xmlmime::Base64Binary;
use test_support::{Response, Server};
use wsdl_runtime::{Attachment, Download, Mtom, Upload};

use crate::*;

fn package<O: Operation>(request: &O::Request, format: Format) -> Package {
    let encoded = soap::encode_request::<O>(request, &Default::default(), format).unwrap();
    let content_type = encoded.content_type().to_owned();
    Package::parse(&content_type, encoded.into_bytes(), Default::default()).unwrap()
}

fn echo() -> Server {
    Server::start(|request| Response::new(200, request.header("content-type").unwrap(), &request.body))
}

fn typed(content_type: &str, data: impl Into<wsdl_runtime::types::Binary>) -> Typed {
    let file = Base64Binary { content_type: Some(content_type.into()), value: data.into(), ..Default::default() };
    Typed { file, ..Default::default() }
}

#[test]
fn a_bound_part_travels_under_its_name_and_the_declared_type() {
    let mut scan = Attachment::new("", b"\r\n--\0");
    scan.content_type = None;
    let sent =
        package::<Bound>(&BoundRequest { scan: Some(scan), ..Default::default() }, Format::text(SoapVersion::V1_1));
    let [part] = sent.attachments() else { panic!() };
    assert!(
        part.content_id.as_ref().unwrap().starts_with("scan=")
            && sent.root().content_type.as_ref().unwrap().starts_with("text/xml")
    );
    assert_eq!((part.content_type.as_deref(), &part.data[..]), (Some("application/pdf"), &b"\r\n--\0"[..]));
    assert!(package::<Bound>(&Default::default(), Format::text(SoapVersion::V1_1)).attachments().is_empty());
}

#[test]
fn a_bound_part_is_found_by_its_name_or_as_the_one_that_is_left() {
    let copy = |label: &str, ids: &[&str]| {
        let parts: String = ids.iter().map(|id| format!("--b\r\nContent-ID: <{id}>\r\n\r\n{id}\r\n")).collect();
        let body =
            format!("--b\r\n\r\n{}\r\n{parts}--b--", envelope("", &format!(r#"<Label xmlns="urn:t">{label}</Label>"#)));
        let package = Package::parse("multipart/related; boundary=b", body.into(), Default::default()).unwrap();
        soap::decode_response::<Bound>(&package, Default::default(), Strictness::Strict)
            .unwrap()
            .unwrap()
            .body
            .copy
            .map(|it| it.data)
    };
    assert_eq!(copy("", &["a", "copy=1"]).unwrap(), "copy=1");
    assert_eq!(copy("cid:a", &["a", "b"]).unwrap(), "b");
    assert_eq!(copy("cid:a", &["a"]).unwrap(), "a");
    assert_eq!(copy("", &[]), None);
}

#[tokio::test]
async fn a_swa_ref_carries_its_part_both_ways() {
    let server = echo();
    let client = Client::new(server.url()).unwrap();
    let extra = Attachment::new("text/plain", b"extra");
    let request = Referring { file: Attachment::new("image/png", b"\x89PNG"), ..Default::default() };
    let reply = client
        .transport()
        .with_attachments(std::slice::from_ref(&extra))
        .unwrap()
        .call::<Refer>(&request, &())
        .await
        .unwrap();
    assert_eq!(
        (reply.body.file.content_type.as_deref(), &reply.body.file.data),
        (Some("image/png"), &request.file.data)
    );
    assert_eq!(reply.attachment(&extra.href().unwrap()).unwrap().data, "extra");

    let injected = Referring { file: Attachment::new("a/b\r\nX: y", b""), ..Default::default() };
    assert!(
        client.refer(injected).await.is_err()
            && wsdl_runtime::to_xml(&request).is_err()
            && server.requests().len() == 1
    );
}

#[test]
fn the_xmime_content_type_reaches_the_mime_part_unless_it_would_break_out() {
    for (given, sent) in [("image/png", "image/png"), ("a/b\r\nX: y", "application/octet-stream")] {
        let package = package::<Optimize>(&typed(given, vec![1; 800]), Format::mtom(SoapVersion::V1_1));
        assert_eq!(package.attachments()[0].content_type.as_deref(), Some(sent));
    }
}

#[tokio::test]
async fn any_generated_client_streams_files() {
    let server = echo();
    let data = vec![7; 100_000];
    let client = Client::builder(server.url()).mtom(Mtom::Always).build().unwrap();
    let upload = || Upload::from_reader(std::io::Cursor::new(data.clone()), 100_000).unwrap();
    let download = Download::to_writer(Vec::new());
    let reply = download.through(&client).optimize(typed("a/b", upload())).await.unwrap();
    assert!(reply.file.value.is_streamed() && download.finish(&reply.file.value).await.unwrap() == data);
    let reply = client.refer(Referring { file: Attachment::new("a/b", upload()), ..Default::default() }).await.unwrap();
    assert!(reply.file.data == data);
}
