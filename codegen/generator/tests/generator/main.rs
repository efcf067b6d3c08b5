//! The generator from outside. What its output does is tested in `tests/constructs`.

mod calling;
mod command_line;
mod editions;
mod loading;
mod plain_code;
mod recovery;
mod refusals;
mod settings;
mod stability;

use std::path::Path;

use wsdl_codegen::{Contract, Error, Settings};

const XSD: &str = r#"xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t""#;

/// A contract with the operations Get and Put, whose elements `schema` must declare. It is on line 3.
fn wsdl(schema: &str) -> String {
    let each = |template: &str| ["Get", "Put"].map(|name| template.replace("NAME", name)).join("\n");
    format!(
        r#"<w:definitions xmlns:w="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:t="urn:t" targetNamespace="urn:t">
<w:types><schema {XSD}>
{schema}
</schema></w:types>
{}
<w:portType name="Shop">{}</w:portType>
<w:binding name="Soap" type="t:Shop"><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/>{}</w:binding>
</w:definitions>"#,
        each(r#"<w:message name="NAME"><w:part name="body" element="t:NAME"/></w:message>"#),
        each(r#"<w:operation name="NAME"><w:input message="t:NAME"/><w:output message="t:NAME"/></w:operation>"#),
        each(
            r#"<w:operation name="NAME"><w:input><soap:body use="literal"/></w:input><w:output><soap:body use="literal"/></w:output></w:operation>"#
        ),
    )
}

const ELEMENTS: &str = r#"<element name="Get" type="t:Key"/><element name="Put" type="t:Määrä"/>"#;
const KEY: &str = r#"<complexType name="Key"><sequence><element name="Id" type="int"/></sequence></complexType>"#;
const AMOUNT: &str = r#"<complexType name="Määrä"><attribute name="unit" type="string"/></complexType>"#;

fn shop() -> String {
    wsdl(&[ELEMENTS, KEY, AMOUNT].concat())
}

/// The shop, with its types in the schema at `location`.
fn shop_including(location: &str) -> String {
    wsdl(&format!(r#"<include schemaLocation="{location}"/>{ELEMENTS}"#))
}

fn types_schema() -> String {
    format!("<schema {XSD}>{AMOUNT}{KEY}</schema>")
}

fn parse(wsdl: impl AsRef<[u8]>) -> Result<Contract, Error> {
    Contract::from_bytes(wsdl.as_ref(), &Settings::default())
}

fn code(contract: Result<Contract, Error>) -> String {
    contract.unwrap().modules().unwrap().files().values().cloned().collect()
}

fn failure(contract: Result<Contract, Error>) -> String {
    contract.err().expect("an error").to_string()
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> String {
    std::fs::write(folder.join(name), content).unwrap();
    folder.join(name).display().to_string()
}
