//! Multipart bodies as other stacks write them.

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
        parse(whole.replace("--a:b--", "--a:b\r\nContent-ID: 1\r\n\r\ny\r\n--a:b--"))
            .unwrap_err()
            .to_string()
            .contains("same Content-ID")
    );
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
