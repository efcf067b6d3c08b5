//! A base64 value in a text reply, on its way to a download.

use std::io::Write;
use std::sync::mpsc;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use constructs::large_values::service::{BlockingClient, Client, Echo};
use constructs::large_values::t::Root;
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};
use test_support::{Response, Server, as_people_save_it};
use wsdl_runtime::__internal::Base64Splitter;
use wsdl_runtime::{Download, Error, ErrorKind, IncomingReply, Interceptor, InterceptorError, Limits, RetryPolicy};

use crate::*;

/// As base64, this is more than the 1 MiB at which streaming starts.
const LONG: usize = 900_001;

fn noise(size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fastrand::Rng::with_seed(size as u64).fill(&mut bytes);
    bytes
}

fn element(name: &str, content: &[u8]) -> String {
    format!("<{name}>{}</{name}>", STANDARD.encode(content))
}

fn message(members: &str) -> String {
    envelope("", &root(&format!(">{members}<After>ä</After>")))
}

/// A limit of 4,000 bytes makes 2,000 of base64 enough to be streamed.
fn small_limits() -> Limits {
    Limits::default().message_bytes(4000)
}

fn client(server: &Server, limits: Limits) -> BlockingClient {
    BlockingClient::builder(server.url()).limits(limits).retry(RetryPolicy::default().retries(0)).build().unwrap()
}

/// The reply, and what a writer gets for its `Content`.
fn download(response: Response, limits: Limits) -> Result<(Root, Vec<u8>), Error> {
    let server = Server::always(response);
    let download = Download::to_writer(Vec::new());
    let reply = download.through(&client(&server, limits)).echo(Root::default())?;
    let written = download.finish_blocking(reply.content.as_ref().unwrap())?;
    Ok((reply, written))
}

#[track_caller]
fn assert_streamed(response: Response, data: &[u8], case: &str) {
    let (reply, written) = download(response, small_limits()).unwrap_or_else(|error| panic!("{case}: {error}"));
    assert!(reply.content.unwrap().is_streamed() && written == data && reply.after == "ä", "{case}");
}

/// `data` in every form that XML allows text to take.
fn mixed_base64(data: &[u8]) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from("\n ");
    for piece in STANDARD.encode(data).as_bytes().chunks(37) {
        let piece = std::str::from_utf8(piece).unwrap();
        text += &match random.u8(..6) {
            0 => format!("{piece}&#13;\n"),
            1 => format!("<![CDATA[{piece}\n]]><![CDATA[]]>"),
            2 => format!("&#x{:X};{}", piece.as_bytes()[0], &piece[1..]),
            3 => format!("{piece}<!-- </Content> ä -->"),
            4 => format!("<?note a>b?>{piece}"),
            _ => format!("\t{piece} "),
        };
    }
    text
}

#[tokio::test]
async fn the_value_is_written_before_the_reply_ends_and_passes_the_message_limit() {
    let data = noise(3_000_000);
    let reply = Response::xml(message(&element("Content", &data)));
    let stalling = Server::always(reply.clone().without_last(500_000).then_stall());
    let (wrote, has_written) = mpsc::channel();
    let download = Download::to_writer(Vec::new()).on_progress(move |done, _| _ = wrote.send(done));
    let through = download.through(&Client::new(stalling.url()).unwrap());
    let call = tokio::spawn(async move { through.echo(Root::default()).await });
    let first = tokio::task::spawn_blocking(move || has_written.recv_timeout(Duration::from_secs(60)));
    assert!(first.await.unwrap().unwrap() > 0 && !call.is_finished());

    let server = Server::always(reply);
    let folder = tempfile::tempdir().unwrap();
    let (step, steps) = mpsc::channel();
    let download = Download::to_path(folder.path().join("scan")).unwrap();
    let download = download.on_progress(move |done, total| step.send((done, total.unwrap())).unwrap());
    let client = Client::builder(server.url()).limits(Limits::default().message_bytes(100_000)).build().unwrap();
    let reply = download.through(&client).transport().call::<Echo>(&Root::default(), &()).await.unwrap();
    assert!(reply.attachments.is_empty() && reply.deviations.is_empty());
    assert!(std::fs::read(download.finish(&reply.body.content.unwrap()).await.unwrap()).unwrap() == data);
    let steps: Vec<(u64, u64)> = steps.try_iter().collect();
    assert!(steps.is_sorted_by_key(|step| step.0) && steps.iter().all(|(done, total)| done <= total));
    assert_eq!(steps.last(), Some(&(3_000_000, 3_000_000)));
}

#[test]
fn every_form_of_text_encoding_and_compression_gives_the_same_bytes() {
    let data = noise(5000);
    let xml = message(&format!("<Content>{}</Content>", mixed_base64(&data)));
    for (case, bytes) in
        as_people_save_it(&xml.replace("]]><![", "]]> <![").replace("><!", "> <!").replace("><?", "> <?"))
    {
        assert_streamed(Response::chunked("text/xml", bytes.chunks(7)), &data, case);
    }
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    let mut bare = DeflateEncoder::new(Vec::new(), Compression::fast());
    for encoder in [&mut gzip as &mut dyn Write, &mut zlib, &mut bare] {
        encoder.write_all(xml.as_bytes()).unwrap();
    }
    for (encoding, packed) in [("gzip", gzip.finish()), ("deflate", zlib.finish()), ("deflate", bare.finish())] {
        let packed = packed.unwrap();
        let response =
            |packed: &[u8]| Response::chunked("text/xml", packed.chunks(1)).header("Content-Encoding", encoding);
        assert_streamed(response(&packed), &data, encoding);
        let error = download(response(&packed[..packed.len() - 2]), small_limits()).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Truncated), "{encoding}: {error}");
    }
}

#[test]
fn a_chunk_may_end_anywhere() {
    let data = noise(2000);
    let before = "<Before><![CDATA[<Content>]]]]><!-- > --></Before><Preview a='/>' b=\"'\"/>";
    let xml = message(&format!("{before}<t:Content\n>{}</t:Content >", mixed_base64(&data)));
    let utf16: Vec<u8> = xml.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let trial =
        |package: &Package| drop(soap::decode_response::<Echo>(package, Limits::default(), Strictness::Lenient));
    for bytes in [xml.as_bytes(), &utf16] {
        for size in (1..=13).chain([100, 2047, bytes.len()]) {
            let mut splitter = Base64Splitter::new("text/xml", small_limits());
            let mut content = Vec::new();
            for chunk in bytes.chunks(size) {
                splitter.feed(chunk, &trial, &mut content).unwrap();
            }
            assert!(content == data, "in chunks of {size}");
            let package = Package::parse("text/xml", splitter.rejoin(&content).unwrap(), Limits::default()).unwrap();
            let reply = soap::decode_response::<Echo>(&package, Limits::default(), Strictness::Lenient);
            let reply = reply.unwrap().unwrap().body;
            assert!(reply.before.unwrap() == "<Content>]]" && *reply.content.unwrap() == data && reply.after == "ä");
        }
    }
}

#[test]
fn other_long_text_stays_in_the_reply_though_it_looks_like_base64() {
    let text = STANDARD.encode(noise(LONG + 1));
    let hex = "AB".repeat(LONG);
    let header = format!(r#"<Content xmlns="urn:t">{text}</Content>"#);
    for data in [noise(10), noise(LONG)] {
        let content = element("Content", &data);
        let members =
            format!("><Before>{text}</Before><Hex>{hex}</Hex><New>{text}</New>{content}<After>{text}\n</After>");
        let server = Server::always(Response::xml(envelope(&header, &root(&members))));
        let download = Download::to_writer(Vec::new());
        let through = download.through(&Client::new(server.url()).unwrap());
        let reply = wsdl_runtime::block_on(through.transport().call::<Echo>(&Root::default(), &())).unwrap();
        let body = reply.body;
        assert!(
            body.before.unwrap() == text && body.after == format!("{text}\n") && *body.hex.unwrap() == [0xAB; LONG]
        );
        assert!(reply.raw_headers[0].text() == text && body.unknown.elements().next().unwrap().text() == text);
        let content = body.content.unwrap();
        assert_eq!(content.is_streamed(), data.len() == LONG);
        assert!(download.finish_blocking(&content).unwrap() == data);
    }
}

#[test]
fn of_several_binary_members_none_is_lost_or_mistaken() {
    let data = noise(LONG);
    let with_preview =
        |preview: &[u8]| Response::xml(message(&(element("Preview", preview) + &element("Content", &data))));
    let (reply, written) = download(with_preview(&noise(100_000)), Limits::default()).unwrap();
    assert!(*reply.preview.unwrap() == noise(100_000) && reply.content.unwrap().is_streamed() && written == data);

    let long_preview = noise(LONG + 1);
    let server = Server::always(with_preview(&long_preview));
    let folder = tempfile::tempdir().unwrap();
    let to_file = Download::to_path(folder.path().join("scan")).unwrap();
    let reply = to_file.through(&client(&server, Limits::default())).echo(Root::default()).unwrap();
    assert!(*reply.preview.unwrap() == long_preview);
    assert!(std::fs::read(to_file.finish_blocking(&reply.content.unwrap()).unwrap()).unwrap() == data);

    let error = download(with_preview(&long_preview), Limits::default()).unwrap_err();
    assert!(error.to_string().contains("another member"), "{error}");
}

#[test]
fn it_takes_the_same_base64_as_a_reply_that_is_read_whole() {
    let start = "QUJD".repeat(600);
    for end in [
        "", "QQ==", "QQ=", "QQ", "QUI=", "Q", "QR==", "=", "====", "QQ==QUJD", "QQ= =", "QU-D", "&lt;", "&x;", "&", "ä",
    ] {
        let xml = message(&format!("<Content>{start}{end}</Content>"));
        let whole = client(&Server::always(Response::xml(&xml)), Limits::default()).echo(Root::default());
        let streamed = download(Response::xml(&xml), small_limits());
        assert_eq!(streamed.ok().map(|it| it.1), whole.ok().map(|it| it.content.unwrap().to_vec()), "{end}");
    }
}

#[test]
fn a_reply_that_fails_leaves_the_folder_as_it_was() {
    let text = STANDARD.encode(noise(300_000));
    let whole = message(&format!("<Content>{text}</Content>"));
    let with_end = |end: &str| Response::xml(message(&format!("<Content>{text}{end}</Content>")));
    let fault =
        |reason: &str| format!("<s:Fault><faultcode>s:Server</faultcode><faultstring>{reason}</faultstring></s:Fault>");
    let cases = [
        ("cut short", Response::xml(&whole).without_last(1000).then_close()),
        ("cut short", Response::until_close("text/xml", &whole.as_bytes()[..whole.len() - 1000])),
        ("cut short", Response::until_close("text/xml", &whole.as_bytes()[..whole.len() - 5])),
        ("Content is not base64", with_end("*AAA")),
        ("Content is not base64", with_end(&format!("QQ=={text}"))),
        ("Content is not base64", with_end(&fault("Too late"))),
        ("After", Response::xml(whole.replace("<After>ä</After>", ""))),
        ("Refused", Response::new(500, "text/xml", envelope("", &fault("Refused")))),
        ("AAAA", Response::xml(envelope("", &fault(&"A".repeat(3000))))),
        ("larger than the limit", Response::xml(message(&format!("<Before>{text}</Before>")))),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scan");
    std::fs::write(&path, "yesterday's").unwrap();
    for (cause, response) in cases {
        let server = Server::always(response);
        let download = Download::to_path(&path).unwrap();
        let error = download.through(&client(&server, small_limits())).echo(Root::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{cause}: {error}");
        drop(download);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "yesterday's");
    }
}

#[test]
fn an_interceptor_sees_the_whole_reply_unless_it_says_that_it_need_not() {
    struct Measuring {
        needs_whole_reply: bool,
    }
    impl Interceptor for Measuring {
        fn reply(&self, reply: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
            assert_eq!(reply.body.len() > LONG, self.needs_whole_reply);
            Ok(())
        }
        fn needs_whole_reply(&self) -> bool {
            self.needs_whole_reply
        }
    }
    let data = noise(LONG);
    let server = Server::always(Response::xml(message(&element("Content", &data))));
    for needs_whole_reply in [true, false] {
        let client = Client::builder(server.url()).interceptor(Measuring { needs_whole_reply }).build().unwrap();
        let download = Download::to_writer(Vec::new());
        let content = download
            .through(&BlockingClient::from(client.transport().clone()))
            .echo(Root::default())
            .unwrap()
            .content
            .unwrap();
        assert!(content.is_streamed() != needs_whole_reply && download.finish_blocking(&content).unwrap() == data);
    }
}
