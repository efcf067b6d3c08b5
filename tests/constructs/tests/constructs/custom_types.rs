//! The settings `custom_types`, `derives` and `attributes`, with rust_decimal and uuid.

use std::collections::HashSet;

use constructs::custom_types::service::Echo;
use constructs::custom_types::t::{Root, State};
use constructs::user_types::Cents;
use rust_decimal::Decimal;
use serde_json::json;
use uuid::Uuid;
use wsdl_runtime::{Validate, to_xml};

use crate::*;

const ID: &str = "67e55044-10b1-426f-9247-bb680e5fe0c8";
const TOO_FINE: &str = "0.1234567890123456789012345678901";

fn full() -> Root {
    round_trip::<Echo>(&format!(
        r#" id="{ID}" steps="0.5 1.50"><Price>19.90</Price><Dose unit="mg">2.5</Dose><Id>{ID}</Id><Id i:nil="true"/>
        <Key>{ID}</Key><Rate>1E-7</Rate><Taken>2031-04-05T06:07:08</Taken><Rounded>1.25</Rounded><Level>1</Level>"#
    ))
}

#[test]
fn members_have_the_users_types() {
    let value = full();
    let id = Uuid::parse_str(ID).unwrap();
    assert_eq!(*value.price + *value.dose[0].value, Decimal::new(2240, 2));
    assert_eq!(value.id, [Some(id.into()), None]);
    assert_eq!(value.id_attribute.as_deref(), Some(&id));
    assert_eq!(value.key.as_deref(), Some(&id));
    assert_eq!(value.rate.as_deref(), Some(&Decimal::new(1, 7)));
    assert_eq!(value.level.as_deref(), Some(&1u8));
    assert_eq!(value.steps.as_ref().unwrap().iter().map(|step| **step).sum::<Decimal>(), Decimal::TWO);
    // A member with a default keeps the built-in type.
    assert_eq!(value.tax().as_str(), "0.24");
}

#[test]
fn another_lexical_form_is_the_same_value_and_facets_hold() {
    let given = format!("><Price> +007 </Price><Id> {} </Id>", ID.to_uppercase());
    let mut value = read::<Echo>(&root(&given), Strictness::Strict).unwrap();
    assert_written::<Echo>(&value, &root(&format!("><Price>7.00</Price><Id>{ID}</Id>")));
    assert!(value.validate().is_ok());
    *value.price = Decimal::NEGATIVE_ONE;
    value.level = Some(2.into());
    assert_eq!(value.validate().unwrap_err().iter().count(), 2);
}

#[test]
fn a_value_that_the_type_refuses_or_changes_is_an_error_with_its_path() {
    // rust_decimal rounds this with no error.
    assert!(TOO_FINE.parse::<Decimal>().is_ok());
    let element = |name: &str, text: &str| format!("><Price>1</Price><{name}>{text}</{name}>");
    for (rest, place, says) in [
        (element("Id", "secret"), "/Root/Id", "uuid::Uuid accepts"),
        (element("Level", "-1"), "/Root/Level", "u8 accepts"),
        (element("Dose", "1_000"), "/Root/Dose", "a decimal number"),
        (element("Dose", TOO_FINE), "/Root/Dose", "keeps unchanged"),
        (element("Key", &ID.to_uppercase()), "/Root/Key", "keeps unchanged"),
        (element("Rounded", "1.255"), "/Root/Rounded", "keeps unchanged"),
        (element("Taken", "2031-04-05T06:07:08.1234567891"), "/Root/Taken", "keeps unchanged"),
        (element("Taken", "2031-04-05T06:07:08+02:00"), "/Root/Taken", "accepts"),
        (r#" id="secret"><Price>1</Price>"#.to_owned(), "/Root/@id", "accepts"),
        (format!(r#" steps="1 {TOO_FINE}"><Price>1</Price>"#), "/Root/@steps", "keeps unchanged"),
    ] {
        let error = refusal::<Echo>(&rest);
        assert!(error.contains(place) && error.contains(says), "{error}");
        assert!(!error.contains("secret") && !error.contains("12345"), "{error}");
    }
}

#[test]
fn a_value_that_would_be_written_as_another_is_refused() {
    for (amount, says) in [(1.255, "does not read back"), (f64::INFINITY, "not an xs:decimal")] {
        let value = Root { rounded: Some(Cents(amount).into()), ..full() };
        let error = to_xml(&value).unwrap_err().to_string();
        assert!(error.contains("Rounded") && error.contains(says), "{error}");
        assert!(serde_json::to_string(&value).unwrap_err().to_string().contains(says));
    }
    let value = Root { margin: Some(Cents(1.255).into()), ..full() };
    assert!(to_xml(&value).unwrap_err().to_string().contains("/Root/@margin"));
    let value = Root { rate: Some("0.12345678901234567890123".parse::<Decimal>().unwrap().into()), ..full() };
    assert!(to_xml(&value).unwrap_err().to_string().contains("does not read back"));
}

#[test]
fn serde_has_the_text_and_the_same_checks() {
    let mut stored = serde_json::to_value(full()).unwrap();
    assert_eq!(stored["price"], "19.90");
    assert_eq!(stored["id"], json!([ID, null]));
    assert_eq!(stored["steps"], json!(["0.5", "1.50"]));
    assert_eq!(serde_json::from_value::<Root>(stored.clone()).unwrap(), full());
    stored["price"] = TOO_FINE.into();
    assert!(serde_json::from_value::<Root>(stored).unwrap_err().to_string().contains("keeps unchanged"));
}

#[test]
fn derives_and_attributes_take_effect() {
    let dose = full().dose.remove(0);
    let stored = serde_json::to_value(&dose).unwrap();
    assert_eq!([&stored["VALUE"], &stored["in"]], ["2.5", "mg"]);
    assert_eq!(HashSet::from([dose.clone(), dose]).len(), 1);
    assert!(State::Open < State::from("later"));
}

#[test]
fn edition_2_has_the_same_types_derives_and_attributes() {
    use constructs::edition2::custom_types::t::{Dose, Root};

    let dose = Dose::new(Decimal::new(25, 1)).with_unit("mg");
    assert_eq!(serde_json::to_value(&dose).unwrap()["in"], "mg");
    let value = Root::new(Decimal::TEN).with_dose([dose]).with_key(Uuid::parse_str(ID).unwrap()).with_level(1);
    let expected = root(&format!(r#"><Price>10.00</Price><Dose unit="mg">2.5</Dose><Key>{ID}</Key><Level>1</Level>"#));
    assert_eq!(canonical(&to_xml(&value).unwrap()), canonical(&expected));
    let stored = serde_json::to_value(full()).unwrap();
    assert_eq!(to_xml(&serde_json::from_value::<Root>(stored).unwrap()).unwrap(), to_xml(&full()).unwrap());
    assert!(serde_json::from_value::<Root>(json!({})).unwrap_err().to_string().contains("price"));
}

#[test]
fn in_edition_2_a_type_needs_no_default() {
    use std::net::Ipv4Addr;

    use constructs::hosts::t::Root;
    use wsdl_runtime::from_xml;

    let document = root(
        r#" port="80" others="10.0.0.2 10.0.0.3"><Host>127.0.0.1</Host><Peer>10.0.0.4</Peer><Peer i:nil="true"/>
        <Route i:type="t:Tunnel"><Hops>2</Hops><Via>10.0.0.5</Via></Route><Gateway>10.0.0.6</Gateway>"#,
    );
    let value: Root = from_xml(&document).unwrap();
    assert_eq!(*value.host, Ipv4Addr::LOCALHOST);
    assert_eq!(value.route.as_ref().unwrap().hops().get(), 2);
    assert_eq!(canonical(&to_xml(&value).unwrap()), canonical(&document));
    let stored = serde_json::to_string(&value).unwrap();
    assert_eq!(HashSet::from([serde_json::from_str(&stored).unwrap(), value]).len(), 1);

    let empty: Root = from_xml(&root(r#" port="80"><Host>127.0.0.1</Host><Route/>"#)).unwrap();
    assert_eq!(empty.route, None);

    // No member is left without a value.
    for rest in [
        r#" port="80">"#,
        r#" port="80"><Host/>"#,
        r#" port="80"><Host i:nil="true"/>"#,
        r#" port="80"><Host>127.0.0.1</Host><Route><Via>10.0.0.5</Via></Route>"#,
        r#" port="0"><Host>127.0.0.1</Host>"#,
        "><Host>127.0.0.1</Host>",
        r#" i:nil="true">"#,
    ] {
        assert!(from_xml::<Root>(&root(rest)).is_err(), "{rest}");
    }
}
