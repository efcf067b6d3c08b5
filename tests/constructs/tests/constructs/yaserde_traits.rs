use constructs::anonymous::t::RootLineState;
use constructs::{attributes, choice, forms, nil_and_lists, subtypes};
use wsdl_runtime::yaserde_bridge;
use yaserde_derive::{YaDeserialize, YaSerialize};

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
#[yaserde(rename = "Own", prefix = "a", default_namespace = "a", namespaces = { "a" = "urn:own" })]
struct Own {
    #[yaserde(attribute = true)]
    state: RootLineState,
    #[yaserde(prefix = "a")]
    unqualified: forms::t::Root,
    #[yaserde(prefix = "a")]
    shapes: Vec<subtypes::t::AnyShape>,
    #[yaserde(prefix = "a")]
    choice: Option<choice::t::RootChoice>,
    #[yaserde(prefix = "a")]
    after: String,
}

#[test]
fn generated_types_are_fields_of_a_derived_struct() {
    let mut own = Own {
        state: RootLineState::Unlisted("a&b".into()),
        shapes: vec![subtypes::t::AnyShape::Ring(Default::default()), Default::default()],
        choice: Some(choice::t::RootChoice::Cash(true)),
        after: "z".into(),
        ..Default::default()
    };
    own.unqualified.plain = "a\r\nb".into();
    own.unqualified.qualified_attribute = Some("q".into());
    assert_eq!(yaserde::de::from_str::<Own>(&yaserde::ser::to_string(&own).unwrap()).unwrap(), own);
}

#[test]
fn generated_types_are_documents_and_nil_is_none() {
    let value =
        attributes::t::Root { id: "<x>".into(), lang: Some("fi".into()), global: Some(true), ..Default::default() };
    let xml = yaserde::ser::to_string(&value).unwrap();
    assert_eq!(test_support::canonical(&xml), test_support::canonical(&wsdl_runtime::to_xml(&value).unwrap()));
    assert_eq!(yaserde::de::from_str::<attributes::t::Root>(&xml).unwrap(), value);
    let nil: nil_and_lists::t::Root = yaserde::de::from_str(&crate::root(r#"><Required i:nil="true"/>"#)).unwrap();
    assert_eq!(nil.required, None);
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
struct Note {
    text: String,
    #[yaserde(cdata = true)]
    raw: String,
    dose: i32,
}

#[test]
fn the_bridge_keeps_white_space_and_hides_values_in_errors() {
    for text in ["  padded  ", " ", "a\r\nb", "", "<&>"] {
        let note = Note { text: text.into(), raw: text.into(), dose: 1 };
        assert_eq!(yaserde_bridge::from_str(&yaserde_bridge::to_string(&note).unwrap()), Ok(note));
    }
    let indented = "<Note>\n  <text> a </text>\n  <raw/>\n  <dose>2</dose>\n</Note>";
    assert_eq!(yaserde_bridge::from_str(indented), Ok(Note { text: " a ".into(), raw: String::new(), dose: 2 }));
    let error = yaserde_bridge::from_str::<Note>(&indented.replace('2', "morphine")).unwrap_err().to_string();
    assert!(error.contains("/dose") && !error.contains("morphine"), "{error}");
    assert!(yaserde_bridge::to_string(&Note { text: "\u{B}".into(), ..Default::default() }).is_err());
    assert!(yaserde_bridge::from_str::<Note>(&format!("<!DOCTYPE Note [<!ENTITY a 'b'>]>{indented}")).is_err());
}
