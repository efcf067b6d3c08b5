//! Generated code says what the contract knows, and little else.

use crate::*;

const SCHEMA: &str = r#"
    <simpleType name="Code"><restriction base="token">
      <maxLength value="35"/><pattern value="[A-Z]+"/><pattern value="-"/>
    </restriction></simpleType>
    <element name="Put" type="int"/><element name="Get"><complexType><sequence>
      <element name="PlainName" type="string"/>
      <element name="Dødsdato" type="date" nillable="true"/>
      <element name="Codes" minOccurs="2" maxOccurs="5"><simpleType>
        <restriction base="t:Code"><minLength value="3"/></restriction>
      </simpleType></element>
      <element name="Share" default="1.5"><simpleType><restriction base="decimal">
        <minExclusive value="0"/><maxInclusive value="100"/><fractionDigits value="2"/>
      </restriction></simpleType></element>
    </sequence></complexType></element>"#;

fn source(contract: &Contract, file: &str) -> String {
    contract.modules().unwrap().files()[std::path::Path::new(file)].clone()
}

#[test]
fn a_comment_says_what_the_type_does_not() {
    let types = source(&parse(wsdl(SCHEMA)).unwrap(), "t.rs");
    let expected = "pub struct Get {
    pub plain_name: String,
    /// `Dødsdato` on the wire. `None` is nil.
    pub dodsdato: Option<rt::types::Date>,
    /// 2 to 5 entries. An `xs:token`. 3 to 35 characters. Matches `[A-Z]+|-`.
    pub codes: Vec<String>,
    /// Above `0` and at most `100`. At most 2 decimals. Defaults to `1.5`.
    pub share: rt::types::Decimal,";
    assert!(types.contains(expected) && types.contains("\n#![allow(missing_docs)]\n\nuse "), "{types}");
}

#[test]
fn long_constants_are_laid_out_as_rustfmt_would() {
    let long = format!("urn:{}", "t".repeat(70));
    let text = wsdl(SCHEMA).replace("urn:t\"", &format!("{long}\""));
    let mut settings = Settings::default();
    settings.modules.insert(long.clone(), "t".to_owned());
    let output = Contract::from_bytes(text.as_bytes(), &settings).unwrap().modules().unwrap();
    let all: String = output.files().values().cloned().collect();
    assert!(all.contains(&format!("const NS: rt::Namespace =\n    rt::Namespace(\"{long}\");")), "{all}");
    assert!(!all.contains("::named(\n") && all.contains("named(\"Get\")\n        .request(&["), "{all}");
}
