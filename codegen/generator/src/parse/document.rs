//! Telling what a document is, and parsing it as that.

use wsdl_messages::xml::{Reader, XSD_NAMESPACE};

use super::contract::{Contract, Import, Source};
use super::doctype::without_doctype;
use super::namespaces::WSDL_NAMESPACE;
use super::tree::{self, Node};
use super::{schema, wsdl};
use crate::error::{Error, ErrorKind, Result};

/// Adds a document's definitions to `contract`, and gives the documents that it refers to.
pub(crate) fn document(source: &Source<'_>, max_depth: usize, contract: &mut Contract) -> Result<Vec<Import>> {
    let not_a_contract = |what: &str| Error::new(ErrorKind::NotAContract, format!("{}: {what}", source.name));
    if is_web_page(source.text) {
        return Err(not_a_contract("this is a web page, such as a sign-in or help page, and not a contract"));
    }
    let text = without_doctype(source.name, source.text)?;
    let tree = tree::build(&Source { text: &text, ..*source }, max_depth)?;
    let name = source.name.into();
    let root = Node::root(&tree, &name);
    let mut imports = Vec::new();
    match (root.namespace(), root.name()) {
        (WSDL_NAMESPACE, "definitions") => wsdl::parse(root, contract, &mut imports)?,
        (XSD_NAMESPACE, "schema") if source.is_entry => {
            contract.is_schema_only = true;
            schema::parse(root, source.inclusion, contract, &mut imports)?;
        }
        (XSD_NAMESPACE, "schema") => schema::parse(root, source.inclusion, contract, &mut imports)?,
        ("http://www.w3.org/ns/wsdl", _) => return Err(root.place().unsupported("WSDL 2.0")),
        (namespace, name) => {
            return Err(not_a_contract(&format!(
                "the root element is {{{namespace}}}{name}, not WSDL 1.1 or XML Schema"
            )));
        }
    }
    Ok(imports)
}

/// `None` unless the text is a schema or a WSDL document.
pub(crate) fn target_namespace(text: &str) -> Option<String> {
    let text = without_doctype("", text).ok()?;
    let mut reader = Reader::new(&text, Default::default()).lax();
    reader.root().ok()?;
    let is_known =
        matches!((reader.namespace(), reader.local()), (WSDL_NAMESPACE, "definitions") | (XSD_NAMESPACE, "schema"));
    if !is_known {
        return None;
    }
    Some(reader.attribute("", "targetNamespace").unwrap_or_default().trim().to_owned())
}

fn is_web_page(text: &str) -> bool {
    let start = text.trim_start().chars().take(14).collect::<String>().to_ascii_lowercase();
    start.starts_with("<!doctype html") || start.starts_with("<html")
}
