//! The codec's fast paths give what its slow paths do.

use std::fmt::Debug;

use constructs::drift::service::Echo;
use constructs::encoded::shop::EchoOrder;
use wsdl_runtime::__internal::without_fast_paths;
use wsdl_runtime::__private::literal;

use crate::*;

const MUTATIONS: [&str; 22] = [
    " ",
    "\n  ",
    "&amp;",
    "&",
    "<",
    ">",
    "/",
    "\"",
    ":",
    "ä",
    "0",
    "-",
    "e9",
    "<!--c-->",
    "<x/>",
    "<t:Paid>1</t:Paid>",
    "<t:Id>2</t:Id>",
    " a='1'",
    " i:nil='true'",
    " i:type=\"x:int\"",
    " xmlns:t='urn:z'",
    " xmlns:x='urn:z'",
];

/// Reads each mutation of `body`, and writes what it has read, with the fast paths and without.
fn assert_paths_agree<O: Operation<Request: Debug>>(body: &str) {
    let prefixes = r#"xmlns:t="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;
    let outcome = |xml: &str, strictness| {
        let package = Package::parse("text/xml", xml.to_owned().into(), Default::default()).unwrap();
        let message = soap::decode_request::<O>(&package, Default::default(), strictness)?.unwrap();
        let written = soap::encode_request::<O>(&message.body, &Default::default(), Format::text(SoapVersion::V1_1));
        let written = written.map(|encoded| encoded.into_bytes());
        Ok::<_, MessageError>(format!("{:?} {:?} {written:?}", message.body, message.deviations))
    };
    let mut random = fastrand::Rng::with_seed(16);
    let mut read = 0;
    for _ in 0..3000 {
        let mut mutated = body.to_owned();
        let edges: Vec<_> = body.match_indices(['<', '>', '"', ':']).map(|(at, _)| at + random.usize(..2)).collect();
        mutated.insert_str(random.choice(edges).unwrap(), random.choice(MUTATIONS).unwrap());
        let xml = envelope("", &mutated).replace("<s:Body", &format!("<s:Body {prefixes}"));
        let strictness = random.choice([Strictness::Strict, Strictness::Lenient, Strictness::Tolerant]).unwrap();
        let fast = outcome(&xml, strictness);
        assert_eq!(fast, without_fast_paths(|| outcome(&xml, strictness)), "{mutated}");
        read += usize::from(fast.is_ok());
    }
    assert!(read > 300, "only {read} could be read");
}

#[test]
fn the_paths_agree_on_attributes() {
    assert_paths_agree::<constructs::attributes::service::Echo>(
        "<t:Root id=\"1\" note=\"a b\" size=\"small\" t:global=\"true\" xml:lang=\"fi\"><t:id>x</t:id></t:Root>",
    );
}

#[test]
fn the_paths_agree_on_a_literal_message() {
    assert_paths_agree::<Echo>(
        "<t:Root rank=\"1\"><t:Id>1</t:Id>\n  <t:Coupon>c</t:Coupon><t:Paid>true</t:Paid><t:Price>1.50</t:Price>\
         <t:Due>2013-01-31T17:00:00Z</t:Due><t:Card>4</t:Card><t:Expiry>--05</t:Expiry><t:Code>7</t:Code>\
         <t:Buyer><t:Name>Aino</t:Name><t:Age>255</t:Age></t:Buyer><t:Scan>AA==</t:Scan>\
         <t:Extras><t:City>Oulu</t:City><t:Street>Isokatu</t:Street><t:City>Kemi</t:City></t:Extras></t:Root>",
    );
}

#[test]
fn the_paths_agree_on_soap_encoding() {
    assert_paths_agree::<EchoOrder>(
        "<t:echoOrder><order i:type=\"t:Order\"><id i:type=\"x:int\">1</id><state i:type=\"t:State\">paid</state>\
         <note i:type=\"x:string\">n</note><extra i:type=\"x:int\">2</extra></order></t:echoOrder>",
    );
}

#[test]
fn text_of_any_length_is_written_whole_with_a_special_character_anywhere() {
    use constructs::attributes::service::Echo;
    for length in (0..40).chain(215..260) {
        for special in ["", "<", "\"", "\r", "\u{FFFD}"] {
            for place in [0, length / 2, length] {
                let text = ["x".repeat(place), special.to_owned(), "y".repeat(length - place)].concat();
                let escaped = text.replace('<', "&lt;").replace('"', "&quot;").replace('\r', "&#13;");
                round_trip::<Echo>(&format!(r#" id="1" note="{escaped}"><id>{escaped}</id>"#));
            }
        }
    }
}

#[test]
fn a_number_is_written_in_the_fewest_digits_that_give_it_back() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..5000 {
        let double = match random.bool() {
            true => 10f64.powf(random.f64() * 13.0 - 4.9),
            false => f64::from(random.i32(..)) / 10f64.powi(random.i32(0..7)),
        };
        type Values = <constructs::builtins::service::Echo as Operation>::Request;
        let value = Values { double: Some(double), float: Some(double as f32), ..Values::default() };
        let xml = wsdl_runtime::to_xml(&value).unwrap();
        let [wide, narrow] = ["double", "float"].map(|name| test_support::text_of(&xml, name).unwrap());
        assert_eq!((literal::<f64>(&wide), literal::<f32>(&narrow)), (double, double as f32));
        assert_eq!((wide.len(), narrow.len()), (double.to_string().len(), (double as f32).to_string().len()));
    }
}

#[test]
fn an_attribute_is_not_written_twice_however_many_there_are() {
    use constructs::attributes::service::Echo;
    for count in [2, 13, 70] {
        let unknown_attributes: String = (0..count).map(|index| format!(" a{index}='1'")).collect();
        let value = round_trip_lenient::<Echo>(&format!(" id='1'{unknown_attributes}><id/>"));
        let last = format!("a{}", count - 1);
        assert!(refusal::<Echo>(&format!(" id='1'{unknown_attributes} {last}='2'><id/>")).contains("occurs twice"));
        for (repeated, other) in [(last.as_str(), "a0"), ("a0", last.as_str()), (&format!("a{}", count - 2), &last)] {
            let stored =
                serde_json::to_string(&value).unwrap().replace(&format!("{other:?}"), &format!("{repeated:?}"));
            let twice: <Echo as Operation>::Request = serde_json::from_str(&stored).unwrap();
            assert!(wsdl_runtime::to_xml(&twice).unwrap_err().to_string().contains("is given twice"), "{count}");
        }
    }
}
