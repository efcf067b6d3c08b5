//! The attributes of a nil element (XSD 1.0 part 1, section 2.6.2).

use constructs::edition2::nil_attributes::service::Echo;
use constructs::edition2::nil_attributes::t::*;
use constructs::nil_attributes as edition1;
use wsdl_runtime::Validate;
use wsdl_runtime::types::OrNil;

use crate::*;

const ALL_NIL: &str = r#"><Weight i:nil="true" reason="refused" tries="2"/><Target i:nil="true" reason="none"/>
    <History><Entry reason="scale">70</Entry><Entry i:nil="true" reason="away"/></History>
    <Device i:nil="true" i:type="t:Scale" serial="7"/>"#;

#[test]
fn edition_2_has_fields_for_them() {
    let expected = Root::new(OrNil::Nil(WeightNil::new("refused").with_tries(2)))
        .with_target(OrNil::Nil(WeightNil::new("none")))
        .with_history([OrNil::Value(Weight::new(70, "scale")), OrNil::Nil(WeightNil::new("away"))])
        .with_device(OrNil::Nil(ScaleNil::new().with_serial(7).into()));
    assert_eq!(round_trip::<Echo>(ALL_NIL), expected);
    assert!(expected.validate().is_ok());
    assert_eq!(serde_json::from_value::<Root>(serde_json::to_value(&expected).unwrap()).unwrap(), expected);
    assert_eq!(round_trip::<Echo>(r#"><Weight reason="scale">70</Weight>"#), Root::new(Weight::new(70, "scale")));
}

#[test]
fn a_nil_that_is_not_valid_is_refused() {
    assert!(refusal::<Echo>(r#"><Weight i:nil="true"/>"#).contains("reason is missing"));
    assert!(refusal::<Echo>(r#"><Weight i:nil="true" reason="a">70</Weight>"#).contains("nil, yet has content"));
    assert!(refusal::<Echo>(">").contains("Weight is missing"));
}

#[test]
fn with_no_edition_a_nil_that_lacks_a_required_attribute_is_not_valid() {
    let paths = |root: &edition1::t::Root| match root.validate() {
        Ok(()) => Vec::new(),
        Err(violations) => violations.iter().map(|violation| violation.path.clone()).collect(),
    };
    let unset = edition1::t::Root { history: Some(vec![None]), ..Default::default() };
    assert_eq!(paths(&unset), ["/Root/Weight/@reason", "/Root/History/Entry[1]/@reason"]);
    let mut read = round_trip::<edition1::service::Echo>(ALL_NIL);
    assert!(paths(&read).is_empty());
    read.history.as_mut().unwrap()[0] = None;
    assert_eq!(paths(&read), ["/Root/History/Entry[1]/@reason"]);
}
