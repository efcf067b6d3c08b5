//! Stage 2: XML to a faithful model of WSDL and XSD. No other stage sees XML.

mod contract;
mod doctype;
mod document;
mod namespaces;
mod policy;
mod schema;
mod standard_schemas;
mod tree;
mod well_known;
mod wsdl;
pub(crate) mod wsdl_model;
pub(crate) mod xsd_model;

pub(crate) use self::contract::{Contract, Definition, Import, Inclusion, MissingImport, Source};
pub(crate) use self::doctype::without_doctype;
pub(crate) use self::document::{document, target_namespace};
pub(crate) use self::namespaces::WSDL_NAMESPACE;
pub(crate) use self::standard_schemas::is_standard;
pub(crate) use self::well_known::{fallback_schemas, well_known_schemas};
