//! Valid XML that is easy to read or write a little wrong.

use constructs::exact::service::Echo;
use constructs::exact::t::{Root, RootCode, RootMode, RootRatio, RootSpeed};
use wsdl_runtime::{Fragment, to_xml};

use crate::*;

const XS: &str = r#"xmlns:x="http://www.w3.org/2001/XMLSchema""#;

fn valid(rest: &str) -> Root {
    read::<Echo>(&root(rest), Strictness::Strict).unwrap()
}

#[test]
fn a_number_or_a_boolean_is_written_to_match_its_pattern_or_refused() {
    let rest =
        r#" insured="1"><Zip>00420</Zip><Fee>+7.50</Fee><Tiny>1.250e-07</Tiny><Sum>7.00</Sum><Zips>00001 12345</Zips>"#;
    let value = round_trip::<Echo>(rest);
    assert_eq!((value.zip, value.fee, value.insured), (Some(420), Some(7.5), Some(true)));
    assert_written::<Echo>(&Root { sum: Some(7.into()), ..value }, &root(rest));
    for invalid in [Root { zip: Some(123_456), ..Root::default() }, Root { fee: Some(7.125), ..Root::default() }] {
        let error = to_xml(&invalid).unwrap_err().to_string();
        assert!(error.contains("no spelling") && error.contains("/Root/") && !error.contains("12"), "{error}");
    }
}

#[test]
fn an_xsi_type_that_says_something_is_kept() {
    let rest = format!(
        r#" {XS}><Any i:type="x:base64Binary">QUJD</Any><Any i:type="x:string">QUJD</Any><Code i:type="x:string">12</Code>
           <Mass i:type="t:Weight" unit="lb">2.5</Mass><Wrapping i:nil="true" i:type="t:Paper"/>"#
    );
    let value = round_trip::<Echo>(&rest.replace("\n           ", ""));
    let types: Vec<_> =
        value.unknown.inside().map(|it| (it.field, it.index, it.unknown.xsi_type().unwrap().local.clone())).collect();
    assert_eq!(types[..2], [("any", 0, "base64Binary".into()), ("any", 1, "string".into())]);
    assert!(value.unknown.is_empty() && value.code == Some(RootCode::String("12".into())));

    let switched =
        Root { code: Some(RootCode::Int(5)), ..valid(&format!(r#" {XS}><Code i:type="x:string">12</Code>"#)) };
    assert_written::<Echo>(&switched, &root("><Code>5</Code>"));
}

#[test]
fn a_union_takes_a_member_that_loses_nothing() {
    let value = valid("><Code> 12 </Code><Ratio>1.23456789012E3</Ratio>");
    assert_eq!(
        (value.code, value.ratio),
        (Some(RootCode::String(" 12 ".into())), Some(RootRatio::Double(1234.56789012)))
    );
}

#[test]
fn an_enumeration_is_compared_after_its_white_space_rule() {
    let value = valid("><Speed>next\n  day</Speed><Mode> air </Mode>");
    assert_eq!((value.speed, value.mode), (Some(RootSpeed::NextDay), Some(RootMode::Air)));
}

#[test]
fn each_child_goes_to_the_member_that_a_validator_would_give_it() {
    let value = round_trip::<Echo>(
        r#"><Box><Side>1</Side><Side>2</Side><Side>3</Side></Box><Stamped><Stamp xmlns="urn:audit"/><Id>1</Id><Load xmlns="urn:goods"/></Stamped>"#,
    );
    assert_eq!((value.r#box.unwrap().side_2, &*value.stamped.unwrap().any_2.name().local), (3, "Load"));
}

#[test]
fn an_extension_of_any_type_has_its_content() {
    let open = round_trip::<Echo>(r#"><Open text="1" other="2">handle <Note>with</Note> care</Open>"#).open.unwrap();
    assert_eq!((open.text, open.text_2.to_string(), open.any.len()), (Some(1), "handle  care".into(), 1));
}

#[test]
fn a_name_in_kept_content_keeps_its_namespace() {
    let stamped = r#"><t:Stamped xmlns="urn:kinds" xmlns:a="urn:kinds" xmlns:b="urn:b" b:kind="a:Box"><t:Id>1</t:Id><b:Kind>Box</b:Kind></t:Stamped>"#;
    let value = valid(stamped);
    assert!(value.stamped.as_ref().unwrap().unknown.is_empty());
    let written = to_xml(&value).unwrap();
    let mut reader = wsdl_runtime::xml::Reader::new(&written, Default::default());
    reader.root().unwrap();
    let mut seen = Vec::new();
    while reader.local() != "Kind" {
        match reader.next_node().unwrap() {
            wsdl_runtime::xml::Node::Element => reader.enter(),
            wsdl_runtime::xml::Node::Text(_) => continue,
            wsdl_runtime::xml::Node::End => reader.close().unwrap(),
        }
        let value = reader.attribute("urn:b", "kind").or((reader.local() == "Kind").then_some("Box"));
        seen.extend(value.map(|value| (reader.namespace().to_owned(), reader.resolve(value).unwrap().0.to_owned())));
    }
    assert_eq!(seen, [("urn:t".into(), "urn:kinds".into()), ("urn:b".to_owned(), "urn:kinds".to_owned())], "{written}");
}

#[test]
fn mixed_text_stays_beside_its_child() {
    let value = valid("><Route>from <From>A</From> to <To>B</To>.</Route>");
    assert_eq!(value.route.as_ref().unwrap().text.to_string(), "from  to .");
    assert_written::<Echo>(&value, &root("><Route> to <To>B</To>from <From>A</From>.</Route>"));
    let value = valid(r#"><Route><Via i:nil="true"/>to <To>B</To> from <From>A</From>.</Route>"#);
    assert_written::<Echo>(&value, &root("><Route>to <To>B</To> from <From>A</From>.</Route>"));
}

#[test]
fn a_redefinition_builds_on_the_original_and_replaces_it_everywhere() {
    let content = "<Width>1</Width><Depth>2</Depth><Colour>red</Colour>";
    let value = round_trip::<constructs::redefine::service::Echo>(&format!(
        r#" id="1" fragile="true"><Inner>{content}</Inner>{content}"#
    ));
    assert_eq!(value.inner.unwrap().colour, constructs::redefine::t::Colour::Red);
}

#[test]
fn ill_formed_markup_is_refused_and_if_it_was_stored_is_reserialized() {
    for (markup, mended) in [
        (r#"<m a="1"b="2"/>"#, r#"<m a="1" b="2"></m>"#),
        ("<m>a[b[0]]>1</m>", "<m>a[b[0]]&gt;1</m>"),
        ("<m><!-- one -- two -->x</m>", "<m>x</m>"),
        ("<m><!-- one --->x</m>", "<m>x</m>"),
        (r#"<x:m xmlns:x="urn:x"><x:n xmlns:x=""/></x:m>"#, r#"<x:m xmlns:x="urn:x"><n xmlns=""></n></x:m>"#),
        (r#"<m><?xml version="1.0"?></m>"#, "<m></m>"),
        (r#"<m><?a:b?></m>"#, "<m></m>"),
        (r#"<m xmlns:xml="urn:x"/>"#, "<m></m>"),
        (r#"<?xml encoding="utf-8"?><m/>"#, "<m></m>"),
        (r#"<?xml version="1.0" standalone="maybe"?><m/>"#, "<m></m>"),
        ("<m>\u{FFFF}</m>", "<m>&#xFFFF;</m>"),
    ] {
        assert!(Fragment::parse(markup).is_err(), "{markup}");
        assert_eq!(serde_json::from_value::<Fragment>(markup.into()).unwrap().as_xml(), mended);
    }
    assert_eq!(Fragment::parse("<m>page\u{C}<![CDATA[\u{1}]]></m>").unwrap().as_xml(), "<m>page&#xC;&#x1;</m>");
    Fragment::parse(
        "<?xml version='1.1' encoding = 'UTF-8' standalone='no' ?><!----><m a=']]>'><![CDATA[]]]]>><?p ?></m>",
    )
    .unwrap();
}
