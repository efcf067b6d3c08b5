//! The state that all of this stage shares, and its limits on depth and size.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use wsdl_messages::QName;

use super::index::Index;
use crate::error::{Error, ErrorKind, Place, Result, printable};
use crate::model::{Doc, Facets, Item, ItemId, ItemKind, Model, ModuleId, Role, Ty};
use crate::parse::Contract;
use crate::parse::xsd_model::{ComplexType, DefinitionKind, Origin, ValueConstraint};
use crate::settings::Settings;

/// What makes two uses the same item.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ItemKey {
    Definition(Origin),
    Subtypes(QName),
    Substitutes(QName),
    /// The wrapper of an rpc message, or a body of several parts, by a description of it.
    Message(String),
}

pub(super) struct Resolver<'c> {
    pub(super) contract: &'c Contract,
    pub(super) index: &'c Index<'c>,
    pub(super) settings: &'c Settings,
    pub(super) model: Model,
    pub(super) items_by_key: HashMap<ItemKey, ItemId>,
    pub(super) simple_types: HashMap<&'c Origin, Ty>,
    pub(super) known_facets: HashMap<&'c Origin, Rc<Facets>>,
    pub(super) emptiable_choices: BTreeSet<ItemId>,
    pub(super) uncounted_choices: BTreeSet<ItemId>,
    pub(super) pending: VecDeque<(ItemId, &'c ComplexType)>,
    /// The keys of the settings' doc text that matched something.
    pub(super) used_docs: BTreeSet<String>,
    pub(super) used_retypings: RefCell<BTreeSet<String>>,
    pub(super) warnings: RefCell<Vec<String>>,
    /// The kind of the first error that something was left out for.
    pub(super) first_error_kind: Option<ErrorKind>,
    /// Whether `int[][]` is a list of lists. In a literal message it is one list.
    pub(super) honours_ranks: bool,
    pub(super) depth: usize,
    pub(super) members: usize,
}

impl<'c> Resolver<'c> {
    pub(super) fn new(contract: &'c Contract, index: &'c Index<'c>, settings: &'c Settings) -> Self {
        Self {
            contract,
            index,
            settings,
            model: Model::default(),
            items_by_key: HashMap::new(),
            simple_types: HashMap::new(),
            known_facets: HashMap::new(),
            emptiable_choices: BTreeSet::new(),
            uncounted_choices: BTreeSet::new(),
            pending: VecDeque::new(),
            used_retypings: Default::default(),
            used_docs: BTreeSet::new(),
            warnings: RefCell::new(contract.warnings.iter().map(|it| printable(it)).collect()),
            first_error_kind: None,
            honours_ranks: false,
            depth: 0,
            members: 0,
        }
    }

    pub(super) fn add_item(&mut self, key: Option<ItemKey>, item: Item) -> ItemId {
        self.items_by_key.extend(key.map(|key| (key, self.model.items.len())));
        self.model.items.push(item);
        self.model.items.len() - 1
    }

    /// Adds the item for a type or a model group. `suffix` names an anonymous group.
    pub(super) fn add_definition(&mut self, origin: &Origin, suffix: &str, doc: &str, kind: ItemKind) -> ItemId {
        let role = match (origin.ordinal, origin.owner) {
            (0, DefinitionKind::Type) => Role::Type,
            (0, DefinitionKind::Group) => Role::Group,
            (0, DefinitionKind::Element | DefinitionKind::Attribute) => Role::Element,
            _ if suffix.is_empty() => Role::LocalType,
            _ => Role::LocalGroup,
        };
        let mut path: Vec<&str> = origin.path.iter().map(String::as_str).collect();
        let xml_name = QName::new(&origin.namespace, path.last().copied().unwrap_or_default());
        // The wrapper is collapsed, so its name would only puzzle.
        if path.len() > 1 && path[0].starts_with("ArrayOf") {
            path.remove(0);
        }
        if path.len() > 3 {
            path.drain(1..path.len() - 2);
        }
        if role == Role::LocalGroup {
            path.push(suffix);
        }
        let from_settings = self.settings_doc(&self.settings.docs.types, "types", &origin.path.join("."));
        let item = Item {
            doc: Doc {
                from_contract: doc.to_owned(),
                from_settings: if role == Role::LocalGroup { None } else { from_settings },
            },
            tie_break: format!("{:?} {:?} {:08}", origin.owner, origin.path, origin.ordinal),
            ..Item::new(ModuleId::Namespace(origin.namespace.clone()), role, xml_name, path.join(" "), kind)
        };
        self.add_item(Some(ItemKey::Definition(origin.clone())), item)
    }

    /// Runs a step that may lead to itself again, as definitions that refer to each other do.
    pub(super) fn nested<T>(&mut self, place: &Place, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        // Each level takes several stack frames, so the ceiling is lower than that for elements.
        let limit = self.settings.limits.depth.min(128);
        if self.depth >= limit {
            let message = format!("{place}: a definition is circular, or nests deeper than the limit of {limit}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.count_members(1, place)?;
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    /// Groups and inheritance can multiply, so that a small contract expands to a huge one.
    pub(super) fn count_members(&mut self, count: usize, place: &Place) -> Result<()> {
        self.members += count;
        let limit = self.settings.limits.members;
        if self.members <= limit {
            return Ok(());
        }
        let message =
            format!("{place}: the contract expands to more members than the limit of {limit} (limits.members)");
        Err(Error::new(ErrorKind::Limit, message))
    }

    pub(super) fn warn(&self, warning: impl AsRef<str>) {
        self.warnings.borrow_mut().push(printable(warning.as_ref()));
    }

    pub(super) fn settings_doc(
        &mut self,
        docs: &std::collections::BTreeMap<String, String>,
        table: &str,
        key: &str,
    ) -> Option<String> {
        let doc = docs.get(key)?;
        self.used_docs.insert(format!("{table}.{key}"));
        Some(doc.clone())
    }

    /// The settings' doc text for a member or a value of the type from `origin`.
    pub(super) fn member_doc(&mut self, origin: &Origin, member: &str) -> Option<String> {
        let settings = self.settings;
        let owner = origin.path.join(".");
        self.settings_doc(settings.docs.fields.get(&owner)?, &format!("fields.{owner}"), member)
    }

    pub(super) fn note_unmatched_docs(&mut self) {
        let docs = &self.settings.docs;
        let port_types = docs.port_types.keys().map(|key| format!("port_types.{key}"));
        let operations = docs.operations.keys().map(|key| format!("operations.{key}"));
        let types = docs.types.keys().map(|key| format!("types.{key}"));
        let fields =
            docs.fields.iter().flat_map(|(owner, all)| all.keys().map(move |key| format!("fields.{owner}.{key}")));
        for key in port_types.chain(operations).chain(types).chain(fields) {
            if !self.used_docs.contains(&key) {
                self.model
                    .unmatched_settings
                    .push(format!("the settings' docs.{key} matches nothing that is generated"));
            }
        }
    }
}

/// What a member counts for against the limit. Its text is copied wherever it is used.
pub(super) fn member_cost(doc: &str, value_constraint: Option<&ValueConstraint>) -> usize {
    1 + (doc.len() + value_constraint.map_or(0, |value_constraint| value_constraint.text.len())) / 256
}
