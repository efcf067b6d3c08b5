//! rpc/encoded, on messages written by hand. `cargo xtask interop` has PHP and Axis.

use constructs::encoded::shop::{EchoGrid, EchoJagged, EchoOrder, Repeat};
use constructs::encoded::t::{self, AnyPerson, Lid, Member, Person, State};
use wsdl_runtime::Fragment;

use crate::*;

const PREFIXES: &str = r#"xmlns:t="urn:t" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;

/// Even a strict reading takes all that the encoding allows.
fn reply<O: Operation>(result: &str, targets: &str) -> Result<O::Response, String> {
    let body = envelope("", &format!("<t:anyName>{result}</t:anyName>{targets}"))
        .replace("<s:Body", &format!("<s:Body {PREFIXES}"));
    ignorable_markup::assert_same_reply::<O>(&body, Strictness::Strict);
    let package = Package::parse("text/xml", body.into(), Default::default()).unwrap();
    let read = soap::decode_response::<O>(&package, Default::default(), Strictness::Strict);
    read.map(|it| it.unwrap().body).map_err(|error| error.to_string())
}

fn grid(array: &str) -> Result<Vec<String>, String> {
    let rows = reply::<EchoGrid>(array, "")?.result.unwrap();
    Ok(rows.iter().map(|row| row.iter().map(|cell| cell.as_deref().unwrap_or("-")).collect()).collect())
}

fn written<O: Operation>(request: &O::Request, version: SoapVersion) -> Result<String, wsdl_runtime::XmlError> {
    let bytes = soap::encode_request::<O>(request, &Default::default(), Format::text(version))?.into_bytes();
    Ok(String::from_utf8(bytes.into()).unwrap())
}

#[test]
fn each_accessor_says_its_type_and_the_wrapper_its_encoding() {
    let person = Some(AnyPerson::Member(Member { name: None, number: 7, ..Default::default() }));
    let expected = format!(
        r#"<t:repeat {PREFIXES} s:encodingStyle="http://schemas.xmlsoap.org/soap/encoding/"><person i:type="t:Member"><name i:nil="true"/><number i:type="x:int">7</number></person><times i:type="x:int">2</times></t:repeat>"#
    );
    assert_written::<Repeat>(&t::Repeat { person, times: 2, ..Default::default() }, &expected);
}

#[test]
fn an_array_states_its_entries_and_its_size() {
    let rows = Some(vec![Some(vec![Some(1), None]), None]);
    let jagged = written::<EchoJagged>(&t::EchoJagged { rows, ..Default::default() }, SoapVersion::V1_1).unwrap();
    assert!(jagged.contains(r#":int[][2]""#) && jagged.contains(r#":int[2]""#), "{jagged}");

    let cells = |rows: &[&str]| {
        let cells = Some(rows.iter().map(|row| row.chars().map(|it| Some(it.to_string())).collect()).collect());
        t::EchoGrid { cells, ..Default::default() }
    };
    let flat = written::<EchoGrid>(&cells(&["abc", "def"]), SoapVersion::V1_1).unwrap();
    assert!(flat.contains(r#":string[2,3]""#) && flat.matches("</item>").count() == 6, "{flat}");
    assert!(written::<EchoGrid>(&cells(&["abc", "def"]), SoapVersion::V1_2).unwrap().contains(r#":arraySize="2 3""#));
    assert!(
        written::<EchoGrid>(&cells(&["abc", "d"]), SoapVersion::V1_1)
            .unwrap_err()
            .to_string()
            .contains("differ in length")
    );
}

#[test]
fn arrays_are_read_flat_nested_sparse_and_from_an_offset() {
    for (array, expected) in [
        (r#"<r e:arrayType="x:string[2,2]"><a>a</a><b>b</b><c i:nil="1"/><d>d</d></r>"#, ["ab", "-d"]),
        (
            r#"<r e:arrayType="x:string[][2]"><a><i>a</i><i>b</i></a><b e:arrayType="x:string[1]"><i>c</i></b></r>"#,
            ["ab", "c"],
        ),
        (
            r#"<r e:arrayType="x:string[2,3]"><i e:position="[1,2]">z</i><i e:position="[0,1]">b</i></r>"#,
            ["-b-", "--z"],
        ),
        (r#"<r e:arrayType="x:string[,2]" e:offset="[1,0]"><i>c</i></r>"#, ["--", "c-"]),
        (
            r#"<r><a e:arrayType="x:string[3]" e:offset="[1]"><i>b</i></a><b><i>a</i><i e:position="[2]">c</i></b></r>"#,
            ["-b-", "a-c"],
        ),
    ] {
        assert_eq!(grid(array).unwrap(), expected, "{array}");
    }
    for (array, says) in [
        (r#"<r e:arrayType="x:string[1,1]"><i>a</i><i>b</i></r>"#, "outside its size"),
        (r#"<r e:arrayType="x:string[1,2]"><i>a</i><i e:position="[0,0]">b</i></r>"#, "in another's place"),
        (r#"<r e:arrayType="x:string[1,1,1]"><i>a</i></r>"#, "more dimensions"),
        (r#"<r e:arrayType="x:string[999999999,0]"/>"#, "referenced_bytes"),
    ] {
        assert!(grid(array).unwrap_err().contains(says), "{array}");
    }
}

#[test]
fn references_nil_and_members_in_any_order_are_read() {
    let targets = r##"<multiRef id="o" e:root="0" i:type="t:Order"><people href="#all"/><extra href="#lid"/><t:state>paid</t:state><id href="#n"/><note href="#nil"/></multiRef>
        <multiRef id="all" i:type="e:Array" e:arrayType="t:Person[2]"><p href="#kim"/><p href="#kim"/></multiRef>
        <multiRef id="kim" i:type="t:Member"><number href="#n"/><name i:type="e:string">Kim</name></multiRef>
        <multiRef id="lid" i:type="t:Lid"><size href="#n"/></multiRef><multiRef id="n" i:type="x:int">7</multiRef><multiRef id="nil" i:nil="true"/>"##;
    let order = reply::<EchoOrder>(r##"<return href="#o"/>"##, targets).unwrap().result.unwrap();
    let kim = Some(AnyPerson::Member(Member { name: Some("Kim".into()), number: 7, ..Default::default() }));
    assert_eq!((order.id, &order.state, &order.note, &order.tags), (7, &State::Paid, &None, &None));
    assert_eq!(order.people, Some(vec![kim.clone(), kim]));
    assert_eq!(order.extra.unwrap().value::<Lid>().unwrap().unwrap().size, 7);
    assert!(order.unknown.is_empty());
}

#[test]
fn a_value_goes_into_any_type_and_comes_out_as_its_own_type_only() {
    let lid = Fragment::of_value(&Lid { size: 3, ..Default::default() }).unwrap();
    assert!(lid.xsi_type().unwrap().is("urn:t", "Lid") && lid.value::<Lid>().unwrap().is_some_and(|it| it.size == 3));
    assert!(
        lid.value::<Person>().unwrap().is_none()
            && lid.value::<AnyPerson>().unwrap().is_none()
            && lid.value::<String>().unwrap().is_none()
    );

    let member = AnyPerson::Member(Member::default());
    assert_eq!(Fragment::of_value(&member).unwrap().value().unwrap(), Some(member));
    let number = Fragment::of_value(&7i32).unwrap();
    assert_eq!(
        (number.value().unwrap(), number.value::<String>().unwrap(), number.value::<Lid>().unwrap()),
        (Some(7i32), None, None)
    );
    assert!(Fragment::parse(&number.as_xml().replace(">7<", ">x<")).unwrap().value::<i32>().is_err());
}
