//! The API of edition 2. What must not compile is in `src/must_not_compile.rs`.

use constructs::edition2::required::service::Echo;
use constructs::edition2::required::t::*;
use serde_json::json;

use crate::*;

fn order() -> Root {
    Root::new(5, Grade::A, None, ["x", "y"], Person::new("Ann", 40))
}

#[test]
fn new_takes_the_required_members_and_fills_in_what_is_fixed() {
    let expected = r#" version="3"><Amount>5</Amount><Grade>A</Grade><Ended i:nil="true"/><Tag>x</Tag><Tag>y</Tag>
        <Party i:type="t:Person"><Name>Ann</Name><Age>40</Age></Party>"#;
    assert_eq!(round_trip::<Echo>(expected), order());
}

#[test]
fn setters_wrap_box_and_convert() {
    let party = Company::new("Acme").with_agent(Person::new("Bo", 30).with_email("bo@example.com"));
    let order = Root::new(1, "A-", None, ["x"], party).with_note("rush").with_ratio(0.5).with_options(Options::new());
    let expected = r#" version="3"><Amount>1</Amount><Grade>A-</Grade><Ended i:nil="true"/><Tag>x</Tag>
        <Party i:type="t:Company"><Name>Acme</Name>
          <Agent i:type="t:Person"><Name>Bo</Name><Email>bo@example.com</Email><Age>30</Age></Agent></Party>
        <Options/><Note>rush</Note><Ratio>0.5</Ratio>"#;
    assert_eq!(round_trip::<Echo>(expected), order);
}

#[test]
fn a_variant_says_its_sign() {
    assert_eq!([Grade::APlus, Grade::A, Grade::AMinus].map(|grade| grade.to_string()), ["A+", "A", "A-"]);
    assert_eq!(constructs::required::t::Grade::A.as_str(), "A+", "a released name keeps its meaning");
}

#[test]
fn a_shared_member_is_read_from_any_variant() {
    let person = Person::new("Ann", 40).with_email("ann@example.com").with_agent(Company::new("Acme"));
    for choice in [PaymentChoice::from(person.clone()), AnyParty::from(person).into()] {
        assert_eq!((choice.name(), choice.email()), ("Ann", Some("ann@example.com")));
        assert_eq!(choice.agent().map(AnyParty::name), Some("Acme"));
    }
    assert_eq!(PaymentChoice::Parent(Company::new("Acme")).email(), None);
    assert_eq!(AnyParty::from(Unreachable::new("Bo")).email(), None);
}

#[test]
fn names_that_clash_follow_the_stated_rule() {
    let options = Options::default().with_tax_2(true).with_with_tax(false);
    assert_eq!((options.tax, options.with_tax(), options.new_()), (Some(true), false, 4));
    assert_eq!(AnyParty::from(Company::new("Acme").with_clone(true)).clone_(), Some(true));
}

#[test]
fn serde_refuses_a_missing_required_member_and_an_unknown_key() {
    let least = json!({
        "amount": 5, "grade": "A", "ended": null, "tag": ["x", "y"], "version": 3,
        "party": {"Person": {"name": "Ann", "age": 40}},
    });
    assert_eq!(serde_json::from_value::<Root>(least.clone()).unwrap(), order());
    assert_eq!(serde_json::from_value::<Root>(serde_json::to_value(order()).unwrap()).unwrap(), order());
    for key in least.as_object().unwrap().keys() {
        let mut lacking = least.clone();
        lacking.as_object_mut().unwrap().remove(key);
        assert_eq!(serde_json::from_value::<Root>(lacking).unwrap_err().to_string(), format!("missing field `{key}`"));
    }
    let mut misspelled = least;
    misspelled["notes"] = json!("rush");
    assert!(serde_json::from_value::<Root>(misspelled).unwrap_err().to_string().starts_with("unknown field `notes`"));
    assert_eq!(serde_json::from_value::<Options>(json!({})).unwrap(), Options::new());
    assert!(serde_json::from_value::<Options>(json!({"taxes": true})).is_err());
}

#[test]
fn the_released_bounds_still_promise_a_default() {
    fn request<O: wsdl_runtime::Operation>() -> (O::Request, O::Response, O::RequestHeaders) {
        Default::default()
    }
    fn document<T: wsdl_runtime::Root>() -> String {
        wsdl_runtime::to_xml(&T::default()).unwrap()
    }
    assert_eq!(request::<constructs::required::service::Echo>().0.version, 3);
    assert!(document::<constructs::required::t::Options>().contains("Options"));
}
