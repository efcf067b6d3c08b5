//! Dates, times and durations are written in the lexical form that their pattern asks for.

use constructs::time_patterns::service::Echo;
use constructs::utc_patterns::service::Echo as UtcEcho;
use wsdl_runtime::Validate;

use crate::*;

fn element(name: &str, text: &str) -> String {
    root(&format!("><{name}>{text}</{name}>"))
}

#[test]
fn a_value_is_written_in_the_form_that_matches() {
    for (name, given, written) in [
        ("Stamp", "2031-04-05T06:07:08Z", "2031-04-05T06:07:08.000Z"),
        ("Stamp", "2031-04-05T06:07:08.120000+00:00", "2031-04-05T06:07:08.120Z"),
        ("Stamp", "2031-01-01T01:07:08.5+02:00", "2030-12-31T23:07:08.500Z"),
        ("Offset", "2031-04-05T06:07:08.000Z", "2031-04-05T06:07:08+00:00"),
        ("Offset", "2031-04-05T06:07:08.0-05:00", "2031-04-05T06:07:08-05:00"),
        ("Clock", "06:07:00", "06:07:00.0"),
        ("Day", "2031-04-05+00:00", "2031-04-05Z"),
        ("Wait", "PT5M", "P0DT0H5M"),
        ("Wait", "P0Y0M2DT0.0S", "P2DT0H0M"),
        ("Key", "0AFF", "0aff"),
    ] {
        let value = read::<Echo>(&element(name, given), Strictness::Strict).unwrap();
        assert_written::<Echo>(&value, &element(name, written));
        assert!(value.validate().is_ok(), "{given}");
    }
}

#[test]
fn a_value_is_never_changed_to_match() {
    for (name, given) in [
        ("Stamp", "2031-04-05T06:07:08.1234Z"),
        ("Stamp", "2031-04-05T06:07:08"),
        ("Clock", "06:07:08Z"),
        ("Day", "2031-04-05+02:00"),
        ("Wait", "P1M"),
    ] {
        let value = read::<Echo>(&element(name, given), Strictness::Strict).unwrap();
        assert_written::<Echo>(&value, &element(name, given));
        assert!(value.validate().is_err(), "{given}");
    }
}

#[test]
fn instants_match_in_elements_attributes_and_lists() {
    let document = |at: &str| root(&format!(r#" stamps="{at} {at}"><Stamp>{at}</Stamp>"#));
    let value = read::<UtcEcho>(&document("2031-04-05T06:07:08Z"), Strictness::Strict).unwrap();
    assert_written::<UtcEcho>(&value, &document("2031-04-05T06:07:08.000Z"));
}
