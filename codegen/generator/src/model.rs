//! The Rust items to emit: `resolve` makes them, `naming` gives them their identifiers, and `emit` prints them.
//!
//! Nothing here refers back to the contract's documents.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use wsdl_messages::{Addressing, QName, SoapVersion};

pub(crate) use crate::parse::xsd_model::{Occurrence, Wildcard};
use crate::settings::CustomType;

pub(crate) type ItemId = usize;

#[derive(Default)]
pub(crate) struct Model {
    pub(crate) items: Vec<Item>,
    pub(crate) interfaces: Vec<Interface>,
    /// An identifier for each namespace that is mentioned: its module's name, if it has items.
    pub(crate) namespaces: BTreeMap<String, String>,
    pub(crate) warnings: Vec<String>,
    /// A warning for each key of the settings that matches nothing that is generated.
    pub(crate) unmatched_settings: Vec<String>,
    /// Items from here on are for encoded bindings beside literal ones, or for the settings' `types`.
    /// They take what names are left, so that the other items' are the same with or without them.
    pub(crate) first_low_priority_item: Option<ItemId>,
    /// The automaton of each pattern of a type with several lexical forms.
    pub(crate) pattern_automata: BTreeMap<String, String>,
    /// By an item's module and identifier.
    pub(crate) annotations: BTreeMap<(ModuleId, String), Annotations>,
    /// What [`Builtin::custom`] refers to.
    pub(crate) custom_types: Vec<CustomType>,
}

/// What the settings add to an item's definition, as they have it.
#[derive(Default)]
pub(crate) struct Annotations {
    pub(crate) derives: Vec<String>,
    pub(crate) attributes: Vec<String>,
    /// By the identifier of a field or a variant.
    pub(crate) member_attributes: BTreeMap<String, Vec<String>>,
}

/// The module that an item is in.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ModuleId {
    Namespace(String),
    Interface(usize),
}

#[derive(Clone, Default)]
pub(crate) struct Doc {
    /// Plain text, which is not to be trusted.
    pub(crate) from_contract: String,
    /// Markdown, which overrides it.
    pub(crate) from_settings: Option<String>,
}

/// What an item stands for. In a clash of names, the earlier role wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Type,
    Element,
    Message,
    Group,
    LocalType,
    LocalGroup,
    Subtypes,
    Substitutes,
    Headers,
    Fault,
    /// The attributes of a nil element.
    Nil,
}

pub(crate) struct Item {
    pub(crate) module_id: ModuleId,
    pub(crate) role: Role,
    pub(crate) xml_name: QName,
    /// What the identifier is made from.
    pub(crate) name_hint: String,
    /// Tells apart items whose hints are the same.
    pub(crate) tie_break: String,
    pub(crate) ident: String,
    pub(crate) doc: Doc,
    pub(crate) kind: ItemKind,
}

pub(crate) enum ItemKind {
    /// Known to be needed, and not yet filled in.
    Pending,
    Struct(Struct),
    Enumeration(Enumeration),
    Enum(Enum),
    Alias(ItemId),
}

#[derive(Default)]
pub(crate) struct Struct {
    pub(crate) fields: Vec<Field>,
    /// It has no element of its own.
    pub(crate) is_sequence: bool,
    pub(crate) is_any_order: bool,
    pub(crate) is_abstract: bool,
}

pub(crate) struct Enumeration {
    pub(crate) values: Vec<EnumerationValue>,
    pub(crate) trims: bool,
    /// The runtime's `Form`, where `trims` does not tell it.
    pub(crate) form: Option<&'static str>,
}

pub(crate) struct EnumerationValue {
    pub(crate) text: String,
    pub(crate) ident: String,
    pub(crate) doc: Doc,
}

/// An enum whose variants hold values.
pub(crate) struct Enum {
    pub(crate) kind: EnumKind,
    pub(crate) variants: Vec<Field>,
    pub(crate) default: usize,
    /// Its variants differ much in size.
    pub(crate) has_large_variant: bool,
    /// In edition 2, the members that the values of all its variants have.
    pub(crate) shared: Vec<SharedMember>,
}

/// A member that an enum has an accessor for.
#[derive(Clone)]
pub(crate) struct SharedMember {
    /// As the first variant has it.
    pub(crate) field: Field,
    pub(crate) accessor: String,
    /// For each variant: the name of its struct's field, or of its enum's accessor. `None` for a subtype that
    /// restricts the member away.
    pub(crate) idents: Vec<Option<String>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EnumKind {
    Choice,
    Subtypes,
    Union,
}

/// A field of a struct, or a variant of an enum.
#[derive(Clone)]
pub(crate) struct Field {
    /// What `naming::fields` makes the identifier from.
    pub(crate) name_hint: String,
    pub(crate) ident: String,
    pub(crate) doc: Doc,
    /// A variant always occurs once.
    pub(crate) occurrence: Occurrence,
    /// The type of one occurrence.
    pub(crate) ty: Ty,
    /// The field's own term, then those of collapsed list entries.
    pub(crate) path: Vec<Term>,
    pub(crate) value_constraint: Option<ValueConstraint>,
    /// Those of the text at the end of `path`.
    pub(crate) facets: Rc<Facets>,
    /// How often each later term of `path` occurs: the entries of a collapsed list, or of a run.
    pub(crate) entries: Vec<Occurrence>,
    /// For each term of `path`, how SOAP encoding describes it.
    pub(crate) wire_types: Vec<WireType>,
    /// The name of the type that declares it, which a subtype inherits it from.
    pub(crate) declared_in: String,
    /// It has low priority in a collision of names, so that no released name changes for it.
    pub(crate) is_low_priority: bool,
    /// The settings make it optional, though `occurrence` may not say so of one that is nillable.
    pub(crate) is_loosened: bool,
    /// In edition 2, the name of its `with_` method, if it has one.
    pub(crate) setter: Option<String>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum WireType {
    /// The value says, or nothing does.
    Unstated,
    Named(QName),
    Array,
    /// A further dimension of the array before it.
    Row,
}

/// What a simple type allows, with all its bases taken in.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Facets {
    /// The XSD type that it comes from. Empty for a list, a union or a complex type.
    pub(crate) builtin: String,
    /// The key in the settings' `custom_types` that names the type, or else its nearest base.
    pub(crate) custom_type_key: Option<String>,
    /// A value must match each.
    pub(crate) patterns: Vec<String>,
    pub(crate) values: Vec<String>,
    pub(crate) min_length: Option<u64>,
    pub(crate) max_length: Option<u64>,
    pub(crate) total_digits: Option<u64>,
    pub(crate) fraction_digits: Option<u64>,
    pub(crate) min: Option<Bound>,
    pub(crate) max: Option<Bound>,
    pub(crate) white_space: Option<String>,
    /// For a list.
    pub(crate) item: Option<Rc<Facets>>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Bound {
    pub(crate) value: String,
    pub(crate) is_inclusive: bool,
}

#[derive(Clone)]
pub(crate) struct ValueConstraint {
    pub(crate) text: String,
    pub(crate) is_fixed: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Term {
    Element {
        name: QName,
        is_nillable: bool,
        reads_any_name: bool,
        default: Option<String>,
    },
    Attribute(QName),
    /// The name of a subtype.
    Type {
        name: QName,
        is_abstract: bool,
    },
    Group(ItemId),
    Wildcard(Wildcard),
    AnyAttribute,
    Text,
    MixedText,
    Run,
    Attachment {
        name: String,
        content_type: String,
    },
}

#[derive(Clone, PartialEq)]
pub(crate) enum Ty {
    Builtin(Builtin),
    Item(ItemId),
    Wrapped(Wrapper, Box<Ty>),
}

/// The Rust type of one of XSD's built-in types, or of raw XML.
#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    /// The Rust type, with `rt` for the runtime crate.
    pub(crate) path: &'static str,
    pub(crate) class: Class,
    /// Whether a default value is one of this type.
    pub(crate) accepts: fn(&str) -> bool,
    /// Which of [`Model::custom_types`] takes its place. The text is still one of this type.
    pub(crate) custom: Option<usize>,
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.custom == other.custom && (self.custom.is_none() || self.class == other.class)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// Text whose white space counts.
    String,
    /// Text with no white space around it.
    Token,
    Integer,
    Float,
    Other,
    /// Not text at all.
    Structure,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wrapper {
    Option,
    Vec,
    Box,
    Nillable,
    /// A value, or nil with the attributes in this item.
    OrNil(ItemId),
    List,
}

pub(crate) struct Interface {
    pub(crate) name: String,
    pub(crate) module: String,
    pub(crate) doc: Doc,
    /// The default is first.
    pub(crate) ports: Vec<Port>,
    pub(crate) operations: Vec<Operation>,
    /// The names of all the port type's operations, selected or not.
    pub(crate) declared_operations: Vec<String>,
    /// See [`Model::first_low_priority_item`].
    pub(crate) is_low_priority: bool,
}

pub(crate) struct Port {
    /// `None` for a binding that no service uses.
    pub(crate) service: Option<String>,
    pub(crate) name: String,
    pub(crate) ident: String,
    pub(crate) version: SoapVersion,
    pub(crate) address: Option<String>,
    pub(crate) addressing: Option<Addressing>,
    pub(crate) has_mtom: bool,
}

pub(crate) struct Operation {
    pub(crate) name: String,
    pub(crate) marker: String,
    pub(crate) method: String,
    pub(crate) doc: Doc,
    pub(crate) action: String,
    pub(crate) addressing_action: Option<String>,
    /// For WS-Addressing.
    pub(crate) reply_action: String,
    pub(crate) is_idempotent: bool,
    pub(crate) is_encoded: bool,
    pub(crate) request: Message,
    /// `None` for a one-way operation.
    pub(crate) response: Option<Message>,
    pub(crate) fault: Option<ItemId>,
    /// Which of the settings' custom clients gets the method.
    pub(crate) custom_client: Option<usize>,
}

pub(crate) struct Message {
    /// `None` for an empty body.
    pub(crate) body: Option<(Ty, Term)>,
    /// Those of a body that is a simple value.
    pub(crate) facets: Rc<Facets>,
    pub(crate) headers: Option<ItemId>,
}

impl Ty {
    /// Whether one value has several lexical forms, of which a pattern may allow only some.
    pub(crate) fn has_several_lexical_forms(&self) -> bool {
        const OTHERS: &str = "DateTime UtcDateTime Date Time Duration GYearMonth GYear GMonthDay GMonth GDay HexBinary";
        let Self::Builtin(builtin) = self.core() else { return false };
        self.is_number_or_boolean()
            || OTHERS.split(' ').any(|name| builtin.path.strip_prefix("rt::types::") == Some(name))
    }

    pub(crate) fn is_number_or_boolean(&self) -> bool {
        let Self::Builtin(builtin) = self.core() else { return false };
        matches!(builtin.class, Class::Integer | Class::Float) || matches!(builtin.path, "bool" | "rt::types::Decimal")
    }

    pub(crate) fn wrapped(self, wrapper: Wrapper) -> Self {
        Self::Wrapped(wrapper, Box::new(self))
    }

    pub(crate) fn item(&self) -> Option<ItemId> {
        if let Self::Item(id) = self.core() { Some(*id) } else { None }
    }

    /// The item with the attributes of a nil, if one is typed.
    pub(crate) fn nil_item(&self) -> Option<ItemId> {
        match self {
            Self::Wrapped(Wrapper::OrNil(id), _) => Some(*id),
            Self::Wrapped(_, inner) => inner.nil_item(),
            _ => None,
        }
    }

    /// Whether it is one of Rust's own numbers, or `bool`.
    pub(crate) fn is_primitive(&self) -> bool {
        const PRIMITIVES: [&str; 11] = ["bool", "f32", "f64", "i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"];
        matches!(self, Self::Builtin(builtin) if PRIMITIVES.contains(&builtin.path) && builtin.custom.is_none())
    }

    pub(crate) fn has_box(&self) -> bool {
        matches!(self, Self::Wrapped(wrapper, inner) if *wrapper == Wrapper::Box || inner.has_box())
    }

    pub(crate) fn unboxed(&self) -> &Self {
        match self {
            Self::Wrapped(Wrapper::Box, inner) => inner,
            other => other,
        }
    }

    /// The same but for a box around the value itself, or inside its `Option`. A reference hides those.
    pub(crate) fn without_boxes(&self) -> Self {
        match self {
            Self::Wrapped(Wrapper::Option, inner) => inner.unboxed().clone().wrapped(Wrapper::Option),
            other => other.unboxed().clone(),
        }
    }

    /// The type inside all wrappers.
    pub(crate) fn core(&self) -> &Self {
        match self {
            Self::Wrapped(_, inner) => inner.core(),
            core => core,
        }
    }
}

impl Term {
    pub(crate) fn element(name: QName) -> Self {
        Self::Element { name, is_nillable: false, reads_any_name: false, default: None }
    }

    pub(crate) fn name(&self) -> Option<&QName> {
        match self {
            Self::Element { name, .. } | Self::Attribute(name) | Self::Type { name, .. } => Some(name),
            _ => None,
        }
    }

    pub(crate) fn namespace(&self) -> Option<&str> {
        match self {
            Self::Wildcard(Wildcard::Other(namespace)) => Some(namespace),
            _ => self.name().map(|name| name.namespace.as_str()),
        }
    }
}

impl Field {
    /// A field that occurs once.
    pub(crate) fn new(name_hint: &str, ty: Ty, path: Vec<Term>) -> Self {
        Self {
            name_hint: name_hint.to_owned(),
            ident: String::new(),
            doc: Doc::default(),
            occurrence: Occurrence::default(),
            ty,
            path,
            value_constraint: None,
            facets: Rc::default(),
            entries: Vec::new(),
            wire_types: Vec::new(),
            declared_in: String::new(),
            is_low_priority: false,
            is_loosened: false,
            setter: None,
        }
    }

    /// The type of the field as a whole.
    pub(crate) fn full_ty(&self) -> Ty {
        match self.occurrence {
            Occurrence { repeats: true, .. } => self.ty.clone().wrapped(Wrapper::Vec),
            Occurrence { is_optional: true, .. } => self.ty.clone().wrapped(Wrapper::Option),
            _ => self.ty.clone(),
        }
    }

    /// Whether no valid value of its struct lacks it.
    pub(crate) fn is_required(&self) -> bool {
        !self.occurrence.is_optional && self.path.first() != Some(&Term::MixedText)
    }

    pub(crate) fn is_attribute(&self) -> bool {
        matches!(self.path.first(), Some(Term::Attribute(_)))
    }
}

impl ItemKind {
    /// The fields of a struct, or the variants of an enum.
    pub(crate) fn fields(&self) -> &[Field] {
        match self {
            Self::Struct(Struct { fields, .. }) | Self::Enum(Enum { variants: fields, .. }) => fields,
            _ => &[],
        }
    }

    pub(crate) fn fields_mut(&mut self) -> &mut [Field] {
        match self {
            Self::Struct(Struct { fields, .. }) | Self::Enum(Enum { variants: fields, .. }) => fields,
            _ => &mut [],
        }
    }

    pub(crate) fn enum_of(kind: EnumKind, variants: Vec<Field>) -> Self {
        Self::Enum(Enum { kind, variants, default: 0, has_large_variant: false, shared: Vec::new() })
    }
}

impl Operation {
    pub(crate) fn messages(&self) -> impl Iterator<Item = &Message> {
        [&self.request].into_iter().chain(&self.response)
    }
}

impl Model {
    pub(crate) fn is_low_priority(&self, id: ItemId) -> bool {
        self.first_low_priority_item.is_some_and(|first| id >= first)
    }

    pub(crate) fn boxed_items(&self) -> BTreeSet<ItemId> {
        let fields = self.items.iter().flat_map(|item| item.kind.fields());
        fields.filter(|field| field.ty.has_box()).filter_map(|field| field.ty.item()).collect()
    }

    pub(crate) fn has_encoded_operations(&self) -> bool {
        self.interfaces.iter().flat_map(|it| &it.operations).any(|it| it.is_encoded)
    }

    pub(crate) fn module(&self, module_id: &ModuleId) -> &str {
        match module_id {
            ModuleId::Namespace(namespace) => &self.namespaces[namespace],
            ModuleId::Interface(index) => &self.interfaces[*index].module,
        }
    }
}

impl Item {
    pub(crate) fn new(module_id: ModuleId, role: Role, xml_name: QName, name_hint: String, kind: ItemKind) -> Self {
        let tie_break = xml_name.to_string();
        Self { module_id, role, xml_name, name_hint, tie_break, ident: String::new(), doc: Doc::default(), kind }
    }
}

impl From<&String> for Doc {
    fn from(text: &String) -> Self {
        Self { from_contract: text.clone(), from_settings: None }
    }
}
