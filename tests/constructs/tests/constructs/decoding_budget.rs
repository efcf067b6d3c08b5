//! `Limits::decoded_bytes`: each way in which little XML becomes a large value is counted.

use constructs::drift::service::Echo;
use constructs::drift::t::Person;
use wsdl_runtime::{Limits, XmlErrorKind};

use crate::*;

/// Whether it is read as a request and as a reply. The only refusal may be the budget's.
fn fits<O: Operation>(body: &str, limits: Limits) -> bool {
    let package = Package::parse("text/xml", envelope("", body).into(), limits).unwrap();
    let request = soap::decode_request::<O>(&package, limits, Strictness::Tolerant).err();
    assert_eq!(request, soap::decode_response::<O>(&package, limits, Strictness::Tolerant).err());
    let Some(error) = request else { return true };
    assert!(matches!(&error, MessageError::Xml(error) if error.kind() == XmlErrorKind::Limit), "{error}");
    assert!(error.to_string().contains("`Limits::decoded_bytes`"), "{error}");
    false
}

fn order(content: &str) -> String {
    root(&format!("><Id>1</Id><Coupon>c</Coupon>{content}"))
}

#[test]
fn whatever_repeats_counts_for_more_than_its_xml() {
    let attributes: String = (0..1000).map(|number| format!(" a{number}=''")).collect();
    let contents = [
        format!("<Buyer>{}</Buyer>", "<Friend/>".repeat(1000)),
        "<x/>".repeat(1000),
        format!("<Extras><Street/>{}</Extras>", "<x/>".repeat(1000)),
        format!("<Lines>{}</Lines>", "<Line a=''>1</Line>".repeat(1000)),
        format!("<Buyer{attributes}/>"),
        format!(
            "<Buyer id='a'><Name>{}</Name></Buyer><Payer>{}</Payer>",
            "x".repeat(5000),
            "<Friend href='#a'/>".repeat(20)
        ),
    ];
    for content in contents {
        let body = order(&content);
        assert!(fits::<Echo>(&body, Limits::default()), "{content:.60}");
        assert!(!fits::<Echo>(&body, Limits::default().decoded_bytes(4 * body.len())), "{content:.60}");
    }
}

#[test]
fn text_counts_as_long_as_its_message() {
    let body = order(&format!("<Buyer><Name>{}</Name></Buyer>", "x".repeat(10_000)));
    assert!(fits::<Echo>(&body, Limits::default().decoded_bytes(11_000)));
    assert!(!fits::<Echo>(&body, Limits::default().decoded_bytes(10_000)));
}

#[test]
fn what_is_read_again_is_counted_once() {
    let body = order(&format!("<Buyer>{}</Buyer><day>2013-01-01</day>", "<Friend/>".repeat(1000)));
    let once = body.len() + 1000 * size_of::<Person>();
    assert!(fits::<Echo>(&body, Limits::default().decoded_bytes(once + 2000)));
    assert!(!fits::<Echo>(&body, Limits::default().decoded_bytes(once)));
}

#[test]
fn the_gaps_of_a_sparse_array_count_even_where_references_have_no_limit() {
    let array = r#"<t:r xmlns:t="urn:t"><r xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" e:arrayType="t:s[99999,99999]"/></t:r>"#;
    let limits = Limits::default().referenced_bytes(usize::MAX);
    let package = Package::parse("text/xml", envelope("", array).into(), limits).unwrap();
    let read = soap::decode_response::<constructs::encoded::shop::EchoGrid>(&package, limits, Strictness::Lenient);
    assert!(read.err().unwrap().to_string().contains("`Limits::decoded_bytes`"));
}
