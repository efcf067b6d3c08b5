//! Searching and building raw XML, and naming the root of a document.

use constructs::drift::t::Person;
use wsdl_runtime::{Fragment, FragmentsExt, QName, from_xml_named, to_xml_named};

use crate::*;

fn table() -> Fragment {
    let xml = r#"<table xmlns="urn:a" xmlns:b="urn:b" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
        text<!-- <row/> --><head><row b:n="0"/></head>
        <row b:n="b" n=" 1 " kind="b:x">R &amp; D<row n="2"/></row>
        <b:row n="3" i:nil="true"/><paid> 1 </paid><odd i:nil="true">5</odd>
    </table>"#;
    Fragment::parse(xml).unwrap()
}

#[test]
fn elements_are_found_by_local_name_or_with_a_namespace() {
    let table = table();
    let numbers = |rows: Vec<Fragment>| rows.iter().map(|row| row.attribute("n").unwrap()).collect::<Vec<_>>();
    assert_eq!(numbers(table.descendants("row").collect()), ["0", " 1 ", "2", "3"]);
    assert_eq!(numbers(table.descendants(("urn:b", "row")).collect()), ["3"]);
    assert_eq!(table.descendants("table").count() + table.descendants(("", "row")).count(), 0);
    assert_eq!(table.child("row").unwrap().text(), "R & D");
    assert!(table.child(&QName::new("urn:b", "row")).unwrap().is_nil() && !table.is_nil());
    assert!(table.child("Row").is_none() && table.child("paid").unwrap().child("paid").is_none());

    let children: Vec<_> = table.children().collect();
    assert_eq!(children.iter().map(|it| &it.name().local).collect::<Vec<_>>(), ["head", "row", "row", "paid", "odd"]);
    assert_eq!(children.child(("urn:b", "row")), Some(&children[2]));
    assert_eq!(Fragment::parse("<a/>").unwrap().children().count(), 0);
}

#[test]
fn values_are_parsed_by_the_rules_of_xsd() {
    let table = table();
    let row = table.child("row").unwrap();
    assert_eq!(row.attribute(("urn:b", "n")).unwrap(), "b");
    assert_eq!(row.parsed_attribute::<i32>("n"), Ok(Some(1)));
    assert_eq!(row.parsed_attribute::<i32>("absent"), Ok(None));
    assert_eq!(row.parsed_attribute("kind"), Ok(Some(QName::new("urn:b", "x"))));
    assert!(row.parsed_attribute::<i32>("kind").unwrap_err().to_string().contains("/row/@kind"));
    assert_eq!(table.child("paid").unwrap().parsed(), Ok(Some(true)));
    assert_eq!(table.child(("urn:b", "row")).unwrap().parsed::<String>(), Ok(None));
    assert!(row.parsed::<i32>().is_err() && table.child("odd").unwrap().parsed::<i32>().is_err());
}

#[test]
fn what_is_built_is_escaped_and_keeps_its_namespaces() -> Result<(), wsdl_runtime::XmlError> {
    let text = "</v>\"&\r\n]]>";
    let value = Fragment::element("v")?.with_attribute("a", "old")?.with_attribute("a", text)?.with_text_content(text);
    let built = Fragment::parse("<p xmlns='urn:p' ></p >")?
        .with_child(value)?
        .with_child(Fragment::element(("urn:q", "q"))?.with_text_content("1").with_text_content("2"))?
        .with_attribute(("urn:r", "r"), "3")?;
    let escaped = "&lt;/v>&quot;&amp;&#13;&#10;]]&gt;";
    let expected = format!(
        r#"<p xmlns="urn:p" xmlns:r="urn:r" r:r="3"><v xmlns="" a="{escaped}">{escaped}</v><q xmlns="urn:q">12</q></p>"#
    );
    assert_eq!(canonical(built.as_xml()), canonical(&expected));
    for name in ["", "a b", "a:b", "a/><b"] {
        assert!(Fragment::element(name).is_err() && built.clone().with_attribute(name, "").is_err());
    }
    assert!(built.with_attribute("xmlns", "urn:x").is_err());
    Ok(())
}

#[test]
fn a_document_can_have_a_root_of_any_name() {
    let person = Person { age: Some(7), ..Default::default() };
    for namespace in ["", "urn:t", "urn:other"] {
        let xml = to_xml_named(&person, (namespace, "child")).unwrap();
        let expected = format!(r#"<child xmlns="{namespace}"><Age xmlns="urn:t">7</Age></child>"#);
        assert_eq!(canonical(&xml), canonical(&expected));
        assert_eq!(from_xml_named(&xml, (namespace, "child")).as_ref(), Ok(&person));
        assert_eq!(from_xml_named(&xml, "child").as_ref(), Ok(&person));
        let error = from_xml_named::<Person>(&xml, ("urn:third", "child")).unwrap_err();
        assert!(error.to_string().contains("stands where {urn:third}child belongs"), "{error}");
    }
    assert_eq!(canonical(&to_xml_named(&5, "count").unwrap()), canonical("<count>5</count>"));
    assert!(to_xml_named(&person, "no name").is_err());
}
