//! Well-formedness, and the value types' conversions.

use wsdl_messages::chrono::{FixedOffset, NaiveDate, TimeDelta};
use wsdl_messages::types::{Binary, Date, DateTime, Decimal, Duration, Integer};
use wsdl_messages::{Fragment, QName, XmlErrorKind};

#[test]
fn malformed_xml_is_refused_with_its_place() {
    let malformed = [
        "<a></b>",
        "<a></ab>",
        "<p:a/>",
        "<a p:b=''/>",
        "<a b='' b=''/>",
        "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
        "<a b=c/>",
        "<a b/>",
        "<a b=''c=''/>",
        "<a b=\"\"c=\"\" longer=\"than a word\"/>",
        "<a b=\"<\" longer=\"than a word\"/>",
        "<a b=\"&\" longer=\"than a word\"/>",
        "<a$b longer=\"than a word\"/>",
        "<a/ >",
        "<a :b=''/>",
        "<a b='<'/>",
        "<a>&</a>",
        "<a>&nbsp;</a>",
        "<a>&#xD800;</a>",
        "<a/><b/>",
        "<a/>x",
        "<1/>",
        "<a:b:c/>",
        "<a><!x></a>",
        "</a>",
    ];
    for xml in malformed {
        assert_eq!(Fragment::parse(xml).map_err(|error| error.kind()), Err(XmlErrorKind::Malformed), "{xml}");
    }
    let error = Fragment::parse("<a>\n  <b></c></a>").unwrap_err();
    assert_eq!((error.path(), error.position()), ("/a/b", Some((2, 6))));
}

#[test]
fn an_attribute_is_read_however_it_is_spaced_quoted_and_named() {
    let xml = "<ä:aö xmlns:ä = 'u'\n\t_b\n=\t\"'>\" ä:c='\"' dé=\"1\t&#9;\n&lt;\" e=\"\" />";
    let mut reader = wsdl_messages::xml::Reader::new(xml, Default::default());
    reader.root().unwrap();
    assert_eq!((reader.namespace(), reader.local()), ("u", "aö"));
    let expected = [("", "_b", "'>"), ("u", "c", "\""), ("", "dé", "1 \t <"), ("", "e", "")];
    assert_eq!(reader.attributes().collect::<Vec<_>>(), expected);
}

#[test]
fn every_start_of_a_document_is_truncated() {
    let xml = "<?xml version='1.0'?><a b='>'><!-- c --><![CDATA[d]]>&amp;ä<e/></a >";
    for (end, _) in xml.char_indices() {
        assert_eq!(
            Fragment::parse(&xml[..end]).map_err(|error| error.kind()),
            Err(XmlErrorKind::Truncated),
            "{}",
            &xml[..end]
        );
    }
    assert_eq!(Fragment::parse(xml).unwrap().text(), "d&ä");
}

#[test]
fn text_cannot_become_markup() {
    let fragment = Fragment::with_text(&QName::new("urn:\"", "a"), "</a><b>&").unwrap();
    assert_eq!((fragment.text().as_str(), Fragment::parse(fragment.as_xml()).as_ref()), ("</a><b>&", Ok(&fragment)));
    assert!(Fragment::with_text(&QName::new("", "a><b"), "").is_err());
}

#[test]
fn dates_convert_exactly_or_not_at_all() {
    let parse = |text: &str| text.parse::<DateTime>().unwrap();
    let zoned = parse("2013-01-01T17:00:00.1234567+02:00").to_chrono().unwrap();
    assert_eq!((zoned.timestamp_subsec_nanos(), *zoned.offset()), (123_456_700, FixedOffset::east_opt(7200).unwrap()));
    assert_eq!(DateTime::try_from(zoned).unwrap().to_chrono(), Some(zoned));
    assert_eq!(DateTime::from(zoned.to_utc()).as_str(), "2013-01-01T15:00:00.123456700Z");
    assert_eq!(parse("2013-12-31T24:00:00").to_naive().unwrap().to_string(), "2014-01-01 00:00:00");
    assert_eq!(
        [parse("2013-01-01T00:00:00").to_chrono(), parse("2013-01-01T00:00:00.0000000001Z").to_chrono()],
        [None, None]
    );
    assert_eq!(Date::from(NaiveDate::from_ymd_opt(12013, 1, 2).unwrap()).as_str(), "12013-01-02");

    let length = "-P1DT1M0.5S".parse::<Duration>().unwrap().to_chrono().unwrap();
    assert_eq!((length, Duration::from(length).as_str()), (TimeDelta::milliseconds(-86_460_500), "-PT86460.5S"));
    assert_eq!("P1M".parse::<Duration>().unwrap().to_chrono(), None);
}

#[test]
fn numbers_are_exact_and_bytes_are_not_printed() {
    assert_eq!(" 0.10 ".parse::<Decimal>().unwrap().as_str(), "0.10");
    assert!(["", ".", "1,5", "1e3", "--1"].iter().all(|text| text.parse::<Decimal>().is_err()));
    assert!(
        i64::try_from(&Integer::from(i64::MIN)) == Ok(i64::MIN) && i64::try_from(&Integer::from(u64::MAX)).is_err()
    );
    assert_eq!(format!("{:?}", Binary::from(b"secret")), "Binary(6 bytes)");
}

#[test]
fn every_kind_of_line_end_is_lf() {
    let decoded = wsdl_messages::xml::decode_document(b"\r<a>\r\n\r\r\n\n\r</a>\r", None).unwrap();
    assert_eq!(decoded, "\n<a>\n\n\n\n\n</a>\n");
}

#[test]
fn an_error_far_into_a_document_has_its_line_and_column() {
    for (lines, spaces) in [(0, 1021), (1021, 0), (1020, 1), (700, 3000), (5000, 7)] {
        let xml = format!("<a>{}{}</b>", "\n".repeat(lines), " ".repeat(spaces));
        let column = spaces + if lines == 0 { 4 } else { 1 };
        assert_eq!(Fragment::parse(&xml).unwrap_err().position(), Some((lines + 1, column)));
    }
}
