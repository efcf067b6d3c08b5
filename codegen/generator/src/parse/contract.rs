//! What parsing takes and gives.

use std::collections::BTreeMap;

use super::wsdl_model::{Binding, Message, Policy, PortType, Service};
use super::xsd_model::Schema;
use crate::error::Place;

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
