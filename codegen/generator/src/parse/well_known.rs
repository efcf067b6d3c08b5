//! The schemas that are known without a fetch.

use std::fmt::Write;

use wsdl_messages::xml::{SOAP_ENCODING_NAMESPACE, XML_NAMESPACE, XSD_NAMESPACE};

use super::contract::{Contract, Source};
use super::document::document;
use super::standard_schemas::standard_schemas;
use super::xsd_model::Schema;
use crate::error::Result;

/// The XSD types that SOAP encoding repeats under its own namespace.
const ENCODED_TYPES: &str = "string normalizedString token language Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS \
    ENTITY ENTITIES anyURI QName boolean float double decimal integer nonPositiveInteger negativeInteger \
    nonNegativeInteger positiveInteger long int short byte unsignedLong unsignedInt unsignedShort unsignedByte \
    duration dateTime time date gYearMonth gYear gMonthDay gDay gMonth hexBinary base64Binary";

pub(crate) fn well_known_schemas() -> Result<Vec<Schema>> {
    let xml = r#"
        <attribute name="lang" type="string"/><attribute name="space" type="string"/>
        <attribute name="base" type="anyURI"/><attribute name="id" type="ID"/>
        <attributeGroup name="specialAttrs">
          <attribute ref="xml:base"/><attribute ref="xml:lang"/><attribute ref="xml:space"/><attribute ref="xml:id"/>
        </attributeGroup>"#;
    // A .NET DataSet has its own schema inside it.
    let xsd = r#"<element name="schema"/>"#;
    let mut encoding = r#"
        <simpleType name="base64"><restriction base="base64Binary"/></simpleType>
        <attribute name="arrayType" type="string"/><attribute name="offset" type="string"/>
        <attribute name="position" type="string"/><attribute name="root" type="boolean"/>
        <attributeGroup name="arrayAttributes"/>
        <attributeGroup name="commonAttributes">
          <attribute name="id" type="ID"/><attribute name="href" type="anyURI"/>
        </attributeGroup>
        <complexType name="Array"><sequence><any minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>
        <complexType name="Struct"><sequence><any minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>
        <element name="Array" type="own:Array"/><element name="Struct" type="own:Struct"/>"#
        .to_owned();
    for name in ENCODED_TYPES.split_whitespace() {
        let _ = write!(encoding, r#"<simpleType name="{name}"><restriction base="{name}"/></simpleType>"#);
        let _ = write!(encoding, r#"<element name="{name}" type="{name}"/>"#);
    }

    parsed(
        [(XML_NAMESPACE, xml.to_owned()), (XSD_NAMESPACE, xsd.to_owned()), (SOAP_ENCODING_NAMESPACE, encoding)],
        "unqualified",
    )
}

/// Those that stand in where a contract lacks its own.
pub(crate) fn fallback_schemas() -> Result<Vec<Schema>> {
    parsed(standard_schemas(), "qualified")
}

fn parsed(schemas: impl IntoIterator<Item = (&'static str, String)>, form: &str) -> Result<Vec<Schema>> {
    let mut contract = Contract::default();
    for (namespace, content) in schemas {
        let own = format!(r#"xmlns:own="{namespace}" targetNamespace="{namespace}" elementFormDefault="{form}""#);
        let text = format!(r#"<schema xmlns="{XSD_NAMESPACE}" {own}>{content}</schema>"#);
        document(
            &Source { name: namespace, text: &text, inclusion: &Default::default(), is_entry: false },
            16,
            &mut contract,
        )?;
    }
    Ok(contract.schemas)
}
