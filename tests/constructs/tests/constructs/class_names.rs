//! Types and groups whose names are no XML names, such as `Order$Line`.

use constructs::class_names::service::Echo;
use constructs::class_names::t::{AnyOrderLine, LineState, OrderLine};

use crate::*;

#[test]
fn such_types_are_generated() {
    let value = round_trip::<Echo>(r#"><Line state="open"/><Size>3</Size>"#);
    let line = OrderLine { state: Some(LineState::Open), ..Default::default() };
    assert_eq!(value.line, [AnyOrderLine::OrderLine(line)]);
    assert_eq!(value.size, Some(3));
}

#[test]
fn an_xsi_type_has_the_name_as_the_contract_does() {
    let lines = r#"><Line i:type="t:Order$Gift"/><Line i:type="t:Boxed&lt;Line>"/><Line i:type="t:Order$New"/>"#;
    let value = read::<Echo>(&root(lines), Strictness::Lenient).unwrap();
    assert!(matches!(
        value.line[..],
        [AnyOrderLine::OrderGift(_), AnyOrderLine::BoxedLine(_), AnyOrderLine::OrderLine(_)]
    ));
    let written = wsdl_runtime::to_xml(&value).unwrap();
    assert!([":Order$Gift\"", ":Boxed&lt;Line", ":Order$New\""].iter().all(|name| written.contains(name)), "{written}");
    assert_eq!(read::<Echo>(&written, Strictness::Lenient).unwrap(), value);
}

#[test]
fn no_root_element_gets_such_a_name() {
    let error = wsdl_runtime::to_xml(&OrderLine::default()).unwrap_err();
    assert!(error.to_string().contains("not a valid XML name"), "{error}");
    let named = wsdl_runtime::to_xml_named(&OrderLine::default(), "line").unwrap();
    assert!(named.starts_with("<line"), "{named}");
    assert_eq!(wsdl_runtime::from_xml_named(&named, "line"), Ok(OrderLine::default()));
}

#[test]
fn a_build_script_takes_the_schema_alone() {
    let value: constructs::plain_schema::t::Root = wsdl_runtime::from_xml(&root("><Line/><Size>3</Size>")).unwrap();
    assert_eq!(value.size, Some(3));
    assert_eq!(canonical(&wsdl_runtime::to_xml(&value).unwrap()), canonical(&root("><Line/><Size>3</Size>")));
}
