//! A contract's definitions by name.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use wsdl_messages::QName;
use wsdl_messages::xml::SOAP_ENCODING_NAMESPACE;

use crate::error::Result;
use crate::parse::Contract;
use crate::parse::wsdl_model::{Binding, Message, PortType};
use crate::parse::xsd_model::{Attribute, AttributeUse, Element, Owner, Particle, Reference, Schema, TypeDefinition};

pub(super) struct Table<'c, T> {
    /// What the definitions are called in messages.
    kind: &'static str,
    by_name: HashMap<&'c QName, &'c T>,
    /// Names that have two different definitions.
    ambiguous: BTreeSet<&'c QName>,
}

impl<'c, T> Table<'c, T> {
    fn new(kind: &'static str, all: impl Iterator<Item = (&'c QName, &'c T)>, is_same: fn(&T, &T) -> bool) -> Self {
        let mut table = Self { kind, by_name: HashMap::new(), ambiguous: BTreeSet::new() };
        for (name, definition) in all {
            match table.by_name.entry(name) {
                Entry::Vacant(vacant) => drop(vacant.insert(definition)),
                Entry::Occupied(first) if is_same(first.get(), definition) => {}
                Entry::Occupied(_) => drop(table.ambiguous.insert(name)),
            }
        }
        table
    }

    pub(super) fn get(&self, name: &QName) -> Option<&'c T> {
        self.by_name.get(name).copied()
    }

    pub(super) fn find(&self, Reference { name, place }: &Reference) -> Result<&'c T> {
        if self.ambiguous.contains(name) {
            return Err(place.invalid(format!("the {} {name} has two different definitions", self.kind)));
        }
        self.get(name).ok_or_else(|| {
            let elsewhere = self.by_name.keys().filter(|other| other.local == name.local).min();
            let hint = elsewhere.map(|other| format!("; there is {other}")).unwrap_or_default();
            place.invalid(format!("the {} {name} is not defined{hint}", self.kind))
        })
    }
}

pub(super) struct Index<'c> {
    pub(super) types: Table<'c, TypeDefinition>,
    pub(super) elements: Table<'c, Element>,
    pub(super) attributes: Table<'c, Attribute>,
    pub(super) groups: Table<'c, Particle>,
    pub(super) attribute_groups: Table<'c, Vec<AttributeUse>>,
    pub(super) messages: Table<'c, Message>,
    pub(super) port_types: Table<'c, PortType>,
    pub(super) bindings: Table<'c, Binding>,
    pub(super) subtypes: Family<'c>,
    pub(super) substitutes: Family<'c>,
}

/// For each name, the names that directly derive from it or substitute for it.
#[derive(Default)]
pub(super) struct Family<'c>(HashMap<&'c QName, Vec<&'c QName>>);

impl<'c> Family<'c> {
    pub(super) fn has_any(&self, name: &QName) -> bool {
        self.0.contains_key(name)
    }

    /// All generations below `name`, sorted.
    pub(super) fn descendants(&self, name: &QName) -> Vec<&'c QName> {
        let mut found = BTreeSet::new();
        let mut unvisited = self.0.get(name).cloned().unwrap_or_default();
        while let Some(next) = unvisited.pop() {
            if next != name && found.insert(next) {
                unvisited.extend(self.0.get(next).into_iter().flatten());
            }
        }
        found.into_iter().collect()
    }
}

/// A redefinition holds everywhere, even where the schema that it changes is also included as it is.
fn current<'c, T: 'c>(
    schemas: impl Iterator<Item = &'c Schema>,
    redefined: &BTreeSet<&(Owner, QName)>,
    owner: Owner,
    definitions: fn(&Schema) -> &Vec<(QName, T)>,
) -> impl Iterator<Item = (&'c QName, &'c T)> {
    let all = schemas.flat_map(move |schema| definitions(schema).iter().map(move |it| (schema, it)));
    all.filter(move |(schema, (name, _))| {
        let key = (owner, name.clone());
        !redefined.contains(&key) || schema.redefinitions.contains(&key)
    })
    .map(|(_, (name, definition))| (name, definition))
}

impl<'c> Index<'c> {
    pub(super) fn new(contract: &'c Contract, well_known: &'c [Schema]) -> Self {
        let is_own = |schema: &&Schema| well_known.iter().all(|known| known.namespace != schema.namespace);
        let schemas = || well_known.iter().chain(contract.schemas.iter().filter(is_own));
        let redefined: BTreeSet<&(Owner, QName)> = schemas().flat_map(|it| &it.redefinitions).collect();
        let mut index = Self {
            types: Table::new("type", current(schemas(), &redefined, Owner::Type, |it| &it.types), PartialEq::eq),
            elements: Table::new(
                "element",
                schemas().flat_map(|it| &it.elements).map(|it| (&it.name, it)),
                PartialEq::eq,
            ),
            attributes: Table::new(
                "attribute",
                schemas().flat_map(|it| &it.attributes).map(|it| (&it.name, it)),
                PartialEq::eq,
            ),
            groups: Table::new("group", current(schemas(), &redefined, Owner::Group, |it| &it.groups), PartialEq::eq),
            attribute_groups: Table::new(
                "attribute group",
                current(schemas(), &redefined, Owner::AttributeGroup, |it| &it.attribute_groups),
                PartialEq::eq,
            ),
            messages: Table::new("message", contract.messages.iter().map(|it| (&it.name, it)), PartialEq::eq),
            port_types: Table::new("port type", contract.port_types.iter().map(|it| (&it.name, it)), PartialEq::eq),
            bindings: Table::new("binding", contract.bindings.iter().map(|it| (&it.name, it)), PartialEq::eq),
            subtypes: Family::default(),
            substitutes: Family::default(),
        };
        for (name, definition) in &index.types.by_name {
            if let TypeDefinition::Complex(complex) = definition
                && let Some((_, base)) = &complex.base
                && base.name.namespace != SOAP_ENCODING_NAMESPACE
            {
                index.subtypes.0.entry(&base.name).or_default().push(name);
            }
        }
        for (name, element) in &index.elements.by_name {
            element.substitutes_for.iter().for_each(|head| index.substitutes.0.entry(head).or_default().push(name));
        }
        index
    }
}
