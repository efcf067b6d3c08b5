//! Stage 3: from the contract's model to Rust items.
//!
//! Work starts at the operations, in sorted order, so only what they reach becomes an item.

mod bindings;
mod bodies;
mod builtins;
mod complex;
mod elements;
mod facets;
mod index;
mod layout;
mod loosen;
mod messages;
pub(crate) mod model;
mod naming;
mod particles;
mod patterns;
mod policy;
mod salvage;
mod simple;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use wsdl_messages::QName;

pub(crate) use self::builtins::{Builtin, Class};
use self::index::Index;
use self::model::{Doc, Facets, Home, Item, ItemId, ItemKind, Model, Role, Ty};
pub(crate) use self::patterns::has_spellings;
use crate::error::{Error, ErrorKind, Place, Result, printable};
use crate::parse::xsd_model::{ComplexType, Origin, Owner, Preset, Reference};
use crate::parse::{Contract, Definition, fallback_schemas, well_known_schemas};
use crate::settings::{Settings, fits};

/// If it `is_forgiving`, an import that cannot be read only leaves things out.
pub(crate) fn resolve(contract: &Contract, settings: &Settings, is_forgiving: bool) -> Result<Model> {
    let (well_known, fallbacks) = (well_known_schemas()?, fallback_schemas()?);
    let index = Index::new(contract, &well_known, &fallbacks, is_forgiving);
    let mut resolver = Resolver {
        contract,
        index: &index,
        settings,
        model: Model::default(),
        known: HashMap::new(),
        simple_types: HashMap::new(),
        known_facets: HashMap::new(),
        emptiable_choices: BTreeSet::new(),
        uncounted_choices: BTreeSet::new(),
        pending: VecDeque::new(),
        used_retypings: Default::default(),
        used_docs: BTreeSet::new(),
        warnings: RefCell::new(contract.warnings.iter().map(|it| printable(it)).collect()),
        first_flaw: None,
        honours_ranks: false,
        depth: 0,
        members: 0,
    };
    resolver.add_interfaces()?;
    resolver.add_wanted_types()?;
    // A location is only a hint, so one that is not asked for is no loss if its namespace has a schema.
    if contract.absent.iter().any(|it| !(settings.offline && contract.has_schema_for(&it.import))) {
        index.absent_imports().into_iter().for_each(|absent| resolver.warn(absent));
    }
    resolver.loosen();
    resolver.compile_patterns();
    resolver.warn_of_unused_docs();
    let mut model = Model { warnings: resolver.warnings.take(), ..resolver.model };
    layout::settle(&mut model.items);
    naming::assign(&mut model, settings)?;
    model.warnings.sort();
    model.warnings.dedup();
    Ok(model)
}

/// What makes two uses the same item.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Definition(Origin),
    Subtypes(QName),
    Substitutes(QName),
    /// The wrapper of an rpc message, or a body of several parts, by a description of it.
    Message(String),
}

struct Resolver<'c> {
    contract: &'c Contract,
    index: &'c Index<'c>,
    settings: &'c Settings,
    model: Model,
    known: HashMap<Key, ItemId>,
    simple_types: HashMap<&'c Origin, Ty>,
    known_facets: HashMap<&'c Origin, Rc<Facets>>,
    emptiable_choices: BTreeSet<ItemId>,
    uncounted_choices: BTreeSet<ItemId>,
    pending: VecDeque<(ItemId, &'c ComplexType)>,
    /// The keys of the settings' doc text that matched something.
    used_docs: BTreeSet<String>,
    used_retypings: RefCell<BTreeSet<String>>,
    warnings: RefCell<Vec<String>>,
    /// The kind of the first error that something was left out for.
    first_flaw: Option<ErrorKind>,
    /// Whether `int[][]` is a list of lists. In a literal message it is one list.
    honours_ranks: bool,
    depth: usize,
    members: usize,
}

impl Resolver<'_> {
    fn add_item(&mut self, key: Option<Key>, item: Item) -> ItemId {
        self.known.extend(key.map(|key| (key, self.model.items.len())));
        self.model.items.push(item);
        self.model.items.len() - 1
    }

    /// The types that only the settings ask for.
    fn add_wanted_types(&mut self) -> Result<()> {
        self.model.first_late_item.get_or_insert(self.model.items.len());
        let (contract, index) = (self.contract, self.index);
        for pattern in &self.settings.types {
            let is_wanted = |name: &QName| fits(pattern, &name.local) || fits(pattern, &name.to_string());
            let wanted =
                contract.definitions.iter().filter(|it| matches!(it.kind, "type" | "element") && is_wanted(&it.name));
            if wanted.clone().next().is_none() {
                return Err(Error::settings(format!("no type or element matches {pattern:?} in the settings' types")));
            }
            for Definition { kind, name, place, .. } in wanted {
                let reference = Reference { name: name.clone(), place: place.clone() };
                self.salvaging(format!("the {kind} {name}"), |this| match *kind {
                    "type" => this.ty_of(this.find_named_type(&reference)?),
                    _ => this.whole_type(this.type_of(index.elements.find(&reference)?)?),
                })?;
            }
        }
        Ok(())
    }

    /// Adds the item for a type or a model group. `suffix` names an anonymous group.
    fn add_definition(&mut self, origin: &Origin, suffix: &str, doc: &str, kind: ItemKind) -> ItemId {
        let role = match (origin.ordinal, origin.owner) {
            (0, Owner::Type) => Role::Type,
            (0, Owner::Group) => Role::Group,
            (0, Owner::Element | Owner::Attribute) => Role::Element,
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
        path.extend((role == Role::LocalGroup).then_some(suffix));
        let from_settings = self.settings_doc(&self.settings.docs.types, "types", &origin.path.join("."));
        let item = Item {
            doc: Doc {
                from_contract: doc.to_owned(),
                from_settings: from_settings.filter(|_| role != Role::LocalGroup),
            },
            tie_break: format!("{:?} {:?} {:08}", origin.owner, origin.path, origin.ordinal),
            ..Item::new(Home::Namespace(origin.namespace.clone()), role, xml_name, path.join(" "), kind)
        };
        self.add_item(Some(Key::Definition(origin.clone())), item)
    }

    /// Runs a step that may lead to itself again, as definitions that refer to each other do.
    fn nested<T>(&mut self, place: &Place, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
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

    /// Groups and inheritance can multiply, so that a small contract spells out to a huge one.
    fn count_members(&mut self, count: usize, place: &Place) -> Result<()> {
        self.members += count;
        let limit = self.settings.limits.members;
        if self.members <= limit {
            return Ok(());
        }
        let message =
            format!("{place}: the contract spells out to more members than the limit of {limit} (limits.members)");
        Err(Error::new(ErrorKind::Limit, message))
    }

    fn warn(&self, warning: impl AsRef<str>) {
        self.warnings.borrow_mut().push(printable(warning.as_ref()));
    }

    fn settings_doc(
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
    fn member_doc(&mut self, origin: &Origin, member: &str) -> Option<String> {
        let (settings, owner) = (self.settings, origin.path.join("."));
        self.settings_doc(settings.docs.fields.get(&owner)?, &format!("fields.{owner}"), member)
    }

    fn warn_of_unused_docs(&mut self) {
        let docs = &self.settings.docs;
        if !self.settings.selects_all() {
            return;
        }
        let port_types = docs.port_types.keys().map(|key| format!("port_types.{key}"));
        let operations = docs.operations.keys().map(|key| format!("operations.{key}"));
        let types = docs.types.keys().map(|key| format!("types.{key}"));
        let fields =
            docs.fields.iter().flat_map(|(owner, all)| all.keys().map(move |key| format!("fields.{owner}.{key}")));
        for key in port_types.chain(operations).chain(types).chain(fields) {
            if !self.used_docs.contains(&key) {
                self.warn(format!("the settings' docs.{key} matches nothing that is generated"));
            }
        }
    }
}

/// What a member counts for against the limit. Its text is copied wherever it is spelled out.
fn weight(doc: &str, preset: Option<&Preset>) -> usize {
    1 + (doc.len() + preset.map_or(0, |preset| preset.text.len())) / 256
}

impl Item {
    fn new(home: Home, role: Role, xml_name: QName, hint: String, kind: ItemKind) -> Self {
        let tie_break = xml_name.to_string();
        Self { home, role, xml_name, hint, tie_break, ident: String::new(), doc: Doc::default(), kind }
    }
}

impl From<&String> for Doc {
    fn from(text: &String) -> Self {
        Self { from_contract: text.clone(), from_settings: None }
    }
}
