//! Replies whose XML, MIME or HTTP is not quite as the specifications say.

use constructs::drift::service::{Client, Echo};
use test_support::{Response, Server};
use wsdl_runtime::DeviationKind::{self, *};
use wsdl_runtime::soap::Message;

use crate::drift::receive;
use crate::*;

const MULTIPART: &str = "multipart/related; boundary=b";

fn order(coupon: &str, rest: &str) -> String {
    envelope("", &root(&format!("><Id>1</Id><Coupon>{coupon}</Coupon>{rest}")))
}

/// Each part has the header that is given, and its number as its content.
fn multipart(root_header: &str, rest: &str, headers: &[&str]) -> String {
    let part = |(number, header)| format!("--b\r\n{header}\r\n\r\n{number}\r\n");
    let parts: String = headers.iter().enumerate().map(part).collect();
    format!("--b\r\n{root_header}\r\n\r\n{}\r\n{parts}--b--", order("c", rest))
}

fn kinds<Body>(message: &Message<Body, ()>) -> Vec<DeviationKind> {
    message.deviations.iter().map(|deviation| deviation.kind).collect()
}

#[test]
fn an_element_with_only_ignorable_content_is_empty() {
    for blank in ["<!-- c -->", "<?p?>", "<![CDATA[]]>", " <![CDATA[ ]]><!---->&#xD;\n"] {
        let read = receive("text/xml", order("c", &format!("<Paid>{blank}</Paid>")), Strictness::Lenient).unwrap();
        assert_eq!((read.body.paid, kinds(&read)), (None, vec![EmptyValue]));
        let referring = multipart("X: y", &format!("<Scan href='cid:a'>{blank}</Scan>"), &["Content-ID: <a>"]);
        assert_eq!(&receive(MULTIPART, referring, Strictness::Lenient).unwrap().body.scan.unwrap()[..], b"0");
    }
    for text in ["<![CDATA[x]]>", "<!---->x", "&amp;"] {
        assert!(receive("text/xml", order("c", &format!("<Paid>{text}</Paid>")), Strictness::Lenient).is_err());
    }
}

#[test]
fn a_surrogate_pair_is_joined_and_is_not_passed_on() {
    for pair in ["&#xD83D;&#xDE00;", "&#55357;&#56832;"] {
        let message = order(&format!("a{pair}b"), &format!("<New a='{pair}'>{pair}</New>"));
        let read = receive("text/xml", message, Strictness::Lenient).unwrap();
        assert_eq!((read.body.coupon.as_deref(), kinds(&read)), (Some("a😀b"), vec![SurrogatePair, UnknownMember]));
        assert_eq!(
            canonical(read.body.unknown.elements().next().unwrap().as_xml())[..2],
            ["<{urn:t}New {}a=\"😀\">", "\"😀\""]
        );
        assert!(
            receive("text/xml", order(pair, ""), Strictness::Strict).err().unwrap().to_string().contains("Lenient")
        );
    }
    for half in ["&#xD83D;", "&#xDE00;&#xD83D;", "&#xD83D; &#xDE00;", "&#xD83D;&#x41;", "&#xD83D;&amp;", "&#x110000;"] {
        let error = receive("text/xml", order(half, ""), Strictness::Tolerant).err().unwrap();
        assert!(error.to_string().contains("half of a surrogate pair"), "{error}");
    }
}

#[test]
fn a_raw_control_character_is_read_and_reported() {
    for character in ('\0'..=' ').filter(|character| *character != '\r') {
        let text = format!("{}{character}", "x".repeat(character as usize * 3));
        let is_allowed = matches!(character, '\t' | '\n' | ' ');
        for line_end in ["", "\r\n"] {
            let message = order(&text, line_end);
            let read = receive("text/xml", &*message, Strictness::Lenient).unwrap();
            assert_eq!(read.body.coupon.as_ref(), Some(&text));
            assert_eq!(kinds(&read), if is_allowed { vec![] } else { vec![ControlCharacter] });
            assert_eq!(receive("text/xml", message, Strictness::Strict).is_ok(), is_allowed);
        }
    }
    let fault = envelope("", "<s:Fault><faultcode>s:Client</faultcode><faultstring>\u{1}</faultstring></s:Fault>");
    let package = Package::parse("text/xml", fault.into(), Default::default()).unwrap();
    assert!(soap::decode_response::<Echo>(&package, Default::default(), Strictness::Strict).unwrap().is_err());
}

#[test]
fn the_bytes_are_believed_and_a_wrong_label_is_reported() {
    let utf_8 = |text: String| text.into_bytes();
    let with_mark = |text: String| format!("\u{FEFF}{text}").into_bytes();
    let big_endian = |text: String| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    type Encode = fn(String) -> Vec<u8>;
    // The header's label, the declaration's, the bytes, whether one is wrong, and whether a strict reading refuses that.
    let cases: [(&str, &str, Encode, bool, bool); 12] = [
        ("", "utf-8", with_mark, false, false),
        ("utf-16", "UTF-16", big_endian, false, false),
        ("utf8", "UTF-8", utf_8, false, false),
        ("", "utf-16", utf_8, true, true),
        ("", "us-ascii", utf_8, true, true),
        ("", "iso-8859-1", with_mark, true, true),
        ("", "x-none", with_mark, true, true),
        ("", "utf-8", big_endian, true, true),
        ("", "utf-16le", big_endian, true, true),
        ("utf-8", "utf-16", utf_8, true, false),
        ("utf-8", "iso-8859-1", utf_8, true, false),
        ("utf-8", "utf-16", big_endian, true, false),
    ];
    for (charset, declared, encode, is_wrong, is_refused) in cases {
        let content_type =
            if charset.is_empty() { "text/xml".to_owned() } else { format!("text/xml; charset={charset}") };
        let bytes = encode(format!("<?xml version='1.0' encoding='{declared}'?>{}", order("ä", "")));
        let read = receive(&content_type, &*bytes, Strictness::Lenient).unwrap();
        assert_eq!(read.body.coupon.as_deref(), Some("ä"));
        assert_eq!(kinds(&read), if is_wrong { vec![EncodingLabel] } else { vec![] }, "{charset} {declared}");
        assert_eq!(receive(&content_type, bytes, Strictness::Strict).is_err(), is_refused, "{charset} {declared}");
    }
}

#[test]
fn a_stylesheet_instruction_is_no_declaration() {
    for label in ["iso-8859-1", "x-none"] {
        let message = format!("<?xml-stylesheet href='a' encoding='{label}'?>{}", order("ä", ""));
        assert_eq!(receive("text/xml", message, Strictness::Strict).unwrap().body.coupon.unwrap(), "ä");
    }
}

#[test]
fn a_part_is_found_by_its_location() {
    let base = "Content-Location: http://example.com/a/b.xml";
    for (root_header, href, location) in [
        ("X: y", "scan.bin", "scan.bin"),
        ("X: y", "thismessage:/scan.bin", "./scan.bin"),
        ("X: y", "http://example.com/scan", "http://example.com/scan"),
        (base, "scan.bin", "http://example.com/a/scan.bin"),
        (base, "http://example.com/scan.bin", "../scan.bin"),
        (base, "/c/scan.bin", "//example.com/c/scan.bin"),
    ] {
        let headers = ["Content-Location: other/scan.bin", &format!("Content-Location: {location}")];
        let include = format!("<Scan><Include xmlns='http://www.w3.org/2004/08/xop/include' href='{href}'/></Scan>");
        for (scan, expected) in [(format!("<Scan href='{href}'/>"), vec![Reference]), (include, vec![])] {
            let read = receive(MULTIPART, multipart(root_header, &scan, &headers), Strictness::Lenient).unwrap();
            assert_eq!((read.body.scan.as_deref(), kinds(&read)), (Some(&b"1"[..]), expected), "{href}");
        }
    }
    let twice = multipart("X: y", "<Scan href='a'/>", &["Content-Location: a", "Content-Location: ./a"]);
    assert!(receive(MULTIPART, twice, Strictness::Tolerant).err().unwrap().to_string().contains("twice"));
}

#[tokio::test]
async fn parts_with_one_id_are_tolerated_unless_something_refers_to_them() {
    let message = |href| {
        multipart("X: y", &format!("<Scan href='{href}'/>"), &["Content-ID: <a>", "Content-ID: <a>", "Content-ID: <b>"])
    };
    assert!(receive(MULTIPART, message("cid:b"), Strictness::Lenient).err().unwrap().to_string().contains("Tolerant"));
    assert!(receive(MULTIPART, message("cid:a"), Strictness::Tolerant).err().unwrap().to_string().contains("twice"));

    let server = Server::always(Response::new(200, MULTIPART, message("cid:b")));
    let client = Client::builder(server.url()).strictness(Strictness::Tolerant).build().unwrap();
    let reply = client.transport().call::<Echo>(&Default::default(), &()).await.unwrap();
    assert_eq!(reply.attachments.iter().map(|part| &part.data).collect::<Vec<_>>(), ["0", "1", "2"]);
    assert_eq!((reply.attachment("cid:a"), reply.deviations[0].kind), (None, DuplicateContentId));
    assert_eq!(&reply.body.scan.unwrap()[..], b"2");
}

#[tokio::test]
async fn a_folded_http_header_is_unfolded() {
    let body = multipart("X: y", "", &[]);
    let server = Server::always(Response::new(200, "multipart/related;\r\n\tboundary=b;\r\n type=\"text/xml\"", body));
    assert_eq!(Client::new(server.url()).unwrap().echo(Default::default()).await.unwrap().id, 1);
}

#[tokio::test]
async fn dime_is_named() {
    let body =
        format!("\x0C\x20\0\0\0\0\0\x29\0\0\x01\x55http://schemas.xmlsoap.org/soap/envelope/\0\0\0{}", order("c", ""));
    let server = Server::always(Response::new(200, "application/dime", body));
    for strictness in [Strictness::Lenient, Strictness::Tolerant] {
        let client = Client::builder(server.url()).strictness(strictness).build().unwrap();
        let error = client.echo(Default::default()).await.unwrap_err().to_string();
        assert!(error.contains("DIME, which is not supported"), "{error}");
    }
}
