//! Contracts that have errors: all that is valid is generated, and a warning names the rest.

use test_support::{Response, Server};
use wsdl_codegen::ErrorKind;

use crate::*;

fn operations(contract: &Contract) -> Vec<String> {
    contract.operations().into_iter().map(|it| it.name).collect()
}

fn with(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

#[test]
fn what_is_broken_is_left_out_and_named() {
    let header =
        |message: &str, part: &str| format!(r#"<w:input><soap:header message="t:{message}" part="{part}"/><soap:body"#);
    let port = r#"<w:service name="S"><w:port name="Second" binding="t:Gone"/></w:service></w:definitions>"#;
    let fault = r#"<w:fault name="Oops" message="t:Gone"/><w:output message="t:Get"/>"#;
    for (from, to, left, says) in [
        (
            "element=\"t:Get\"",
            "element=\"t:Gone\"",
            &["Put"][..],
            "the operation Get is left out: contract:5: the element {urn:t}Gone is not defined",
        ),
        ("<w:input message=\"t:Put\"", "<w:input message=\"gone:Put\"", &["Get"], "the operation Put is left out"),
        ("<w:input><soap:body", &header("Gone", "body"), &["Get", "Put"], "the header body of Get is left out"),
        ("<w:input><soap:body", &header("Put", "route"), &["Get", "Put"], "has no part route"),
        ("<w:output message=\"t:Get\"/>", fault, &["Get", "Put"], "the fault Oops of Get is left out"),
        ("</w:definitions>", port, &["Get", "Put"], "the port Second is left out"),
        (
            "type=\"int\"",
            "type=\"t:Gone\"",
            &["Get", "Put"],
            "the type {urn:t}Gone is not defined, so it becomes raw XML",
        ),
        (
            KEY,
            r#"<complexType name="Key"><complexContent><extension base="Gone"/></complexContent></complexType>"#,
            &["Get", "Put"],
            "Gone is not defined, so it becomes raw XML",
        ),
        (
            "name=\"Id\" type=\"int\"",
            "ref=\"t:Gone\"",
            &["Get", "Put"],
            "the element {urn:t}Gone is not defined, so it becomes raw XML",
        ),
    ] {
        let text = shop().replacen(from, to, 1);
        let contract = parse(&text).unwrap();
        assert!(
            operations(&contract) == left && contract.warnings().concat().contains(says),
            "{:?}",
            contract.warnings()
        );
        assert!(failure(Contract::from_bytes(text.as_bytes(), &with(|it| it.deny_warnings = true))).contains(says));
    }
}

#[test]
fn an_operation_that_is_left_out_leaves_no_trace() {
    let broken =
        KEY.replace("</sequence>", r#"<element name="A" type="t:Määrä"/><element name="B" type="t:Bad"/></sequence>"#);
    let bad = r#"<complexType name="Bad"><group ref="t:Gone"/></complexType>"#;
    let only_put = Contract::from_bytes(shop().as_bytes(), &with(|it| it.exclude.push("G*".into())));
    assert_eq!(code(parse(wsdl(&[ELEMENTS, &broken, AMOUNT, bad].concat()))), code(only_put));
    assert_eq!(
        parse(wsdl(&[ELEMENTS, KEY, AMOUNT, "<simpleType name='Unused'/>"].concat())).unwrap().warnings(),
        [""; 0]
    );
}

#[test]
fn nothing_to_call_is_an_error_that_says_why() {
    let text = shop();
    let half = format!("{}</w:definitions>", &text[..text.find("<w:binding").unwrap()]);
    assert!(
        failure(parse(half)).contains("(the port type Shop, with 2 operations); give the document that imports it")
    );
    assert!(failure(parse(wsdl(""))).contains("the operation Put is left out"));
    assert!(
        failure(parse(text.replace("<w:portType", "<w:portType note:by='me'")))
            .contains("the namespace prefix `note` is not declared")
    );
    let page = Server::always(Response::new(200, "text/html", "<html>A service</html>"));
    assert!(failure(Contract::load(&page.url(), &Settings::default())).contains("/Service?wsdl"));
}

#[test]
fn internal_entities_are_expanded_and_no_others() {
    let doctype = |subset: &str| {
        format!(
            "<?xml version='1.0'?>\n<!-- a > b -->\n<!DOCTYPE d PUBLIC '-//X//EN' 'http://127.0.0.1:9/d.dtd' [\n{subset}\n]>"
        )
    };
    let subset = r#"<!ATTLIST d a CDATA #FIXED "]>"><!ENTITY % p ''><!-- it's --><!ENTITY t "t"><!ENTITY ns 'urn:&t;'><!ENTITY key "<element name='Id' type='int'/>">"#;
    let using =
        shop().replace("\"urn:t\"", "\"&ns;\"").replace(r#"<element name="Id" type="int"/>"#, "&key;<!-- &gone; -->");
    assert_eq!(code(parse(doctype(subset) + &using)), code(parse(shop())));
    let warnings = parse(doctype(subset) + &using.replace("t:Key", "t:Gone")).unwrap().warnings().concat();
    assert!(warnings.starts_with("contract:7: "), "{warnings}");

    assert!(
        failure(parse(doctype("<!ENTITY ns SYSTEM 'file:///etc/hostname'>") + &using)).contains("&ns; is external")
    );
    let laughs: String = (0..12).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n + 1).repeat(10))).collect();
    for subset in [format!("{laughs}<!ENTITY e12 ''><!ENTITY ns '&e0;'>"), "<!ENTITY ns '&ns;'>".to_owned()] {
        assert_eq!(parse(doctype(&subset) + &using).err().unwrap().kind(), ErrorKind::Limit);
    }
}

#[test]
fn missing_imports_are_listed_at_once_and_matter_only_if_a_name_is_undefined() {
    let folder = tempfile::tempdir().unwrap();
    let imports = r#"<import namespace="urn:a" schemaLocation="https://example.invalid/a.xsd"/><import namespace="urn:types" schemaLocation="../old/b.xsd"/>"#;
    let load = |entry: &str, settings: Settings| Contract::load(entry, &settings);
    let offline = with(|it| it.offline = true);
    let unused = write(folder.path(), "unused.wsdl", wsdl(&[imports, ELEMENTS, KEY, AMOUNT].concat()));
    let pasted = "[imports]\n\"../old/b.xsd\" = \"b.xsd\"\n\"https://example.invalid/a.xsd\" = \"a.xsd\"";
    assert!(load(&unused, offline.clone()).unwrap().warnings().concat().ends_with(pasted));

    let elements = ELEMENTS.replacen("type=\"t:", "xmlns:q=\"urn:types\" type=\"q:", 1);
    let needed = write(folder.path(), "needed.wsdl", wsdl(&[imports, &elements, AMOUNT].concat()));
    let message = failure(load(&needed, offline.clone()));
    assert!(message.contains("{urn:types}Key is not defined") && message.ends_with(pasted), "{message}");
    assert_eq!(Contract::load_partial(&needed, &offline).unwrap().operations().len(), 2);

    std::fs::create_dir(folder.path().join("deep")).unwrap();
    write(folder.path(), "deep/renamed.xsd", types_schema().replace("urn:t", "urn:types"));
    let searching = with(|it| (it.offline, it.search) = (true, vec![folder.path().into()]));
    assert!(code(load(&needed, searching.clone())).contains("type Request = types::Key;"));
    write(folder.path(), "deep/another.xsd", types_schema().replace("urn:t", "urn:types"));
    assert!(failure(load(&needed, searching)).contains("the search finds several"));
}

#[test]
fn standard_schemas_are_known_without_fetching() {
    let server = Server::always(Response::nothing().then_close());
    let folder = tempfile::tempdir().unwrap();
    for (namespace, member) in [
        ("http://www.w3.org/2005/05/xmlmime", "name='A' type='q:base64Binary'"),
        ("http://www.w3.org/2004/08/xop/include", "ref='q:Include'"),
        ("http://ws-i.org/profiles/basic/1.1/xsd", "name='A' type='q:swaRef'"),
        ("http://schemas.xmlsoap.org/soap/envelope/", "ref='q:Envelope'/><element xmlns:q='NS' ref='q:Fault'"),
        ("http://www.w3.org/2003/05/soap-envelope", "ref='q:Envelope'/><element xmlns:q='NS' ref='q:Fault'"),
        ("http://www.w3.org/2005/08/addressing", "ref='q:ReplyTo'/><element xmlns:q='NS' ref='q:RelatesTo'"),
        (
            "http://schemas.xmlsoap.org/ws/2004/08/addressing",
            "ref='q:ReplyTo'/><element xmlns:q='NS' ref='q:RelatesTo'",
        ),
        (
            "http://xml.apache.org/xml-soap",
            "name='A' type='q:Map'/><element xmlns:q='NS' name='B' type='q:DataHandler'",
        ),
        ("http://microsoft.com/wsdl/types/", "name='A' type='q:guid'"),
    ] {
        let key = KEY.replace(r#"name="Id" type="int""#, &format!("xmlns:q='NS' {member}"));
        let schema = format!("<import namespace='NS' schemaLocation='{}'/>{ELEMENTS}{key}{AMOUNT}", server.url());
        let entry = write(folder.path(), "shop.wsdl", wsdl(&schema.replace("'NS'", &format!("'{namespace}'"))));
        Contract::load(&entry, &with(|it| it.deny_warnings = true)).unwrap();
    }
    assert!(server.requests().is_empty());
}

#[test]
fn a_fetched_contract_builds_with_no_network_and_replaces_only_its_own_files() {
    let server = Server::start(|request| {
        Response::xml(if request.target().ends_with("xsd=1") { types_schema() } else { shop_including("?xsd=1") })
    });
    let folder = tempfile::tempdir().unwrap();
    let url = format!("{}?wsdl", server.url());
    let entry = folder.path().join("contract.wsdl");
    for _ in 0..2 {
        assert_eq!(wsdl_codegen::fetch(&url, &entry, &Settings::default()).unwrap(), [""; 0]);
    }
    assert_eq!(code(Contract::load(entry.to_str().unwrap(), &with(|it| it.offline = true))), code(parse(shop())));

    let other = tempfile::tempdir().unwrap();
    let own = write(other.path(), "contract.wsdl", "mine");
    assert!(wsdl_codegen::fetch(&url, own.as_ref(), &Settings::default()).is_err());
    assert_eq!(std::fs::read_to_string(own).unwrap(), "mine");
}

#[test]
fn overloads_without_names_are_paired_by_position() {
    let overloaded = code(parse(shop().replace("<w:operation name=\"Put\"", "<w:operation name=\"Get\"")));
    assert!(
        overloaded.contains("type Request = t::Key;") && overloaded.contains("type Request = t::Maara;"),
        "{overloaded}"
    );
}

#[test]
fn an_action_for_addressing_alone_is_sent_or_warned_of() {
    let with_action = |action: &str| {
        let input = format!(
            r#"<w:input xmlns:m="http://www.w3.org/2007/05/addressing/metadata" m:Action="{action}" message="t:Get""#
        );
        shop().replace(r#"<w:input message="t:Get""#, &input)
    };
    let soap_1_2 = code(parse(with_action("urn:look-up").replace("wsdl/soap/", "wsdl/soap12/")));
    assert!(soap_1_2.contains(r#".addressing_action("urn:look-up")"#) && soap_1_2.contains(".with_addressing("));
    assert!(parse(with_action("urn:look-up")).unwrap().warnings()[0].contains("with_addressing"));
    assert!(parse(with_action("urn:t:Shop:GetRequest")).unwrap().warnings().is_empty());
}

#[test]
fn an_encoded_binding_beside_a_literal_one_takes_the_names_that_are_left() {
    let text = shop();
    let binding = &text[text.find("<w:binding").unwrap()..text.find("</w:definitions>").unwrap()];
    let encoded = binding
        .replace("\"Soap\"", "\"Old\"")
        .replace("literal", "encoded")
        .replace("<soap:binding", "<soap:binding style='rpc'");
    let both = parse(text.replace(binding, &format!("{encoded}{binding}"))).unwrap();
    let modules: Vec<_> = both.operations().into_iter().map(|it| it.module).collect();
    assert_eq!(modules, ["shop", "shop", "old", "old"]);
    assert!(code(Ok(both)).contains("pub use self::shop::Client;"));
}
