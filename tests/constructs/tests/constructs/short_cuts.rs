//! The codec's short cuts give what its general ways do.

use std::fmt::Debug;

use constructs::drift::service::Echo;
use constructs::encoded::shop::EchoOrder;
use wsdl_runtime::codec::literal;

use crate::*;

const BENDS: [&str; 22] = [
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

/// A document that has `]]>` anywhere is read with no short cut.
fn assert_read_alike<O: Operation<Request: Debug>>(body: &str) {
    let prefixes = r#"xmlns:t="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;
    let outcome = |xml: String, strictness| {
        let package = Package::parse("text/xml", xml.into(), Default::default()).unwrap();
        let message = soap::decode_request::<O>(&package, Default::default(), strictness).map(Result::unwrap);
        message.map(|it| format!("{:?} {:?}", it.body, it.deviations)).map_err(|error| error.to_string())
    };
    let (mut random, mut read) = (fastrand::Rng::with_seed(16), 0);
    for _ in 0..3000 {
        let mut bent = body.to_owned();
        let edges: Vec<_> = body.match_indices(['<', '>', '"', ':']).map(|(at, _)| at + random.usize(..2)).collect();
        bent.insert_str(random.choice(edges).unwrap(), random.choice(BENDS).unwrap());
        let xml = envelope("", &bent).replace("<s:Body", &format!("<s:Body {prefixes}"));
        let strictness = random.choice([Strictness::Strict, Strictness::Lenient, Strictness::Tolerant]).unwrap();
        let quick = outcome(xml.clone() + "<!--]] -->", strictness);
        assert_eq!(quick, outcome(xml + "<!--]]>-->", strictness), "{bent}");
        read += usize::from(quick.is_ok());
    }
    assert!(read > 300, "only {read} could be read");
}

#[test]
fn a_bent_message_is_read_alike() {
    assert_read_alike::<Echo>(
        "<t:Root rank=\"1\"><t:Id>1</t:Id>\n  <t:Coupon>c</t:Coupon><t:Paid>true</t:Paid><t:Price>1.50</t:Price>\
         <t:Due>2013-01-31T17:00:00Z</t:Due><t:Card>4</t:Card><t:Expiry>--05</t:Expiry><t:Code>7</t:Code>\
         <t:Buyer><t:Name>Aino</t:Name><t:Age>255</t:Age></t:Buyer><t:Scan>AA==</t:Scan>\
         <t:Extras><t:City>Oulu</t:City><t:Street>Isokatu</t:Street><t:City>Kemi</t:City></t:Extras></t:Root>",
    );
}

#[test]
fn so_is_one_in_soap_encoding() {
    assert_read_alike::<EchoOrder>(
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
        let mut value = <constructs::builtins::service::Echo as Operation>::Request::default();
        (value.double, value.float) = (Some(double), Some(double as f32));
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
        let strangers: String = (0..count).map(|index| format!(" a{index}='1'")).collect();
        let value = round_trip_lenient::<Echo>(&format!(" id='1'{strangers}><id/>"));
        let last = format!("a{}", count - 1);
        assert!(refusal::<Echo>(&format!(" id='1'{strangers} {last}='2'><id/>")).contains("occurs twice"));
        for (repeated, other) in [(last.as_str(), "a0"), ("a0", last.as_str()), (&format!("a{}", count - 2), &last)] {
            let stored =
                serde_json::to_string(&value).unwrap().replace(&format!("{other:?}"), &format!("{repeated:?}"));
            let twice: <Echo as Operation>::Request = serde_json::from_str(&stored).unwrap();
            assert!(wsdl_runtime::to_xml(&twice).unwrap_err().to_string().contains("is given twice"), "{count}");
        }
    }
}
