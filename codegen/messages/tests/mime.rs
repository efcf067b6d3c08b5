//! Multipart bodies as other stacks write them.

use wsdl_messages::__internal::MultipartSplitter;
use wsdl_messages::soap::{ContentType, MessageError, Package};

const MTOM: &str =
    r#"multipart/related; type="application/xop+xml"; boundary="a:b"; start="<root>"; start-info="text/xml""#;
const FAULT: &str = r#"<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault>
    <faultstring>No</faultstring><detail><d>INCLUDE</d></detail></s:Fault></s:Body></s:Envelope>"#;

fn parse(body: impl Into<Vec<u8>>) -> Result<Package, MessageError> {
    Package::parse(MTOM, body.into().into(), Default::default())
}

fn message(root: &str, headers: &str, content: &str) -> String {
    format!(
        "--a:b\r\nContent-ID: <root>\r\nContent-Type: text/xml;\r\n\r\n{root}\r\n--a:b\r\n{headers}\r\n\r\n{content}\r\n--a:b--\r\n"
    )
}

#[test]
fn only_the_framing_is_taken_off_an_attachment() {
    for content in
        ["", "\r\nx", "\nx", "\r", "x\r\n", "x\n", "x\r\n\r\n", "x--a:b\r\n", "\r\n--a:bc\r\n", "\r\n--a:b--x"]
    {
        let package = parse(message("<a/>", "Content-ID: <1>", content)).unwrap();
        assert_eq!(package.attachments()[0].data, content, "{content:?}");
    }
}

#[test]
fn a_preamble_padding_bare_line_feeds_and_a_late_root_are_read() {
    let package =
        parse("\r\npreamble\n--a:b \t\ncontent-id:\n <1>\n\nx\r\n--a:b\nContent-Id: root\n\n<a/>\n--a:b--").unwrap();
    let attachment = &package.attachments()[0];
    assert_eq!(
        (&package.root().data[..], attachment.content_id.as_deref(), &attachment.data[..]),
        (&b"<a/>"[..], Some("1"), &b"x\r"[..])
    );
}

#[test]
fn transfer_encodings_are_undone_or_refused() {
    let data = |encoding: &str, content| {
        parse(message("<a/>", &format!("Content-Transfer-Encoding: {encoding}"), content))
            .map(|it| it.attachments()[0].data.clone())
    };
    assert_eq!(data("BASE64", "YW\r\nI=").unwrap(), "ab");
    assert_eq!(data("quoted-printable", "a=3D=\r\nb").unwrap(), "a=b");
    for (encoding, content) in [("base64", "*"), ("quoted-printable", "ä"), ("x-uuencode", "")] {
        assert!(matches!(data(encoding, content), Err(MessageError::Mime(_))), "{encoding}");
    }
}

#[test]
fn a_reference_is_percent_decoded_once_and_must_lead_somewhere() {
    let detail = |href: &str, id: &str| {
        let include = format!(r#"<Include xmlns="http://www.w3.org/2004/08/xop/include" href="{href}"/>"#);
        let package =
            parse(message(&FAULT.replace("INCLUDE", &include), &format!("Content-ID: <{id}>"), "ab")).unwrap();
        package.fault(Default::default()).map(|fault| fault.unwrap().raw_details()[0].text())
    };
    for (href, id) in [
        ("cid:1%40host", "1@host"),
        ("cid:http%3A%2F%2Ftempuri.org%2F1", "http://tempuri.org/1"),
        ("CID:a%2540", "a%40"),
    ] {
        assert_eq!(detail(href, id).as_deref(), Ok("YWI="), "{href}");
    }
    for (href, id) in [("cid:a%2540", "a@"), ("file:///x", "x"), ("cidä", "x")] {
        assert!(detail(href, id).unwrap_err().to_string().contains("not in the message"), "{href}");
    }
}

#[test]
fn damage_is_named() {
    let whole = message("<a/>", "Content-ID: <1>", "x");
    assert_eq!(parse(whole.replace("--a:b--", "--a:b")).unwrap_err(), MessageError::Truncated);
    assert!(
        Package::parse("multipart/related", whole.into(), Default::default())
            .unwrap_err()
            .to_string()
            .contains("no boundary")
    );
}

#[test]
fn content_types_are_parsed_as_headers() {
    let parsed = ContentType::parse(r#"Multipart/Related;; start=<a@b> ; Boundary="x;\"y=z" ;flag; type="t";"#);
    let parameters = ["start", "boundary", "type", "flag"].map(|name| parsed.parameter(name));
    assert_eq!(
        (parsed.essence(), parameters),
        ("multipart/related", [Some("<a@b>"), Some("x;\"y=z"), Some("t"), None])
    );
}

fn file_name(headers: &str) -> Option<String> {
    parse(message("<a/>", headers, "x")).unwrap().attachments()[0].file_name()
}

#[test]
fn a_file_name_is_read_in_each_form() {
    for (parameters, expected) in [
        ("filename=a.zip", "a.zip"),
        ("size=1;\r\n FileName=\"a; ä.zip\"", "a; ä.zip"),
        ("filename=plain; filename*=UTF-8''%C3%A4%20b.txt", "ä b.txt"),
        ("filename*=iso-8859-1'fi'%E4.txt", "ä.txt"),
        ("filename*1*=%A4; filename*0*=utf-8''%C3; filename*2=\"%20.txt\"", "ä%20.txt"),
        ("filename*0=a; filename*1=b", "ab"),
        ("filename*=x-none''a; filename=plain", "plain"),
        ("filename=\"=?utf-8?B?w6Q=?= =?iso-8859-1?Q?=F6_.txt?=\"", "äö .txt"),
    ] {
        assert_eq!(file_name(&format!("Content-Disposition: attachment; {parameters}")).unwrap(), expected);
    }
    assert_eq!(file_name("Content-Type: a/b; name=c\r\nContent-Disposition: inline").unwrap(), "c");
    assert_eq!(file_name("Content-Type: a/b"), None);
}

#[test]
fn a_file_name_is_never_a_path() {
    let long = format!("={}.pdf", "ä".repeat(200));
    let shortened = format!("{}.pdf", "ä".repeat(125));
    for (written, expected) in [
        ("=../../a", Some("a")),
        (r#"="C:\in\a.txt""#, Some("a.txt")),
        (r#"="a\"b""#, Some("a_b")),
        ("*=utf-8''..%2F..%5Ca%00%0A", Some("a__")),
        ("=C:a", Some("C_a")),
        ("=nul.txt", Some("_nul.txt")),
        ("=COM1", Some("_COM1")),
        ("=a\u{202E}fdp.exe.", Some("a_fdp.exe")),
        (&long, Some(&shortened)),
        ("=..", None),
        ("=a/", None),
        ("=\". \"", None),
    ] {
        assert_eq!(file_name(&format!("Content-Disposition: attachment; filename{written}")).as_deref(), expected);
    }
}

/// The parts, once what the splitter has passed on is back in its place, and whether it took one.
fn split(chunks: &mut dyn Iterator<Item = &[u8]>) -> (Result<Vec<Vec<u8>>, MessageError>, bool) {
    let mut splitter = MultipartSplitter::new(MTOM).unwrap();
    let mut streamed = Vec::new();
    chunks.for_each(|chunk| splitter.feed(chunk, &mut streamed));
    splitter.feed_end(&mut streamed);
    let (kept, id) = splitter.finish();
    let content = |part: &wsdl_messages::soap::Attachment| {
        let is_streamed = id.is_some() && part.content_id == id;
        assert!(!is_streamed || part.data.is_empty(), "{:?} is left in the part", part.data);
        if is_streamed { streamed.clone() } else { part.data.to_vec() }
    };
    (parse(kept).map(|package| package.attachments().iter().map(content).collect()), id.is_some())
}

fn assert_splits_as_a_whole(body: &str) -> bool {
    let expected = parse(body).map(|package| package.attachments().iter().map(|part| part.data.to_vec()).collect());
    for cut in 0..=body.len() {
        let (start, end) = body.as_bytes().split_at(cut);
        assert_eq!(split(&mut [start, end].into_iter()).0, expected, "{body:?} cut at {cut}");
    }
    let (parts, has_streamed) = split(&mut body.as_bytes().chunks(1));
    assert_eq!(parts, expected, "{body:?} byte by byte");
    has_streamed
}

#[test]
fn the_streaming_splitter_agrees_with_the_parser_wherever_the_input_is_cut() {
    let contents =
        ["", "x", "\r", "\n", "x\r", "x\r\n", "\r\r\n", "--a:bc", "x\r\n--a:b--x", "x\n--a:b \rx", "x--a:b\r\n"];
    for end in ["\r\n", "\n"] {
        let start = format!("--a:b{end}Content-ID: <root>{end}{end}<a/>{end}--a:b{end}Content-ID: <1>{end}");
        for rest in ["--", "--\r\n", &format!(" {end}Content-ID: <2>{end}{end}y{end}--a:b--"), "", "--x"] {
            for content in contents {
                for before_delimiter in ["\r\n", "\n"] {
                    assert!(assert_splits_as_a_whole(&format!("{start}{end}{content}{before_delimiter}--a:b{rest}")));
                }
            }
            // A part with no content need have no blank line, and no line end of its own.
            assert_splits_as_a_whole(&format!("{start}{end}--a:b{rest}"));
            assert_splits_as_a_whole(&format!("{start}--a:b{rest}"));
        }
        // Content is passed on only once there is more than a delimiter's worth.
        for padding in [0, 61, 62, 63, 64, 997, 998, 999] {
            let body = format!("{start}{end}{}{end}--a:b--{}{end}", "x\r".repeat(520), " ".repeat(padding));
            assert!(assert_splits_as_a_whole(&body));
        }
    }
    assert!(!assert_splits_as_a_whole(
        "--a:b\r\nContent-ID: <root>\r\n\r\n<a/>\r\n--a:b--\r\nContent-ID: <1>\r\n\r\nx\r\n--a:b--"
    ));
}
