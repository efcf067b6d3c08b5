//! What cannot be generated is an error or a warning that names the construct and its place.

use wsdl_codegen::ErrorKind;

use crate::*;

fn with_key(key: &str) -> String {
    wsdl(&[ELEMENTS, key, AMOUNT].concat())
}

#[test]
fn schema_errors_are_named_and_located() {
    let cases = [
        (KEY.replace("int", "t:Missing"), "the type {urn:t}Missing is not defined"),
        (KEY.replace("int", "Key"), "XMLSchema}Key is not defined; there is {urn:t}Key"),
        (KEY.replace("int", "q1:Key"), "is not a name with a declared prefix"),
        (KEY.replace("\"Id\"", "\"a b\""), "is not a valid XML name"),
        (KEY.replace(r#"name="Id" type="int""#, r#"ref="t:Key$Id""#), r#""t:Key$Id" is not a valid XML name"#),
        (KEY.replace("type=", "maxOccurs=\"many\" type="), "is not a count"),
        (KEY.replace("<sequence>", "<openContent/><sequence>"), "xs:openContent in this place is not supported"),
        (format!("<override/>{KEY}"), "xs:override in this place is not supported"),
        (format!("{KEY}{}", KEY.replace("int", "long")), "has two different definitions, at contract:3 and contract:3"),
        (r#"<simpleType name="Key"><restriction base="t:Key"/></simpleType>"#.to_owned(), "circular"),
        (r#"<complexType name="Key"><complexContent><extension base="t:Key"/></complexContent></complexType>"#.to_owned(), "circular"),
        (r#"<complexType name="Key"><group ref="t:G"/></complexType><group name="G"><choice><group ref="t:G"/><any/></choice></group>"#.to_owned(), "circular"),
    ];
    for (key, says) in cases {
        let message = parse(with_key(&key)).map_or_else(|error| error.to_string(), |it| it.warnings().concat());
        assert!(message.contains("contract:3: ") && message.contains(says), "{message}");
    }
}

#[test]
fn other_documents_are_told_from_contracts() {
    let cases = [
        ("<!DOCTYPE html><html>".to_owned(), "web page"),
        (format!("<schema {XSD}/>"), "the schema has no type"),
        (r#"<description xmlns="http://www.w3.org/ns/wsdl"/>"#.to_owned(), "WSDL 2.0 is not supported"),
        (shop()[..400].to_owned(), "ends early"),
        (String::new(), "ends early"),
    ];
    for (document, says) in cases {
        assert!(failure(parse(&document)).contains(says), "{says}");
    }
}

#[test]
fn other_bindings_are_skipped_and_unmet_security_is_warned_of() {
    let http = r#"<w:binding name="Rest" type="t:Shop"><binding xmlns="http://schemas.xmlsoap.org/wsdl/http/" verb="GET"/></w:binding>"#;
    let policy = |assertion: &str| {
        let policy = format!(
            r#"<Policy xmlns="http://www.w3.org/ns/ws-policy"><{assertion} xmlns="http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702"/></Policy>"#
        );
        parse(shop().replace("<soap:binding ", &format!("{policy}<soap:binding "))).unwrap().warnings().concat()
    };
    let contract = parse(shop().replace("</w:definitions>", &format!("{http}</w:definitions>"))).unwrap();
    assert_eq!(contract.warnings(), ["the binding Rest is skipped, as it is not a SOAP binding"]);
    assert!(
        policy("UsernameToken").contains("does not implement (UsernameToken)") && policy("TransportBinding").is_empty()
    );
}

#[test]
fn a_contract_cannot_nest_or_multiply_without_end() {
    let doubling: String = (0..60)
        .map(|n| {
            format!(
                r#"<group name="G{n}"><sequence><group ref="t:G{0}"/><group ref="t:G{0}"/></sequence></group>"#,
                n + 1
            )
        })
        .collect();
    let groups = format!(
        r#"<complexType name="Key"><group ref="t:G0"/></complexType>{doubling}<group name="G60"><sequence><any/></sequence></group>"#
    );
    let nested = |depth| {
        KEY.replace("<sequence>", &"<sequence>".repeat(depth)).replace("</sequence>", &"</sequence>".repeat(depth))
    };
    let mut generous = Settings::default();
    generous.limits.depth = usize::MAX;
    let mut small = Settings::default();
    small.limits.bytes = 100;
    let default = Settings::default();
    for (key, settings, says) in [
        (groups, &default, "limits.members"),
        (nested(100_000), &default, "limits.depth"),
        (nested(390), &generous, "limit of 128"),
        (KEY.into(), &small, "limits.bytes"),
    ] {
        let error = Contract::from_bytes(with_key(&key).as_bytes(), settings).err().unwrap();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(says), "{error}");
    }
}

#[test]
fn a_long_chain_of_types_needs_no_stack() {
    let link = |n: usize| KEY.replace("Key", &format!("T{n}")).replace("int", &format!("t:T{}", n + 1));
    let chain = format!(
        r#"{}{}<complexType name="T5000"/>"#,
        KEY.replace("int", "t:T0"),
        (0..5000).map(link).collect::<String>()
    );
    assert_eq!(parse(with_key(&chain)).unwrap().type_count(), 5003);
}

#[test]
fn names_cannot_steer_a_write() {
    for namespace in ["../../x", "urn:/etc/passwd", "urn:mod", "urn:lib", "urn:con", "urn:.."] {
        let output = parse(shop().replace("urn:t", namespace).replace("\"Shop", "\"mod").replace("t:Shop", "t:mod"))
            .unwrap()
            .modules()
            .unwrap();
        let is_plain =
            |name: &str| name.strip_suffix(".rs").unwrap().chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        assert!(
            output.files().len() == 3 && output.files().keys().all(|name| is_plain(name.to_str().unwrap())),
            "{namespace}"
        );
    }
    let mut settings = Settings::default();
    settings.modules.insert("urn:t".into(), "../x".into());
    assert!(failure(Contract::from_bytes(shop().as_bytes(), &settings)).contains("cannot be the name of a module"));
    assert!(parse(shop()).unwrap().standalone_crate("a\"\n[build]", None).is_err());
}
