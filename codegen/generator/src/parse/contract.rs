//! What parsing takes and gives.

use std::collections::BTreeMap;

use super::wsdl_model::{Binding, Message, Policy, PortType, Service};
use super::xsd_model::{Owner, Schema};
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
    pub(crate) inclusion: Inclusion,
    pub(crate) place: Place,
}

/// What `xs:include` and `xs:redefine` do to a schema, which makes it a different one for each.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Inclusion {
    /// The namespace that it takes if it has none.
    pub(crate) namespace: Option<String>,
    /// Its definitions that others replace, once for each that does.
    pub(crate) redefined: Vec<(Owner, String)>,
}

pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) inclusion: &'a Inclusion,
    pub(crate) is_entry: bool,
}
