//! Whatever is done to the names and the nesting of a reply, an empty result that hides data is no quiet success.
//!
//! The value's serde form is the judge, so that the test shares no code with the guard.

use std::ops::Range;

use constructs::{drifting, encoded, old_stacks};
use serde::Serialize;
use serde_json::Value;
use wsdl_runtime::{DeviationKind, Fragment};

use crate::old_stacks::PREFIXES;
use crate::*;

/// Where an element and its parts are in a text.
struct Element {
    whole: Range<usize>,
    name: Range<usize>,
    content: Range<usize>,
}

fn elements(xml: &str) -> Vec<Element> {
    let mut open = Vec::new();
    let mut all = Vec::new();
    for (start, _) in xml.match_indices('<') {
        let end = start + xml[start..].find('>').unwrap() + 1;
        let name = start + 1..start + 1 + xml[start + 1..].find([' ', '/', '>']).unwrap();
        if name.is_empty() {
            let element: Element = open.pop().unwrap();
            all.push(Element { whole: element.whole.start..end, content: element.content.start..start, ..element });
        } else if xml[..end].ends_with("/>") {
            all.push(Element { whole: start..end, name, content: end..end });
        } else {
            open.push(Element { whole: start..end, name, content: end..end });
        }
    }
    all
}

fn renamed(xml: &str, old: &str, new: &str) -> String {
    let tags = [("<", " "), ("<", ">"), ("<", "/"), ("</", ">")];
    tags.iter()
        .fold(xml.to_owned(), |xml, (start, end)| xml.replace(&[start, old, end].concat(), &[start, new, end].concat()))
}

fn wrapped(xml: &str, range: &Range<usize>) -> String {
    format!("{}<Wrapper>{}</Wrapper>{}", &xml[..range.start], &xml[range.clone()], &xml[range.end..])
}

/// Each name changed and re-qualified, alone and with all before it, and each element and each content wrapped.
fn mutations(xml: &str) -> Vec<String> {
    let mut all = Vec::new();
    let mut all_renamed = xml.to_owned();
    let mut all_qualified = xml.to_owned();
    for element in elements(xml) {
        let name = &xml[element.name];
        let other = format!("{name}2");
        let qualified = format!("m:{}", name.rsplit(':').next().unwrap());
        all_renamed = renamed(&all_renamed, name, &other);
        all_qualified = renamed(&all_qualified, name, &qualified);
        all.extend([&other, &qualified, "item"].map(|new| renamed(xml, name, new)));
        all.extend([
            all_renamed.clone(),
            all_qualified.clone(),
            wrapped(xml, &element.whole),
            wrapped(xml, &element.content),
        ]);
    }
    all
}

fn has_value(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Array(entries) => entries.iter().any(has_value),
        Value::Object(fields) => fields.iter().any(|(name, field)| name != "unknown" && has_value(field)),
        _ => true,
    }
}

fn keeps_text(value: &Value, is_unknown: bool) -> bool {
    match value {
        Value::Array(entries) => entries.iter().any(|entry| keeps_text(entry, is_unknown)),
        Value::Object(fields) => fields.iter().any(|(name, field)| keeps_text(field, is_unknown || name == "unknown")),
        Value::String(xml) => is_unknown && Fragment::parse(xml).is_ok_and(|kept| !kept.text().trim().is_empty()),
        _ => false,
    }
}

/// Gives how many mutations of `body` the guard has stopped.
fn check<O: Operation<Response: Serialize>>(fixture: &str, body: &str) -> usize {
    let without_comments = body.split("<!--").map(|piece| piece.split_once("-->").map_or(piece, |(_, after)| after));
    let body: String = without_comments.collect();
    let read = |body: &str, strictness| {
        let message = envelope("", body).replace("<s:Body", &format!("<s:Body {PREFIXES}"));
        let package = Package::parse("text/xml", message.into(), Default::default()).unwrap();
        let message = soap::decode_response::<O>(&package, Default::default(), strictness)?.unwrap();
        let value = serde_json::to_value(&message.body).unwrap();
        let is_reported = message.deviations.iter().any(|it| it.kind == DeviationKind::EmptyResult);
        Ok::<_, MessageError>((!has_value(&value) && keeps_text(&value, false), is_reported))
    };
    assert_eq!(read(&body, Strictness::Lenient), Ok((false, false)), "{fixture}: {body}");
    let mut stopped = 0;
    for mutated in mutations(&body) {
        let lenient = read(&mutated, Strictness::Lenient);
        assert!(!matches!(lenient, Ok((true, _))), "{fixture}: {mutated}");
        if let Ok((true, is_reported)) = read(&mutated, Strictness::Tolerant) {
            assert!(is_reported && lenient.unwrap_err().to_string().contains("Tolerant"), "{fixture}: {mutated}");
            stopped += 1;
        }
    }
    stopped
}

#[test]
fn no_schema_gives_an_empty_result_that_hides_data() {
    let stopped = include!(concat!(env!("OUT_DIR"), "/check_each_sample.rs"));
    assert!(stopped.iter().sum::<usize>() > 10, "{stopped:?}");
}

#[test]
fn no_operation_gives_an_empty_result_that_hides_data() {
    let reply = |content: &str| format!("<t:response>{content}</t:response>");
    let item = "<name>pen</name><part><count>3</count></part>";
    let stopped = [
        check::<drifting::shop::Find>("drifting", "<t:Found><t:Count>1</t:Count></t:Found>"),
        check::<encoded::shop::Repeat>("encoded", &reply("<people><item><name>Kim</name></item></people>")),
        check::<old_stacks::shop::GetItem>("item", &reply(&format!("<result>{item}</result>"))),
        check::<old_stacks::shop::GetBasket>("basket", &reply(&format!("<result><lines>{item}</lines></result>"))),
        check::<old_stacks::shop::GetCart>("cart", &reply("<result><tags>a</tags><tags>b</tags></result>")),
    ];
    assert!(!stopped.contains(&0), "{stopped:?}");
}

#[test]
fn a_result_that_is_empty_beside_no_data_or_that_has_no_members_is_a_success() {
    fn is_read<O: Operation>(body: &str) -> bool {
        let package = Package::parse("text/xml", envelope("", body).into(), Default::default()).unwrap();
        soap::decode_response::<O>(&package, Default::default(), Strictness::Lenient).is_ok()
    }
    assert!(is_read::<drifting::shop::Find>(r#"<Found xmlns="urn:t" trace="7"><New/></Found>"#));
    assert!(is_read::<drifting::shop::Forget>(r#"<Forgotten xmlns="urn:t"><New>1</New></Forgotten>"#));
    assert!(!is_read::<drifting::shop::Find>(r#"<Found xmlns="urn:t" count="7"/>"#));
}
