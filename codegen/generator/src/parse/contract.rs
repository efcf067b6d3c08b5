//! What parsing takes and gives.

use std::collections::BTreeMap;

use wsdl_messages::QName;

use super::wsdl_model::{Binding, Message, Policy, PortType, Service};
use super::xsd_model::{DefinitionKind, Schema};
use crate::error::{Error, Place, Result};

/// All the definitions in a contract's documents. References are names, not yet looked up.
#[derive(Default)]
pub(crate) struct Contract {
    /// The entry is an XML Schema, and no WSDL document.
    pub(crate) is_schema_only: bool,
    pub(crate) schemas: Vec<Schema>,
    pub(crate) messages: Vec<Message>,
    pub(crate) port_types: Vec<PortType>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) services: Vec<Service>,
    /// By `wsu:Id` or `Name`.
    pub(crate) policies: BTreeMap<String, Policy>,
    /// Where each global definition stands, those that cannot be parsed too.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) missing_imports: Vec<MissingImport>,
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Definition {
    /// As messages call it: `type`, `port type`.
    pub(crate) kind: &'static str,
    pub(crate) name: QName,
    pub(crate) place: Place,
    /// Why it cannot be parsed, which matters only if it is used.
    pub(crate) error: Option<Error>,
}

impl Definition {
    pub(crate) fn is_type_or_element(&self) -> bool {
        matches!(self.kind, "type" | "element")
    }
}

/// An import that cannot be read, which matters only if a name is then missing.
pub(crate) struct MissingImport {
    pub(crate) import: Import,
    pub(crate) cause: Error,
}

impl Contract {
    /// Notes a definition, and gives it if it is valid.
    pub(super) fn define<T>(&mut self, kind: &'static str, name: &QName, place: Place, parsed: Result<T>) -> Option<T> {
        self.definitions.push(Definition { kind, name: name.clone(), place, error: parsed.as_ref().err().cloned() });
        parsed.ok()
    }

    pub(crate) fn has_schema_for(&self, import: &Import) -> bool {
        self.schemas.iter().any(|schema| Some(&schema.namespace) == import.namespace.as_ref())
    }
}

/// A reference to another document.
pub(crate) struct Import {
    /// Empty if the contract gives none.
    pub(crate) location: String,
    /// For `xs:import`: the namespace that the document is wanted for.
    pub(crate) namespace: Option<String>,
    pub(crate) inclusion: Inclusion,
    pub(crate) place: Place,
}

impl Import {
    /// `None` for a `wsdl:import`, whose document may define names in any.
    pub(crate) fn wanted_namespace(&self) -> Option<&String> {
        self.namespace.as_ref().or(self.inclusion.namespace.as_ref())
    }
}

/// What `xs:include` and `xs:redefine` do to a schema, which makes it a different one for each.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Inclusion {
    /// The namespace that it takes if it has none.
    pub(crate) namespace: Option<String>,
    /// Its definitions that others replace, once for each that does.
    pub(crate) redefined: Vec<(DefinitionKind, String)>,
}

pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) inclusion: &'a Inclusion,
    pub(crate) is_entry: bool,
}
