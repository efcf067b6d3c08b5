//! Output depends on a contract's meaning alone.

use crate::*;

#[test]
fn prefixes_order_files_and_unused_types_make_no_difference() {
    let expected = code(parse(shop()));
    assert!(expected.contains("pub struct Maara"));
    assert_eq!(code(parse(shop().replace("\"t:", "\"other:").replace("xmlns:t=", "xmlns:other="))), expected);
    assert_eq!(code(parse(wsdl(&[AMOUNT, KEY, r#"<complexType name="Unused"/>"#, ELEMENTS].concat()))), expected);

    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "my types.xsd", types_schema());
    let entry = write(folder.path(), "shop.wsdl", shop_including("my%20types.xsd"));
    assert_eq!(code(Contract::load(&entry, &Settings::default())), expected);
}

#[test]
fn the_way_a_file_is_saved_makes_no_difference() {
    for (form, bytes) in test_support::as_people_save_it(&shop()) {
        assert_eq!(code(parse(bytes)), code(parse(shop())), "{form}");
    }
    let undeclared: Vec<u8> = shop().chars().map(|it| it as u8).collect();
    assert!(
        failure(parse(undeclared)).contains("not valid UTF-8; if it is in another encoding, it must say so (line 3")
    );
}

#[test]
fn settings_are_read_however_they_are_saved_and_their_docs_win() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\u{FEFF}[docs.types]\r\n\"Määrä\" = \"Own `words`.\"\r\nGone = \"\"\r\n";
    let documented =
        shop().replace("<attribute", "<annotation><documentation>Theirs</documentation></annotation><attribute");
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let contract = Contract::from_bytes(
            documented.as_bytes(),
            &Settings::from_file(write(folder.path(), "a.toml", bytes)).unwrap(),
        );
        assert_eq!(
            contract.as_ref().unwrap().warnings(),
            ["the settings' docs.types.Gone matches nothing that is generated"]
        );
        assert!(code(contract).contains("/// Own `words`.\n#[derive"));
    }
    assert!(code(parse(documented)).contains("/// Theirs"));
    let error = |bytes: &[u8]| Settings::from_file(write(folder.path(), "a.toml", bytes)).unwrap_err().to_string();
    assert!(
        error(b"\n# \xE4").contains("a.toml:2: the text is not UTF-8")
            && error(b"keep_nill = true").contains("keep_nill")
    );
}

#[test]
fn idempotent_operations_are_listed_under_either_key() {
    for key in ["idempotent", "reads"] {
        let settings = toml::from_str(&format!("{key} = ['Get']")).unwrap();
        assert_eq!(code(Contract::from_bytes(shop().as_bytes(), &settings)).matches(".read()").count(), 1, "{key}");
    }
}

#[test]
fn changes_are_told_by_name() {
    let key = KEY.replace(r#""int"/>"#, r#""long"/><element name="Tag" type="t:Tag" minOccurs="0"/>"#);
    let tag =
        r#"<simpleType name="Tag"><restriction base="string"><enumeration value="a"/></restriction></simpleType>"#;
    let newer =
        parse(wsdl(&[ELEMENTS, &key, tag, AMOUNT].concat()).replace("name=\"Put\"><w:input", "name=\"Set\"><w:input"))
            .unwrap();
    let expected = [
        "removed operation Put",
        "added operation Set",
        "retyped field t::Key.Id: was i32; is i64",
        "added field t::Key.Tag: Option<t::Tag>",
        "added type t::Tag",
    ];
    assert_eq!(newer.changes_since(&parse(shop()).unwrap()), expected);
}
