use constructs::builtins::service::Echo;
use wsdl_runtime::QName;

use crate::*;

fn element((name, text): (&str, &str)) -> String {
    format!("<{name}>{text}</{name}>")
}

#[test]
fn every_built_in_type_is_exact() {
    let texts = "normalizedString token language Name NCName NMTOKEN ID IDREF ENTITY anyURI anySimpleType".split(' ');
    let others = [
        ("NMTOKENS", "a b"),
        ("IDREFS", "a"),
        ("ENTITIES", "a"),
        ("boolean", "true"),
        ("float", "-0"),
        ("double", "1.5E300"),
        ("decimal", "-0.1000000000000000000000000000000000000010"),
        ("integer", "-123456789012345678901234567890123456789012"),
        ("nonNegativeInteger", "0"),
        ("positiveInteger", "1"),
        ("nonPositiveInteger", "0"),
        ("negativeInteger", "-1"),
        ("byte", "-128"),
        ("short", "32767"),
        ("int", "-2147483648"),
        ("long", "9223372036854775807"),
        ("unsignedByte", "255"),
        ("unsignedShort", "65535"),
        ("unsignedInt", "4294967295"),
        ("unsignedLong", "18446744073709551615"),
        ("dateTime", "9999-12-31T23:59:59.9999999"),
        ("date", "-0044-03-15+01:00"),
        ("time", "24:00:00"),
        ("duration", "-P1Y2M3DT4H5M6.7S"),
        ("gYearMonth", "2013-01"),
        ("gYear", "12013Z"),
        ("gMonthDay", "--02-29"),
        ("gMonth", "--12"),
        ("gDay", "---31"),
        ("base64Binary", "AP8="),
        ("hexBinary", "00FF"),
    ];
    let all: String = [("string", " a&#xD;\n&#x1; &amp; ")]
        .into_iter()
        .chain(texts.map(|name| (name, "a")))
        .chain(others)
        .map(element)
        .collect();
    let value = round_trip::<Echo>(&format!(">{all}"));
    assert_eq!(value.string.as_deref(), Some(" a\r\n\u{1} & "));
    assert_eq!((value.unsigned_long, value.byte, value.double), (Some(u64::MAX), Some(i8::MIN), Some(1.5e300)));
    assert!(value.float.unwrap().is_sign_negative());
    assert_eq!((value.date_time.unwrap().offset(), value.hex_binary.as_deref()), (None, Some(&[0, 255][..])));
}

#[test]
fn a_qname_gets_a_prefix_of_its_own() {
    let value = read::<Echo>(&root(r#"><QName xmlns:q="urn:q"> q:name </QName>"#), Strictness::Strict).unwrap();
    assert_eq!(value.q_name, Some(QName::new("urn:q", "name")));
    assert_eq!(wsdl_runtime::from_xml(&wsdl_runtime::to_xml(&value).unwrap()), Ok(value));
}

#[test]
fn other_lexical_forms_are_read() {
    let xml = "><string>a<!-- b -->c<![CDATA[<d>]]>&#x65;</string><boolean> 1 </boolean><int>\n+07</int><base64Binary>AP\n 8=</base64Binary>";
    let value = read::<Echo>(&root(xml), Strictness::Strict).unwrap();
    assert_eq!((value.string.as_deref(), value.boolean, value.int), (Some("ac<d>e"), Some(true), Some(7)));
    assert_eq!(value.base64_binary.as_deref(), Some(&[0, 255][..]));
}

#[test]
fn a_wrong_value_is_refused_with_its_path_and_without_itself() {
    let wrong = [
        ("int", "2147483648"),
        ("int", "80,5"),
        ("double", "endless"),
        ("double", "1e999"),
        ("boolean", "Yes"),
        ("decimal", "1e3.3"),
        ("dateTime", "2013-02-29T00:00:00"),
        ("date", "31.1.2013"),
        ("time", "24:00:01"),
        ("duration", "P1S"),
        ("base64Binary", "A*=="),
        ("hexBinary", "ABC"),
        ("QName", "nope:name"),
    ];
    for (name, text) in wrong {
        let message = refusal::<Echo>(&format!(">{}", element((name, text))));
        assert!(
            message.contains(&format!("at /Envelope/Body/Root/{name} (line 1")) && !message.contains(text),
            "{message}"
        );
    }
}

#[test]
fn lists_split_on_space_and_unions_take_the_member_that_keeps_the_text() {
    use constructs::list_and_union::service::Echo;
    use constructs::list_and_union::t::{Size, SizeValue};
    let sizes = ["7", "2013-01-31", "large", "007"].map(|text| element(("Size", text))).concat();
    let mut value = round_trip::<Echo>(&format!("><Numbers>1.5 INF</Numbers><Words>a b</Words>{sizes}"));
    assert_eq!((&value.numbers[..], value.words.len()), (&[1.5, f64::INFINITY][..], 2));
    let date = "2013-01-31".parse().unwrap();
    assert_eq!(
        value.size,
        [Size::Int(7), Size::Date(date), Size::Listed(SizeValue::Large), Size::String("007".into())]
    );
    value.words.push("two words".into());
    assert!(wsdl_runtime::to_xml(&value).unwrap_err().to_string().contains("white space in it at /Root/Words"));
}
