//! Choosing an edition, and the names that edition 2 keeps stable.

use std::process::Command;

use wsdl_codegen::Edition;

use crate::*;

const GRADES: &str = r#"<element name="Put" type="int"/><element name="Get" type="t:Grade"/>
    <simpleType name="Grade"><restriction base="string">
      <enumeration value="A+"/><enumeration value="A"/><enumeration value="A-"/>
    </restriction></simpleType>"#;

/// Gives whether it succeeded, and what it said besides its result.
fn generate(arguments: &[&str], settings: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_wsdl-codegen"))
        .args(["generate", &write(folder.path(), "shop.wsdl", wsdl(GRADES)), "--deny-warnings"])
        .args(["--config", &write(folder.path(), "shop.toml", settings)])
        .args(arguments)
        .arg("--out")
        .arg(folder.path().join("out"))
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn no_edition_gives_one_note_that_is_no_warning() {
    let (has_succeeded, said) = generate(&[], "");
    assert!(has_succeeded && said.starts_with("note: ") && said.lines().count() == 1, "{said}");
    assert!(said.contains(r#"`Grade::A` sends "A+" rather than "A""#), "{said}");
    assert_eq!(generate(&["--edition", "2"], ""), (true, String::new()));
    assert_eq!(generate(&[], "edition = 2"), (true, String::new()));
    assert_eq!(generate(&["--edition", "1"], ""), (true, String::new()));
}

#[test]
fn an_unknown_edition_is_an_error() {
    for (has_succeeded, said) in [generate(&["--edition", "3"], ""), generate(&[], "edition = 3")] {
        assert!(!has_succeeded && said.contains("there is no edition 3"), "{said}");
    }
}

#[test]
fn names_of_headers_and_faults_do_not_depend_on_the_selection() {
    let with_headers_and_faults = |text: String| {
        let header =
            |name| format!(r#"<w:operation name="{name}"><w:input><soap:header message="t:{name}" part="body"/>"#);
        let plain = |name| format!(r#"<w:operation name="{name}"><w:input>"#);
        text.replace(&plain("Get"), &header("Get")).replace(&plain("Put"), &header("Put")).replace(
            r#"<w:output message="t:Get"/>"#,
            r#"<w:output message="t:Get"/><w:fault name="F" message="t:Put"/>"#,
        )
    };
    let plain = with_headers_and_faults(shop());
    let clashing = plain.replace(r#"operation name="Put""#, r#"operation name="GetFault""#);
    for (text, fault) in [(plain, "GetFault"), (clashing, "GetFaultType")] {
        for operations in [vec![], vec!["Get".to_owned()]] {
            let mut settings = Settings::default();
            settings.edition = Some(Edition::V2);
            settings.operations = operations;
            let code = code(Contract::from_bytes(text.as_bytes(), &settings));
            assert!(code.contains("pub struct GetRequestHeaders {"), "{code}");
            assert!(code.contains(&format!("pub enum {fault} {{")), "{code}");
        }
    }
}
