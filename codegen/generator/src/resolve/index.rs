//! A contract's definitions by name.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use wsdl_messages::QName;
use wsdl_messages::xml::{SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

use crate::error::{Error, Result};
use crate::parse::wsdl_model::{Binding, Message, PortType};
use crate::parse::xsd_model::{
    Attribute, AttributeUse, DefinitionKind, Element, Particle, Reference, Schema, TypeDefinition,
};
use crate::parse::{Contract, Definition, MissingImport};

pub(super) struct Table<'c, T> {
    /// What the definitions are called in messages.
    kind: &'static str,
    by_name: HashMap<&'c QName, &'c T>,
    /// Names that have two different definitions.
    ambiguous: BTreeSet<&'c QName>,
    sources: Sources<'c>,
}

/// What explains why a name has no one definition.
#[derive(Clone, Copy)]
struct Sources<'c> {
    contract: &'c Contract,
    /// Whether generating goes on without what a missing import would define.
    allows_missing_imports: bool,
}

impl<'c> Sources<'c> {
    fn definitions(self, kind: &str, name: &QName) -> impl Iterator<Item = &'c Definition> {
        self.contract.definitions.iter().filter(move |it| it.kind == kind && it.name == *name)
    }

    /// All the imports that cannot be read, and the settings to paste for them.
    fn describe_missing_imports(self) -> Option<String> {
        let missing = Some(&self.contract.missing_imports).filter(|all| !all.is_empty())?;
        let causes: String =
            missing.iter().map(|it| format!("\n  {}", it.cause.to_string().replace("\n ", ","))).collect();
        let line = |missing: &MissingImport| {
            let location = missing.import.location.as_str();
            let name = location.rsplit(['/', '\\', '=']).next().unwrap_or_default();
            format!("\n{} = {}", toml::Value::from(location), toml::Value::from(name))
        };
        let lines: BTreeSet<String> = missing.iter().map(line).collect();
        Some(format!(
            "these imports cannot be read:{causes}\nName a folder that has them with --search, or map each to a file in the settings:\n[imports]{}",
            String::from_iter(lines)
        ))
    }
}

impl<'c, T: PartialEq> Table<'c, T> {
    /// `fallbacks` count only for names that `own` lacks.
    fn new(
        kind: &'static str,
        sources: Sources<'c>,
        own: impl Iterator<Item = (&'c QName, &'c T)>,
        fallbacks: impl IntoIterator<Item = (&'c QName, &'c T)>,
    ) -> Self {
        let mut table = Self { kind, by_name: HashMap::new(), ambiguous: BTreeSet::new(), sources };
        for (name, definition) in own {
            match table.by_name.entry(name) {
                Entry::Vacant(vacant) => drop(vacant.insert(definition)),
                Entry::Occupied(first) if *first.get() == definition => {}
                Entry::Occupied(_) => drop(table.ambiguous.insert(name)),
            }
        }
        for (name, definition) in fallbacks {
            table.by_name.entry(name).or_insert(definition);
        }
        table
    }

    pub(super) fn get(&self, name: &QName) -> Option<&'c T> {
        self.by_name.get(name).copied()
    }

    pub(super) fn find(&self, reference: &Reference) -> Result<&'c T> {
        match self.get(&reference.name) {
            Some(definition) if !self.ambiguous.contains(&reference.name) => Ok(definition),
            _ => Err(self.explain(reference)),
        }
    }

    fn explain(&self, Reference { name, place }: &Reference) -> Error {
        let kind = self.kind;
        let sources = self.sources;
        if self.ambiguous.contains(name) {
            let places: Vec<_> = sources.definitions(kind, name).take(10).map(|it| it.place.to_string()).collect();
            let advice = "map one document to the other under [imports] in the settings, or remove one";
            return place.invalid(format!(
                "the {kind} {name} has two different definitions, at {}; {advice}",
                places.join(" and ")
            ));
        }
        if let Some(error) = sources.definitions(kind, name).find_map(|it| it.error.clone()) {
            return error;
        }
        let elsewhere = self.by_name.keys().filter(|other| other.local == name.local).min();
        let undefined = format!(
            "the {kind} {name} is not defined{}",
            elsewhere.map(|other| format!("; there is {other}")).unwrap_or_default()
        );
        // An import that names no namespace often brings one all the same.
        let could_have_it = |missing: &&MissingImport| {
            let wanted = missing.import.wanted_namespace();
            name.namespace != XSD_NAMESPACE && wanted.is_none_or(|it| it.is_empty() || *it == name.namespace)
        };
        match sources.contract.missing_imports.iter().find(could_have_it) {
            Some(missing) if !sources.allows_missing_imports => Error::new(
                missing.cause.kind(),
                format!("{place}: {undefined}, and {}", sources.describe_missing_imports().unwrap_or_default()),
            )
            .fatal(),
            _ => place.invalid(undefined),
        }
    }
}

pub(super) struct Index<'c> {
    sources: Sources<'c>,
    pub(super) types: Table<'c, TypeDefinition>,
    pub(super) elements: Table<'c, Element>,
    pub(super) attributes: Table<'c, Attribute>,
    pub(super) groups: Table<'c, Particle>,
    pub(super) attribute_groups: Table<'c, Vec<AttributeUse>>,
    pub(super) messages: Table<'c, Message>,
    pub(super) port_types: Table<'c, PortType>,
    pub(super) bindings: Table<'c, Binding>,
    pub(super) subtypes: Hierarchy<'c>,
    pub(super) substitutes: Hierarchy<'c>,
}

/// For each name, the names that directly derive from it or substitute for it.
#[derive(Default)]
pub(super) struct Hierarchy<'c>(HashMap<&'c QName, Vec<&'c QName>>);

impl<'c> Hierarchy<'c> {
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
fn after_redefinition<'c, T: 'c>(
    schemas: impl Iterator<Item = &'c Schema>,
    redefined: &BTreeSet<&(DefinitionKind, QName)>,
    owner: DefinitionKind,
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
    /// Whether the contract has a definition of that name, valid or not.
    pub(super) fn is_mentioned(&self, owner: DefinitionKind, name: &QName) -> bool {
        self.sources.definitions(owner.kind(), name).next().is_some()
    }

    pub(super) fn describe_missing_imports(&self) -> Option<String> {
        self.sources.describe_missing_imports()
    }

    pub(super) fn new(
        contract: &'c Contract,
        well_known: &'c [Schema],
        fallbacks: &'c [Schema],
        allows_missing_imports: bool,
    ) -> Self {
        let is_own = |schema: &&Schema| well_known.iter().all(|known| known.namespace != schema.namespace);
        let schemas = || well_known.iter().chain(contract.schemas.iter().filter(is_own));
        let redefined: BTreeSet<&(DefinitionKind, QName)> = schemas().flat_map(|it| &it.redefinitions).collect();
        let sources = Sources { contract, allows_missing_imports };
        macro_rules! of_schemas {
            ($owner:expr, $field:ident) => {{
                let fallbacks = fallbacks.iter().flat_map(|it| &it.$field).map(|it| (&it.0, &it.1));
                Table::new(
                    $owner.kind(),
                    sources,
                    after_redefinition(schemas(), &redefined, $owner, |it| &it.$field),
                    fallbacks,
                )
            }};
        }
        let elements = |schema: &'c Schema| schema.elements.iter().map(|it| (&it.name, it));
        let attributes = |schema: &'c Schema| schema.attributes.iter().map(|it| (&it.name, it));
        let mut index = Self {
            sources,
            types: of_schemas!(DefinitionKind::Type, types),
            groups: of_schemas!(DefinitionKind::Group, groups),
            attribute_groups: of_schemas!(DefinitionKind::AttributeGroup, attribute_groups),
            elements: Table::new("element", sources, schemas().flat_map(elements), fallbacks.iter().flat_map(elements)),
            attributes: Table::new(
                "attribute",
                sources,
                schemas().flat_map(attributes),
                fallbacks.iter().flat_map(attributes),
            ),
            messages: Table::new("message", sources, contract.messages.iter().map(|it| (&it.name, it)), []),
            port_types: Table::new("port type", sources, contract.port_types.iter().map(|it| (&it.name, it)), []),
            bindings: Table::new("binding", sources, contract.bindings.iter().map(|it| (&it.name, it)), []),
            subtypes: Hierarchy::default(),
            substitutes: Hierarchy::default(),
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
