//! Stage 2: XML to a faithful model of WSDL and XSD. No other stage sees XML.

mod contract;
mod document;
mod namespaces;
mod policy;
mod schema;
mod tree;
mod well_known;
mod wsdl;
pub(crate) mod wsdl_model;
pub(crate) mod xsd_model;

pub(crate) use self::contract::{Contract, Import, Inclusion, Source};
pub(crate) use self::document::document;
pub(crate) use self::well_known::well_known_schemas;
