//! SOAP encoding as Axis 1, SOAP::Lite, Delphi and PHP write it, where that is not what the contract says.

use std::fmt::Debug;

use constructs::old_stacks::shop::{Fault, GetBasket, GetCart, GetItem, GetItems, GetScalars, GetSeveral};
use constructs::old_stacks::t::{AnyDenied, Item, Scalars};
use wsdl_runtime::DeviationKind::{self, *};

use crate::*;

pub const PREFIXES: &str = r#"xmlns:t="urn:t" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:m="http://xml.apache.org/xml-soap""#;

fn receive<O: Operation>(
    body: &str,
    strictness: Strictness,
) -> Result<soap::Received<O::Response, O::ResponseHeaders>, MessageError> {
    let message = envelope("", body).replace("<s:Body", &format!("<s:Body {PREFIXES}"));
    let package = Package::parse("text/xml", message.into(), Default::default()).unwrap();
    soap::decode_response::<O>(&package, Default::default(), strictness)
}

/// Reads the wrapper's content with exactly these deviations, which a strict reading refuses.
#[track_caller]
fn reply<O: Operation>(content: &str, targets: &str, expected: &[DeviationKind]) -> O::Response {
    let body = format!("<t:response>{content}</t:response>{targets}");
    let message = receive::<O>(&body, Strictness::Lenient).unwrap().unwrap();
    assert_eq!(message.deviations.iter().map(|it| it.kind).collect::<Vec<_>>(), expected, "{content}");
    assert_eq!(receive::<O>(&body, Strictness::Strict).is_ok(), expected.is_empty(), "{content}");
    message.body
}

#[track_caller]
fn refused<O: Operation<Response: Debug>>(content: &str, cause: &str) {
    let read = receive::<O>(&format!("<t:response>{content}</t:response>"), Strictness::Lenient);
    let error = read.map(|message| message.unwrap().body).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

fn item(name: &str) -> Item {
    Item { name: Some(name.to_owned()), ..Default::default() }
}

fn map(name: &str, entries: &[(&str, &str)]) -> String {
    let entry = |(key, value): &(&str, &str)| format!(r#"<item><key i:type="x:string">{key}</key>{value}</item>"#);
    format!(r#"<{name} i:type="m:Map">{}</{name}>"#, entries.iter().map(entry).collect::<String>())
}

#[test]
fn a_map_is_read_by_its_keys_where_a_struct_is_declared() {
    let part = map("value", &[("name", "<value>cap</value>"), ("count", r#"<value i:nil="true"/>"#)]);
    let sent = map("return", &[("count", r##"<value href="#n"/>"##), ("part", &part), ("Name", "<value>pen</value>")]);
    let target = r#"<multiRef id="n" e:root="0" i:type="e:int">3</multiRef>"#;
    let expected = Item { count: Some(3), part: Some(Box::new(item("cap"))), ..item("pen") };
    assert_eq!(reply::<GetItem>(&sent, target, &[OtherShape, OtherShape]).result, Some(expected));

    let newer = map("return", &[("name", "<value>pen</value>"), ("colour", "<value>red</value>")]);
    let read = reply::<GetItem>(&newer, "", &[OtherShape, UnknownMember]).result.unwrap();
    let kept = read.unknown.elements().next().unwrap();
    assert_eq!((&*kept.name().local, &*kept.text(), read.unknown.xsi_type()), ("colour", "red", None));
}

#[test]
fn a_map_with_no_one_meaning_is_refused() {
    let pen = "<value>pen</value>";
    refused::<GetItem>(&map("return", &[("name", pen), ("NAME", pen)]), "two keys");
    refused::<GetItem>(&map("return", &[("7", pen)]), "cannot be read as a member");
    refused::<GetItem>(&map("return", &[("name", "")]), "one key and one value");
    refused::<GetItem>(&map("return", &[("colour", pen)]), "would be empty");
    refused::<GetItems>(&map("return", &[("3", "<value><name>pen</name></value>")]), "no place for its keys");
}

#[test]
fn an_array_holds_the_entries_of_a_repeated_member() {
    let lines =
        r##"<return><lines e:arrayType="t:Item[2]"><item href="#a"/><item><name>ink</name></item></lines></return>"##;
    let target = r#"<multiRef id="a"><name>pen</name></multiRef>"#;
    assert_eq!(reply::<GetBasket>(lines, target, &[OtherShape]).result, Some(vec![item("pen"), item("ink")]));
    let empty = r#"<return><lines e:arrayType="x:ur-type[0]" i:type="e:Array"/></return>"#;
    assert_eq!(reply::<GetBasket>(empty, "", &[OtherShape]).result, Some(Vec::new()));

    let target = r#"<multiRef id="a" i:type="e:Array"><item>a</item><item i:nil="1"/></multiRef>"#;
    let cart = reply::<GetCart>(r##"<return><tags href="#a"/></return>"##, target, &[OtherShape]).result.unwrap();
    assert_eq!(cart.tags, [Some("a".to_owned()), None]);
    let vector = r#"<return><tags i:type="m:Vector"><item>a</item></tags></return>"#;
    assert_eq!(reply::<GetCart>(vector, "", &[OtherShape]).result.unwrap().tags, [Some("a".to_owned())]);
    // An `anyType` can be an array.
    let extras = r#"<return><extras i:type="e:Array"><item>a</item><item>b</item></extras></return>"#;
    assert_eq!(reply::<GetCart>(extras, "", &[]).result.unwrap().extras.len(), 1);

    let tags = r#"<tags e:arrayType="x:string[1]"><item>a</item></tags>"#;
    refused::<GetCart>(&format!("<return>{tags}{tags}</return>"), "beside other entries");
    refused::<GetCart>(&format!("<return>{}</return>", tags.replace("[1]", "[1,1]")), "more than a list");
    refused::<GetItem>(r#"<return e:arrayType="x:string[1]"><item>pen</item></return>"#, "would be empty");
}

#[test]
fn a_target_beside_its_reference_is_no_accessor() {
    let target = r#"<t:Item id="1" i:type="t:Item"><name>pen</name></t:Item>"#;
    let result = r##"<return href="#1"/>"##;
    for content in [format!("{target}{result}"), format!("{result}{target}")] {
        assert_eq!(reply::<GetItem>(&content, "", &[NestedTarget]).result, Some(item("pen")));
    }
    let nested = format!(r##"<return>{target}<part href="#1"/></return>"##);
    let expected = Item { part: Some(Box::new(item("pen"))), ..Default::default() };
    assert_eq!(reply::<GetItem>(&nested, "", &[NestedTarget]).result, Some(expected));

    let array = |size| format!(r##"<return e:arrayType="t:Item[{size}]">{target}<item href="#1"/></return>"##);
    assert_eq!(reply::<GetItems>(&array(1), "", &[NestedTarget]).result.unwrap().len(), 1);
    assert_eq!(reply::<GetItems>(&array(2), "", &[]).result.unwrap().len(), 2);

    // PHP gives the ID to an accessor, which stays one even if the contract lacks it.
    let shared = r##"<return><spare id="ref1" i:type="t:Item"><name>pen</name></spare><part href="#ref1"/></return>"##;
    assert_eq!(reply::<GetItem>(shared, "", &[UnknownMember]).result.unwrap().unknown.elements().count(), 1);
}

#[test]
fn the_result_and_the_parts_after_it_are_known_by_their_places() {
    let named = r#"<r:result xmlns:r="http://www.w3.org/2003/05/soap-rpc">return</r:result>"#;
    for (content, deviations, note) in [
        ("<return>7</return><note>pen</note>", &[Renamed][..], Some("pen")),
        ("<s-gensym3>7</s-gensym3><s-gensym5>pen</s-gensym5>", &[Renamed, Renamed], Some("pen")),
        (&format!("{named}<note>pen</note><return>7</return>"), &[Renamed], Some("pen")),
        ("<return>7</return>", &[Renamed], None),
        ("<return>7</return><new>1</new><note>pen</note>", &[Renamed, UnknownMember], Some("pen")),
        ("<new>1</new><result>7</result><note>pen</note>", &[UnknownMember], Some("pen")),
        ("<note>pen</note><result>7</result>", &[], Some("pen")),
    ] {
        let read = reply::<GetSeveral>(content, "", deviations);
        assert_eq!((read.result, read.note.as_deref()), (Some(7), note), "{content}");
    }
}

fn scalars(content: &str, expected: &[DeviationKind]) -> Scalars {
    reply::<GetScalars>(&format!("<return>{content}</return>"), "", expected).result.unwrap()
}

#[test]
fn a_value_is_decoded_as_its_type_says() {
    for (written_type, text) in
        [("x:base64Binary", "SsOkcnZp"), ("e:base64", "SsOk\ncnZp"), ("x:hexBinary", "4AC3A4727669")]
    {
        let read = scalars(&format!(r#"<text i:type="{written_type}">{text}</text>"#), &[OtherEncoding]);
        assert_eq!(read, Scalars { text: Some("Järvi".to_owned()), ..Default::default() });
    }
    let crossed = r#"<scan i:type="x:hexBinary">00FF</scan><digest i:type="e:base64">AP8=</digest>"#;
    let read = scalars(crossed, &[OtherEncoding, OtherEncoding]);
    assert_eq!((read.scan, read.digest), (Some((&[0, 255]).into()), Some((&[0, 255]).into())));
    assert_eq!(scalars(r#"<scan i:type="e:base64">AP8=</scan>"#, &[]).scan, Some((&[0, 255]).into()));
    // These bytes are Latin-1, which nothing says.
    refused::<GetScalars>(r#"<return><text i:type="e:base64">SuRydmk=</text></return>"#, "UTF-8");
}

#[test]
fn the_namespaces_of_1999_are_part_of_the_encoding() {
    let sent = r#"<return xmlns:i="http://www.w3.org/1999/XMLSchema-instance" xmlns:x="http://www.w3.org/1999/XMLSchema" i:type="t:Scalars">
        <text i:null="1"/><scan i:type="x:base64Binary">AP8=</scan><any i:type="x:int">2</any></return>"#;
    let read = reply::<GetScalars>(sent, "", &[]).result.unwrap();
    assert!(read.text.is_none() && read.scan.is_some() && read.unknown.is_empty());
    assert_eq!(read.any.unwrap().value::<i32>().unwrap(), Some(2));
}

#[test]
fn a_negative_duration_is_read_as_java_writes_it() {
    for (sent, expected) in [("PT-45S", "-PT45S"), ("PT-1H-2M-3.5S", "-PT1H2M3.5S"), ("P-1Y-2M-3D", "-P1Y2M3D")] {
        assert_eq!(scalars(&format!("<delay>{sent}</delay>"), &[OtherSpelling]).delay.unwrap().as_str(), expected);
    }
    for sent in ["P1Y-2M", "PT-1M0.5S", "-PT-45S", "P-T45S", "PT--45S"] {
        refused::<GetScalars>(&format!("<return><delay>{sent}</delay></return>"), "not a duration");
    }
}

#[test]
fn an_accessor_that_refers_outside_the_message_is_refused() {
    for content in [r#"<return href="https://example.com/item"/>"#, r#"<return><name ref="1"/></return>"#] {
        refused::<GetItem>(content, "not in the message");
    }
}

fn detail(content: &str, strictness: Strictness) -> Option<Result<Fault, wsdl_runtime::XmlError>> {
    let fault = format!("<s:Fault><faultcode>s:Server</faultcode><faultstring/><detail>{content}</detail></s:Fault>");
    receive::<GetItem>(&fault, strictness).unwrap().err().unwrap().try_detail()
}

#[test]
fn a_detail_is_found_by_its_type_inside_another_and_without_its_element() {
    let host = r#"<a:hostname xmlns:a="http://xml.apache.org/axis/">h</a:hostname>"#;
    for content in [
        &format!(r#"<shop.Missing i:type="t:Missing"><code>9</code></shop.Missing>{host}"#),
        r#"<denied i:type="t:Missing"><code>9</code></denied>"#,
        "<detail><missing><code>9</code></missing></detail>",
        "<code>9</code><what>pen</what>",
    ] {
        assert!(
            matches!(detail(content, Strictness::Lenient), Some(Ok(Fault::Missing(it))) if it.code == 9),
            "{content}"
        );
        assert!(matches!(detail(content, Strictness::Strict), Some(Err(_))), "{content}");
    }
    let subtype = detail(r#"<shop.Expired i:type="t:Expired"><code>9</code></shop.Expired>"#, Strictness::Lenient);
    assert!(matches!(subtype, Some(Ok(Fault::Denied(AnyDenied::Expired(_))))));
    let unreadable = detail(r#"<shop.Missing i:type="t:Missing"><code>x</code></shop.Missing>"#, Strictness::Lenient);
    assert!(matches!(unreadable, Some(Err(_))));
    // The last fits both declared details.
    for content in [host, r#"<shop.Other i:type="t:Other"><code>9</code></shop.Other>"#, "trace", "<code>9</code>"] {
        assert!(detail(content, Strictness::Lenient).is_none(), "{content}");
    }
}
