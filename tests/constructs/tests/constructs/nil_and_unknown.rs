use constructs::nil_and_lists::service::Echo;
use constructs::nil_and_lists::t::Root;
use wsdl_runtime::types::Nillable;

use crate::*;

const NIL: &str = r#"<Required i:nil="true"/>"#;

#[test]
fn nil_is_none_under_any_prefix_and_lexical_form() {
    let xml = root(
        r#"><Optional xmlns:x="http://www.w3.org/2001/XMLSchema-instance" x:nil="1"/><Required i:nil="true"></Required>"#,
    );
    let value = read::<Echo>(&xml, Strictness::Strict).unwrap();
    assert_eq!(value, Root::default());
    assert_written::<Echo>(&value, &root(&format!(">{NIL}")));
    // An attribute called nil in no namespace is just an attribute.
    assert_eq!(round_trip_lenient::<Echo>(r#"><Required nil="true"><A>1</A></Required>"#).required.unwrap().a, 1);
}

#[test]
fn nil_that_would_lose_or_shift_a_value_is_refused() {
    assert!(refusal::<Echo>(r#"><Required i:nil="true"><A>1</A></Required>"#).contains("nil, yet has content"));
    assert!(refusal::<Echo>(r#"><Required><A i:nil="true"/></Required>"#).contains("A is nil"));
    assert!(refusal::<Echo>(&format!(r#">{NIL}<Plain i:nil="true"/>"#)).contains("Plain is nil"));
}

#[test]
fn wrappers_collapse_and_keep_positions() {
    let value = round_trip::<Echo>(&format!(
        r#">{NIL}<Values><double i:nil="true"/><double>2</double></Values><Rows><Row/><Row><double>3</double></Row></Rows>"#
    ));
    assert_eq!((value.values(), value.rows()), (&[None, Some(2.0)][..], &[vec![], vec![Some(3.0)]][..]));
    assert_eq!(round_trip::<Echo>(&format!(">{NIL}<Values/>")).values, Some(vec![]));
    assert!(
        refusal::<Echo>(&format!(">{NIL}<Values><double>1</double><double>x</double></Values>"))
            .contains("/Values/double[2]")
    );
}

#[test]
fn settings_keep_nil_apart_and_skip_nil_entries() {
    use constructs::nil_settings::service::Echo;
    assert_eq!(round_trip::<Echo>(&format!(r#"><Optional i:nil="true"/>{NIL}"#)).optional, Some(Nillable::Nil));
    let xml = root(&format!(r#">{NIL}<Values><double i:nil="true"/><double>2</double></Values>"#));
    let value = read::<Echo>(&xml, Strictness::Strict).unwrap();
    assert_eq!((value.optional, value.values), (None, Some(Nillable::Value(vec![2.0]))));
}

const GROWN: &str = r#" new="1"><First/><Optional i:nil="true" why="asked"/><Required><A unit="g">1</A><B>t:x</B></Required>
    <Values size="2"><double>1</double><Gap/><double exact="no">NaN</double></Values><Plain>1</Plain><Between/><Plain>2</Plain><Last/>"#;

#[test]
fn what_the_contract_lacks_is_written_back_in_place() {
    let mut value = round_trip_lenient::<Echo>(GROWN);
    assert_eq!(
        value.unknown.elements().map(|it| it.name().local.as_str()).collect::<Vec<_>>(),
        ["First", "Between", "Last"]
    );
    value.required.as_mut().unwrap().a = 5;
    value.rows = Some(vec![]);
    assert_written::<Echo>(
        &value,
        &root(&GROWN.replace(r#""g">1"#, r#""g">5"#).replace("</Values>", "</Values><Rows/>")),
    );
}

#[test]
fn an_unknown_attribute_never_moves_to_another_entry() {
    for change in [|list: &mut Vec<_>| list.insert(0, None), |list: &mut Vec<_>| _ = list.remove(0)] {
        let mut value = round_trip_lenient::<Echo>(GROWN);
        change(value.values.as_mut().unwrap());
        assert!(wsdl_runtime::to_xml(&value).unwrap_err().to_string().contains("a list changed its length"));
    }
}

#[test]
fn members_out_of_order_are_read_and_put_in_order() {
    let xml = root(&format!("><Plain>1</Plain>{NIL}<Plain>2</Plain>"));
    assert!(read::<Echo>(&xml, Strictness::Strict).unwrap_err().to_string().contains("Required is out of order"));
    assert_written::<Echo>(
        &read::<Echo>(&xml, Strictness::Lenient).unwrap(),
        &root(&format!(">{NIL}<Plain>1</Plain><Plain>2</Plain>")),
    );
}

/// Applications store values through serde, so this text must stay readable in every release.
#[test]
fn the_stored_form_loses_nothing() {
    let stored = include_str!("stored.json");
    let written = serde_json::to_value(round_trip_lenient::<Echo>(GROWN)).unwrap();
    assert_eq!(written, serde_json::from_str::<serde_json::Value>(stored).unwrap());
    assert_written::<Echo>(&serde_json::from_str(stored).unwrap(), &root(GROWN));
}
