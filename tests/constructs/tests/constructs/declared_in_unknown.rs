//! An `unknown` from outside cannot add what the type declares.

use constructs::drift::service::Echo;
use constructs::drift::t::{Order, OrderChoice};
use serde_json::{Value, json};
use test_support::{Response, Server};
use wsdl_runtime::{ErrorKind, to_xml};

use crate::*;

fn element(after: &str, count: usize, name: &str, text: &str) -> Value {
    json!({"after": after, "count": count, "element": format!(r#"<{name} xmlns="urn:t">{text}</{name}>"#)})
}

fn order(unknown: Value) -> Order {
    Order { id: 1, unknown: serde_json::from_value(unknown).unwrap(), ..Default::default() }
}

#[track_caller]
fn assert_refused(value: &impl wsdl_runtime::Root, what: &str) {
    let error = to_xml(value).unwrap_err().to_string();
    assert!(error.contains(&format!("`unknown` has the {what}, which")) && !error.contains("666"), "{error}");
}

#[test]
fn a_declared_element_is_refused_wherever_it_is_placed() {
    for after in ["", "id", "paid", "price", "choice", "rank", "no_such_field"] {
        for count in [0, 1, 9] {
            for (name, text) in [("Id", "666"), ("Id", "x666"), ("Price", "666"), ("Iban", "666"), ("Code", "666")] {
                let mut value = order(json!({"elements": [element(after, count, name, text)]}));
                assert_refused(&value, &format!("element {name}"));
                value.price = Some("2".parse().unwrap());
                assert_refused(&value, &format!("element {name}"));
            }
        }
    }
}

#[test]
fn an_invalid_value_goes_back_once_and_only_while_its_field_is_unset() {
    let xml = root(r#" rank="high"><Id>1</Id><Coupon>c</Coupon><Price>1,5</Price>"#);
    let mut value = read::<Echo>(&xml, Strictness::Tolerant).unwrap();
    assert_written::<Echo>(&value, &xml);
    value.price = Some("2".parse().unwrap());
    value.rank = Some(3);
    assert_written::<Echo>(&value, &xml.replace("1,5", "2").replace("high", "3"));

    let invalid = element("price", 0, "Price", "1,5");
    assert_refused(&order(json!({"elements": [invalid, invalid]})), "element Price");
    let nil = json!({"field": "price", "index": 0, "of": 0, "kept": {"owner": "Price", "owner_was_nil": true}});
    assert_refused(&order(json!({"elements": [invalid], "inside": [nil]})), "element Price");
}

#[test]
fn a_declared_attribute_with_a_valid_value_is_refused() {
    let mut value = order(json!({"attributes": [{"name": {"namespace": "", "local": "rank"}, "value": "666"}]}));
    assert_refused(&value, "attribute rank");
    value.rank = Some(1);
    assert_refused(&value, "attribute rank");
}

#[test]
fn a_group_or_a_list_cannot_add_one_either() {
    let xml = root("><Id>1</Id><Coupon/><Card>4</Card><Expiry>--05</Expiry><Lines><Line>1</Line></Lines>");
    let mut value = read::<Echo>(&xml, Strictness::Strict).unwrap();
    let kept = json!({"owner": "Lines", "elements": [element("", 1, "Line", "666")]});
    value.unknown =
        serde_json::from_value(json!({"inside": [{"field": "lines", "index": 0, "of": 1, "kept": kept}]})).unwrap();
    assert_refused(&value, "element Line");

    value.unknown = Default::default();
    let Some(OrderChoice::Card(card)) = &mut value.choice else { panic!("{value:?}") };
    card.unknown = serde_json::from_value(json!({"elements": [element("", 0, "Id", "666")]})).unwrap();
    assert_refused(&value, "element Id");
}

#[test]
fn such_a_request_is_not_sent() {
    let server = Server::always(Response::nothing());
    let client = constructs::drift::service::BlockingClient::new(server.url()).unwrap();
    let error = client.echo(order(json!({"elements": [element("id", 1, "Id", "666")]}))).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Encode(_)) && server.requests().is_empty());
}
