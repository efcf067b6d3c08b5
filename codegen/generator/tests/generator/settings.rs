//! What the settings match, and what happens to those that match nothing.

use crate::*;

fn shop_with(settings: &str) -> Result<Contract, Error> {
    Contract::from_bytes(shop().as_bytes(), &toml::from_str(settings).unwrap())
}

/// Each setting with a name that only `Put` reaches, and the name to misspell.
const SETTINGS: [(&str, &str); 11] = [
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
