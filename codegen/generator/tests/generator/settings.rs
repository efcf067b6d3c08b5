//! What the settings match, and what happens to those that match nothing.

use crate::*;

fn shop_with(settings: &str) -> Result<Contract, Error> {
    Contract::from_bytes(shop().as_bytes(), &toml::from_str(settings).unwrap())
}

/// Each setting with a name that only `Put` reaches, and the name to misspell.
const SETTINGS: [(&str, &str); 15] = [
    ("custom_types.string = 'Own'", "string"),
    ("custom_types.'Määrä.unit' = 'Own'", "unit"),
    ("derives.Maara = ['Eq']", "Maara"),
    ("attributes.'Määrä.unit' = ['#[doc(hidden)]']", "unit"),
    ("reads = ['Put']", "Put"),
    ("optional = ['Määrä.unit']", "unit"),
    ("retype.'Määrä.unit' = 'text'", "unit"),
    ("retype.'Määrä' = 'fragment'", "Määrä"),
    ("modules.'urn:t' = 'own'", "urn:t"),
    ("modules.Shop = 'own'", "Shop"),
    ("docs.port_types.Shop = 'Text.'", "Shop"),
    ("docs.operations.Put = 'Text.'", "Put"),
    ("docs.types.'Määrä' = 'Text.'", "Määrä"),
    ("docs.fields.'Määrä'.unit = 'Text.'", "unit"),
    ("clients = [{ headers = ['Put'], async_type = 'A', error_type = 'E' }]", "Put"),
];

#[test]
fn a_setting_warns_if_the_contract_lacks_its_name_whatever_is_selected() {
    for selection in ["", "operations = ['Get']", "exclude = ['Put']"] {
        for (setting, name) in SETTINGS {
            let settings = format!("{selection}\n{setting}");
            assert_eq!(shop_with(&settings).unwrap().warnings(), [""; 0], "{settings}");
            let misspelled = format!("{selection}\n{}", setting.replace(name, "Wrong"));
            let contract = shop_with(&misspelled).unwrap();
            assert!(matches!(contract.warnings(), [only] if only.contains("Wrong")), "{misspelled}");
            assert!(failure(shop_with(&format!("deny_warnings = true\n{misspelled}"))).contains("Wrong"));
        }
    }
}

#[test]
fn an_import_is_mapped_with_either_separator_and_warns_if_nothing_imports_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("copies")).unwrap();
    write(folder.path(), "copies/types.xsd", types_schema());
    let entry = write(folder.path(), "shop.wsdl", shop_including(r"gone\types.xsd"));
    for key in [r"gone\types.xsd", "gone/types.xsd"] {
        let imports = format!("[imports]\n'{key}' = 'copies\\types.xsd'\n'gone/type.xsd' = 'other.xsd'");
        let settings = Settings::from_file(write(folder.path(), "shop.toml", imports)).unwrap();
        let contract = Contract::load(&entry, &settings);
        assert_eq!(
            contract.as_ref().unwrap().warnings(),
            [r#"no import matches "gone/type.xsd" in the settings' imports"#]
        );
        assert_eq!(code(contract), code(parse(shop())));
    }
}

#[test]
fn derives_and_attributes_go_on_all_types_or_by_name() {
    let settings = "derives = { '*' = ['Eq', 'Debug'], 't::Key' = ['Eq', 'std::hash::Hash'] }\n\
        attributes = { '*' = ['#[must_use]'], '{urn:t}Key.Id' = ['#[doc(alias = \"key\")]'] }";
    let code = code(shop_with(settings));
    assert!(code.contains("#[derive(Eq, std::hash::Hash)]\n#[must_use]\npub struct Key"), "{code}");
    assert!(code.contains("#[derive(Eq)]\n#[must_use]\npub struct Maara"), "{code}");
    assert!(code.contains("#[doc(alias = \"key\")]\n    pub id: i32"), "{code}");
}

#[test]
fn a_setting_that_is_not_rust_or_cargo_is_named() {
    for (settings, says) in [
        ("derives.Key = ['Eq, Hash']", "derives is not the path"),
        ("attributes.Key = ['must_use']", "attributes is not an attribute"),
        ("custom_types.int = 'not a type'", "custom_types is not a Rust type"),
        ("dependencies.uuid = { features = ['v4'] }", "has no version"),
        ("dependencies.wsdl-runtime = '1'", "cannot be one of"),
    ] {
        let error = shop_with(settings).unwrap().standalone_crate("shop", None).unwrap_err();
        assert!(error.to_string().contains(says), "{error}");
    }
    let error = toml::from_str::<Settings>("custom_types.int = { type = 'A', ignorecase = true }").unwrap_err();
    assert!(error.to_string().contains("unknown field `ignorecase`"), "{error}");
}
