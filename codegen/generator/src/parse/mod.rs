//! Stage 2: XML to a faithful model of WSDL and XSD. No other stage sees XML.

mod policy;
mod schema;
mod tree;
mod well_known;
mod wsdl;
pub(crate) mod wsdl_model;
pub(crate) mod xsd_model;

use std::collections::BTreeMap;

use wsdl_runtime::xml::XSD_NAMESPACE;

use self::tree::Node;
pub(crate) use self::well_known::{SOAP_ENCODING_NAMESPACE, well_known_schemas};
use self::wsdl_model::{Binding, Message, Policy, PortType, Service};
use self::xsd_model::Schema;
use crate::error::{Error, ErrorKind, Place, Result};

/// All the definitions in a contract's documents. References are names, not yet looked up.
#[derive(Default)]
pub(crate) struct Contract {
    pub(crate) schemas: Vec<Schema>,
    pub(crate) messages: Vec<Message>,
    pub(crate) port_types: Vec<PortType>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) services: Vec<Service>,
    /// By `wsu:Id` or `Name`.
    pub(crate) policies: BTreeMap<String, Policy>,
}

/// A reference to another document.
pub(crate) struct Import {
    pub(crate) location: String,
    /// For `xs:import`: the namespace that the document is wanted for.
    pub(crate) namespace: Option<String>,
    /// For `xs:include`: the namespace that the document takes if it has none.
    pub(crate) into_namespace: Option<String>,
    pub(crate) place: Place,
}

pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    /// See [`Import::into_namespace`].
    pub(crate) adopted: Option<&'a str>,
    pub(crate) is_entry: bool,
}

/// Adds a document's definitions to `contract`, and gives the documents that it refers to.
pub(crate) fn document(source: &Source<'_>, max_depth: usize, contract: &mut Contract) -> Result<Vec<Import>> {
    let not_a_contract = |what: &str| Error::new(ErrorKind::NotAContract, format!("{}: {what}", source.name));
    if is_web_page(source.text) {
        return Err(not_a_contract("this is a web page, such as a sign-in or help page, and not a contract"));
    }
    let tree = tree::build(source, max_depth)?;
    let name = source.name.into();
    let root = Node::root(&tree, &name);
    let mut imports = Vec::new();
    match (root.namespace(), root.name()) {
        (wsdl::NAMESPACE, "definitions") => wsdl::parse(root, contract, &mut imports)?,
        (XSD_NAMESPACE, "schema") if source.is_entry => {
            return Err(not_a_contract("this is an XML Schema; give the WSDL document that uses it"));
        }
        (XSD_NAMESPACE, "schema") => contract.schemas.push(schema::parse(root, source.adopted, &mut imports)?),
        ("http://www.w3.org/ns/wsdl", _) => return Err(root.place().unsupported("WSDL 2.0")),
        (namespace, name) => {
            return Err(not_a_contract(&format!(
                "the root element is {{{namespace}}}{name}, not WSDL 1.1 or XML Schema"
            )));
        }
    }
    Ok(imports)
}

fn is_web_page(text: &str) -> bool {
    let start = text.trim_start().chars().take(14).collect::<String>().to_ascii_lowercase();
    start.starts_with("<!doctype html") || start.starts_with("<html")
}
