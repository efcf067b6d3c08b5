//! Following imports, and refusing to.

use test_support::{Response, Server};

use crate::*;

fn fetch(server: &Server, settings: &Settings) -> Result<Contract, Error> {
    Contract::load(&server.url(), settings)
}

#[test]
fn a_fetched_contract_imports_from_its_own_host() {
    let server = Server::start(|request| match request.target() {
        "/Service" => Response::new(302, "", "").header("Location", "/moved/Service?wsdl"),
        "/moved/Service?wsdl" => Response::xml(shop_including("types.xsd")),
        "/moved/types.xsd" => Response::xml(types_schema()),
        _ => Response::new(404, "", ""),
    });
    assert_eq!(code(fetch(&server, &Settings::default())), code(parse(shop())));
}

#[test]
fn another_host_needs_an_opt_in_and_a_local_file_is_never_read() {
    let other = Server::always(Response::xml(types_schema()));
    let importing = Server::always(Response::xml(shop_including(&other.url())));
    let redirecting = Server::always(Response::new(302, "", "").header("Location", &other.url()));
    let mut settings = Settings::default();
    assert!(
        failure(fetch(&importing, &settings)).contains("--allow-host")
            && failure(fetch(&redirecting, &settings)).contains("--allow-host")
    );
    assert!(other.requests().is_empty());
    settings.allow_hosts.push(other.address().to_string());
    assert_eq!(code(fetch(&importing, &settings)), code(parse(shop())));

    let folder = tempfile::tempdir().unwrap();
    let local = Server::always(Response::xml(shop_including(&format!(
        "file://{}",
        write(folder.path(), "t.xsd", types_schema())
    ))));
    assert!(failure(fetch(&local, &settings)).contains("cannot import local files"));
}

#[test]
fn offline_fetches_nothing_and_an_import_can_be_mapped() {
    let server = Server::always(Response::xml(types_schema()));
    let folder = tempfile::tempdir().unwrap();
    let entry = write(folder.path(), "shop.wsdl", shop_including(&server.url()));
    write(folder.path(), "copy.xsd", types_schema());
    let load =
        |toml: String| Contract::load(&entry, &Settings::from_file(write(folder.path(), "a.toml", toml)).unwrap());
    let message = failure(load("offline = true".into()));
    assert!(message.contains("is not fetched offline") && message.contains("shop.wsdl:3"), "{message}");
    assert_eq!(
        code(load(format!("offline = true\n[imports]\n\"{}\" = \"copy.xsd\"", server.url()))),
        code(parse(shop()))
    );
    assert!(server.requests().is_empty());
}

#[test]
fn documents_that_import_each_other_are_read_once() {
    let folder = tempfile::tempdir().unwrap();
    let text = shop();
    let (abstract_part, binding) = text.split_at(text.find("<w:binding").unwrap());
    let start = text.lines().next().unwrap().replace("targetNamespace=\"urn:t\"", "targetNamespace=\"urn:binding\"");
    write(folder.path(), "b.wsdl", format!(r#"{start}<w:import location="./a.wsdl"/>{binding}"#));
    let entry =
        write(folder.path(), "a.wsdl", format!(r#"{abstract_part}<w:import location="b.wsdl"/></w:definitions>"#));
    let contract = Contract::load(&entry, &Settings::default());
    assert_eq!(contract.as_ref().unwrap().documents().len(), 2);
    assert_eq!(code(contract), code(parse(shop())));
}

#[test]
fn an_import_with_no_location_is_found_by_namespace() {
    let elsewhere = types_schema().replace("urn:t", "urn:types");
    let elements = ELEMENTS.replace("type=\"t:", "xmlns:q1=\"urn:types\" type=\"q1:");
    let contract = wsdl(&format!(r#"<import namespace="urn:types"/>{elements}"#))
        .replace("</w:types>", &format!("{elsewhere}</w:types>"));
    assert!(code(parse(contract)).contains("type Request = types::Key;"));
}

#[test]
fn a_server_cannot_feed_documents_without_end() {
    let server = Server::start(|request| match request.number {
        0 => Response::xml(shop_including("1")),
        n => Response::xml(format!(r#"<schema {XSD}><include schemaLocation="{}"/></schema>"#, n + 1)),
    });
    let mut settings = Settings::default();
    settings.limits.documents = 5;
    assert!(
        failure(fetch(&server, &settings)).contains("limit of 5 (limits.documents)") && server.requests().len() == 5
    );
    settings.limits.bytes = 1000;
    let endless = Server::always(Response::raw(format!("HTTP/1.1 200 OK\r\n\r\n{}", " ".repeat(2000))).then_stall());
    assert!(failure(fetch(&endless, &settings)).contains("limits.bytes"));
}
