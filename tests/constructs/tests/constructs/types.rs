use wsdl_runtime::QName;

use crate::*;

#[test]
fn attributes_come_from_groups_references_and_the_xml_namespace() {
    use constructs::attributes::service::Echo;
    let value = round_trip::<Echo>(
        r#" id="7" t:global="true" xml:lang="fi" note="a&#xA;&quot;b&#x9;" size="small"><id>x</id>"#,
    );
    assert_eq!((value.id.as_str(), value.id_attribute, value.global), ("x", 7, Some(true)));
    assert_eq!((value.lang.as_deref(), value.note.as_deref()), (Some("fi"), Some("a\n\"b\t")));
    assert_eq!(value.size, Some(constructs::attributes::t::InnerSize::Small));
    assert!(refusal::<Echo>("><id/>").contains("required member id is missing"));
    assert!(refusal::<Echo>(r#" id="x"><id/>"#).contains("/Root/@id"));
}

#[test]
fn simple_content_is_a_value_beside_its_attributes() {
    let value = round_trip::<constructs::simple_content::service::Echo>(
        r#"><Price currency="EUR" tax="25.5">0.10</Price><Scan kind="k">AAE=</Scan>"#,
    );
    assert_eq!(
        (value.price.value.as_str(), value.price.currency.as_str(), value.price.tax),
        ("0.10", "EUR", Some(25.5))
    );
    assert_eq!(*value.scan.value, [0, 1]);
}

#[test]
fn a_restriction_restates_content_and_inherits_attributes() {
    use constructs::restriction::t::Narrow;
    let value = round_trip::<constructs::restriction::service::Echo>(
        r#"><Narrow kept="k" tightened="2"><A>1</A></Narrow><Code>3</Code>"#,
    );
    assert_eq!(value.narrow, Narrow { kept: Some("k".into()), tightened: 2, a: 1, unknown: Default::default() });
    assert_eq!(value.code, 3i16);
}

#[test]
fn subtypes_are_told_apart_by_xsi_type() {
    use constructs::subtypes::service::Echo;
    use constructs::subtypes::t::{AnyCircle, AnyShape};
    let value = round_trip::<Echo>(
        r#"><Shape i:type="Circle"><Name>a</Name><Radius>1</Radius></Shape>
        <Shape xmlns:q="urn:t" i:type="q:Ring"><Name>b</Name><Radius>2</Radius><Hole>1</Hole></Shape>
        <Circle><Name>c</Name><Radius>3</Radius></Circle>"#,
    );
    assert!(
        matches!(&value.shape[..], [AnyShape::Circle(circle), AnyShape::Ring(ring)] if circle.radius == 1 && ring.hole == 1)
    );
    assert!(matches!(value.circle, Some(AnyCircle::Circle(_))));
    assert!(matches!(AnyShape::default(), AnyShape::Circle(_)));

    let grown = round_trip_lenient::<Echo>(r#"><Shape i:type="t:Star"><Name>a</Name><Points>5</Points></Shape>"#);
    let [AnyShape::Unlisted(star)] = &grown.shape[..] else { panic!() };
    assert_eq!((star.name.as_str(), star.unknown.xsi_type()), ("a", Some(&QName::new("urn:t", "Star"))));
    assert!(refusal::<Echo>(r#"><Shape i:type="undeclared:Nothing"/>"#).contains("declared prefix"));
}

#[test]
fn anonymous_types_are_named_after_their_place_and_enums_keep_unlisted_values() {
    use constructs::anonymous::service::Echo;
    use constructs::anonymous::t::RootLineState as State;
    for (text, state) in [("open", State::Open), ("1.0", State::V1_0), ("Unlisted", State::Unlisted2)] {
        assert_eq!(round_trip::<Echo>(&format!("><Line><State>{text}</State></Line>")).line.state, state);
    }
    assert_eq!(
        round_trip_lenient::<Echo>("><Line><State>new</State></Line>").line.state,
        State::Unlisted("new".into())
    );
}

#[test]
fn defaults_and_fixed_values_apply() {
    use constructs::defaults::service::Echo;
    let value = read::<Echo>(&root(r#" version="1.0"><Count/><Unit/>"#), Strictness::Strict).unwrap();
    assert_eq!(value, Default::default());
    assert_eq!(
        (value.count, value.unit.as_str(), value.mode.as_deref(), value.mode().as_str()),
        (7, "kg", None, "fast")
    );
    assert_eq!(value.kind(), QName::new("urn:t", "plain"));
    assert_written::<Echo>(&value, &root(r#" version="1.0"><Count>7</Count><Unit>kg</Unit>"#));
}

#[test]
fn forms_decide_namespaces_at_every_depth() {
    use constructs::forms::service::Echo;
    let value = round_trip::<Echo>(
        r#" t:qualified="q" plain="p"><Plain xmlns="">a</Plain><Qualified><Deep xmlns="">b</Deep></Qualified>"#,
    );
    assert_eq!((value.plain.as_str(), value.qualified.deep.as_str()), ("a", "b"));
    assert_eq!((value.qualified_attribute.as_deref(), value.plain_attribute.as_deref()), (Some("q"), Some("p")));
    let misplaced = read::<Echo>(&root("><Plain>a</Plain>"), Strictness::Strict).unwrap_err().to_string();
    assert!(misplaced.contains("{urn:t}Plain is not in the contract") && misplaced.contains("the contract has Plain"));
}

#[test]
fn a_chameleon_takes_the_namespace_of_each_includer_and_imports_may_be_circular() {
    use constructs::include::{other, t};
    let value = round_trip::<constructs::include::service::Echo>(
        r#"><Address><Zip>1</Zip></Address><Remote><Back xmlns="urn:other">2</Back><Address xmlns="urn:other"><Zip>3</Zip></Address></Remote>"#,
    );
    let (own, remote): (t::Address, other::Address) = (value.address, value.remote.address);
    assert_eq!((own.zip, value.remote.back, remote.zip), (1, 2, 3));
}

#[test]
fn an_encoded_array_is_a_list_whatever_its_entries_are_called() {
    use constructs::encoded_array::service::Echo;
    assert_eq!(
        round_trip::<Echo>(r#"><Names xmlns=""><item>a</item><item i:nil="true"/></Names>"#).names,
        [Some("a".into()), None]
    );
    assert_eq!(
        read::<Echo>(&root(r#"><Names xmlns=""><name>a</name></Names>"#), Strictness::Strict).unwrap().names,
        [Some("a".into())]
    );
}

#[test]
fn clashing_names_are_settled_by_name_and_role() {
    use constructs::clashes::t::*;
    let value =
        round_trip::<constructs::clashes::service::Echo>("><type/><self/><unknown/><Unknown/><Päivä/><日付>a</日付>");
    let RootElement {
        r#type: OptionType { .. },
        self_: StringType { .. },
        unknown_2: Item2 { .. },
        unknown_3: Item { .. },
        ..
    } = value;
    let Root { .. } = value.paiva;
    let listed = value.ri_fu;
    assert_eq!([listed.as_str(), SelfType::A2.as_str(), SelfType::Empty.as_str()], ["a", "A", ""]);
    assert!(!matches!(SelfType::from("\"); compile_error!(\"`\n```\u{202E}"), SelfType::Unlisted(_)));
}
