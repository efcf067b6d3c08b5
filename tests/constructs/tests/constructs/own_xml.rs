//! An application's derived types are read exactly, or refused.

use std::fmt::Debug;

use wsdl_runtime::yaserde_bridge::{from_str, from_str_checked, to_string};
use yaserde::{YaDeserialize, YaSerialize};
use yaserde_derive::{YaDeserialize, YaSerialize};

#[derive(Debug, Clone, Default, PartialEq, YaSerialize, YaDeserialize)]
enum Timing {
    #[default]
    Fasting,
    Bedtime,
    Meal(Meal),
    Note(String),
    Exercise(Effort),
}

#[derive(Debug, Clone, Default, PartialEq, YaSerialize, YaDeserialize)]
enum Effort {
    #[default]
    Light,
    Hard,
}

#[derive(Debug, Clone, Default, PartialEq, YaSerialize, YaDeserialize)]
struct Meal {
    dish: String,
    grams: u32,
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
struct Reading {
    #[yaserde(attribute = true)]
    label: Option<String>,
    #[yaserde(attribute = true)]
    dose: Option<f64>,
    #[yaserde(attribute = true)]
    effort: Option<Effort>,
    timing: Vec<Timing>,
    value: Option<f64>,
    text: Option<String>,
}

fn reading(inside: &str) -> String {
    format!("<Reading>{inside}</Reading>")
}

/// Both ways of reading give this value.
fn assert_read<T: YaDeserialize + YaSerialize + PartialEq + Debug>(xml: &str, value: T) {
    assert_eq!((from_str::<T>(xml).as_ref(), from_str_checked::<T>(xml).as_ref()), (Ok(&value), Ok(&value)), "{xml}");
}

fn assert_refused<T: YaDeserialize + YaSerialize + Debug>(xml: &str, path: &str) {
    for error in [from_str::<T>(xml).unwrap_err(), from_str_checked::<T>(xml).unwrap_err()] {
        assert!(error.path().ends_with(path) && !error.to_string().contains("Secret"), "{xml}: {error}");
    }
}

#[test]
fn an_enum_is_its_value_however_it_is_laid_out() {
    let meal = Meal { dish: " rye ".into(), grams: 80 };
    for (content, timing) in [
        ("\n  Bedtime\n", Timing::Bedtime),
        ("Bed<!-- a -->ti<![CDATA[me]]>", Timing::Bedtime),
        ("\n <Bedtime/>\n", Timing::Bedtime),
        ("<Note> a </Note>", Timing::Note(" a ".into())),
        ("<Meal>\n <dish> rye </dish>\n <grams> 80 </grams>\n</Meal>", Timing::Meal(meal)),
    ] {
        let xml = reading(&format!("<timing>{content}</timing><timing>Fasting</timing><value>1</value>"));
        assert_read(&xml, Reading { timing: vec![timing, Timing::Fasting], value: Some(1.0), ..Default::default() });
    }
    assert_read("<Timing> Bedtime </Timing>", Timing::Bedtime);
    assert_eq!(from_str("<Timing><Exercise> Hard </Exercise></Timing>"), Ok(Timing::Exercise(Effort::Hard)));
}

#[test]
fn what_an_enum_lacks_is_never_its_default() {
    // `Meal` and `Note` stand for unit variants that have since gained content.
    for content in
        ["Secret", "bedtime", "", " ", "Meal", "Note", "<Other>x</Other>", "<Bedtime/><Fasting/>", "Bedtime<Note/>"]
    {
        assert_refused::<Reading>(
            &reading(&format!("<timing>Bedtime</timing><timing>{content}</timing><value>1</value>")),
            "/timing",
        );
        assert_refused::<Timing>(&format!("<Timing>{content}</Timing>"), "/Timing");
    }
    assert_refused::<Reading>(&reading("<timing><Other/></timing>"), "/Other");
}

#[test]
fn padding_is_part_of_text_and_not_of_a_number() {
    let xml = "<Reading label=' a&#9;' dose=' 1.50 '><value>\n 5.40\n</value><text> 5 </text></Reading>";
    let expected = Reading {
        label: Some(" a\t".into()),
        dose: Some(1.5),
        value: Some(5.4),
        text: Some(" 5 ".into()),
        ..Default::default()
    };
    assert_read(&to_string(&expected).unwrap(), from_str::<Reading>(xml).unwrap());
    assert_read(xml, expected);
    assert_refused::<Reading>(&reading("<value> Secret </value>"), "/value");
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
struct Flat {
    #[yaserde(flatten = true)]
    meal: Meal,
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
struct MaybeFlat {
    #[yaserde(flatten = true)]
    meal: Option<Meal>,
}

#[test]
fn a_flattened_field_never_trims_text() {
    let flat = |dish: &str| format!("<Flat>\n <dish>{dish}</dish>\n <grams>80</grams>\n</Flat>");
    assert_read(&flat("rye bread"), Flat { meal: Meal { dish: "rye bread".into(), grams: 80 } });
    for dish in [" Secret", "Secret&#xD;a", " "] {
        assert_refused::<Flat>(&flat(dish), "/dish");
    }
    let padded = "<Flat><dish>a</dish><grams> 80 </grams><newer> b </newer></Flat>";
    assert_eq!(from_str::<Flat>(padded).unwrap().meal.grams, 80);
}

#[test]
fn the_checked_read_sees_what_the_derive_hides() {
    let path = |result: Result<(), wsdl_runtime::XmlError>| result.unwrap_err().path().to_owned();
    let maybe = |xml| from_str_checked::<MaybeFlat>(xml);
    assert_eq!(maybe("<MaybeFlat/>"), Ok(MaybeFlat { meal: None }));
    assert_eq!(path(maybe("<MaybeFlat><grams>many</grams><dish>a</dish></MaybeFlat>").map(drop)), "/MaybeFlat/grams");
    assert_eq!(path(maybe("<MaybeFlat><dish>a </dish><grams>1</grams></MaybeFlat>").map(drop)), "/MaybeFlat/dish");
    for (xml, lost) in [
        ("<Reading effort='Medium'/>", "/Reading/@effort"),
        ("<Reading><timing><Exercise>Medium</Exercise></timing></Reading>", "/Reading/timing/Exercise"),
        ("<Reading><value>1</value><value>2</value></Reading>", "/Reading/value"),
        ("<Reading><newer/></Reading>", "/Reading/newer"),
        ("<Reading>stray</Reading>", "/Reading"),
    ] {
        assert_eq!(path(from_str_checked::<Reading>(xml).map(drop)), lost);
    }
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
#[yaserde(flatten = true)]
enum Either {
    #[default]
    Neither,
    Meal(Meal),
}

#[test]
fn a_flattened_enum_is_a_document() {
    let meal = Meal { dish: "a".into(), grams: 1 };
    assert_eq!(from_str("<Meal><dish>a</dish><grams>1</grams></Meal>"), Ok(Either::Meal(meal)));
    assert!(from_str::<Either>("<Snack><dish>a</dish></Snack>").is_err());
}

#[derive(Debug, Default, PartialEq, YaSerialize, YaDeserialize)]
struct Page {
    body: constructs::mixed::t::Root,
}

#[test]
fn a_generated_type_keeps_the_spaces_between_its_children() {
    let body = r#"<body xmlns:t="urn:t"><t:b>no</t:b> <t:i>table</t:i></body>"#;
    let expected = Page { body: wsdl_runtime::from_xml(body).unwrap() };
    assert_eq!(expected.body.text.to_string(), " ");
    assert_read(&format!("<Page>\n {body}\n</Page>"), expected);
    assert_eq!(from_str::<constructs::mixed::t::Root>(body).unwrap().text.to_string(), " ");
}

#[test]
fn a_long_document_stays_within_the_limit_on_checking() {
    let entries: String = (0..5000).map(|it| format!("<timing>Bedtime</timing><e{it}> a</e{it}>")).collect();
    assert_eq!(from_str::<Reading>(&reading(&entries)).unwrap().timing.len(), 5000);
}

/// Reads as a derived enum does, and so takes a value that it lacks for its default, but words its error otherwise.
#[derive(Debug, Default, PartialEq, YaSerialize)]
enum OfAnotherDerive {
    #[default]
    Fasting,
}

impl YaDeserialize for OfAnotherDerive {
    fn deserialize<R: std::io::Read>(reader: &mut yaserde::de::Deserializer<R>) -> yaserde::Result<Self> {
        Effort::deserialize(reader)
            .map(|_| Self::Fasting)
            .map_err(|error| yaserde::Error::custom(error.to_string().replace("unknown event", "unexpected")))
    }
}

#[test]
fn a_derive_that_the_probes_do_not_know_is_refused_unless_the_value_is_compared() {
    let xml = |value: &str| format!("<OfAnotherDerive>{value}</OfAnotherDerive>");
    let error = from_str::<OfAnotherDerive>(&xml("Secret")).unwrap_err().to_string();
    assert!(error.contains("yaserde_derive 0.13.2") && error.contains("from_str_checked"), "{error}");
    assert!(!error.contains("Secret"), "{error}");
    assert_eq!(from_str_checked(&xml("Fasting")), Ok(OfAnotherDerive::Fasting));
    assert!(from_str_checked::<OfAnotherDerive>(&xml("Secret")).is_err());
}
