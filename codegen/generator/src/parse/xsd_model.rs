//! XML Schema, as written.

use wsdl_messages::QName;

use crate::error::Place;

#[derive(Default)]
pub(crate) struct Schema {
    pub(crate) namespace: String,
    pub(crate) elements: Vec<Element>,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) types: Vec<(QName, TypeDefinition)>,
    pub(crate) groups: Vec<(QName, Particle)>,
    pub(crate) attribute_groups: Vec<(QName, Vec<AttributeUse>)>,
    /// Those of its definitions that replace another's.
    pub(crate) redefinitions: Vec<(DefinitionKind, QName)>,
}

/// A definition that is redefined lives on under its name, this, and how many are above it.
pub(crate) const ORIGINAL: &str = ".original";

/// Identifies a type or a model group, and suggests a name for it.
///
/// It depends on the global definition around it alone, never on files or their order.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin {
    pub(crate) namespace: String,
    pub(crate) owner: DefinitionKind,
    /// The global definition's name, then those of the local elements on the way down.
    pub(crate) path: Vec<String>,
    /// Its place within the global definition. Zero for that definition's own type or group.
    pub(crate) ordinal: usize,
}

/// The kind of global definition. In a clash of names, the earlier kind wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum DefinitionKind {
    Type,
    Element,
    Group,
    Attribute,
    AttributeGroup,
}

impl DefinitionKind {
    /// What messages call it.
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Group => "group",
            Self::Attribute => "attribute",
            Self::AttributeGroup => "attribute group",
        }
    }
}

#[derive(PartialEq)]
pub(crate) struct Reference {
    pub(crate) name: QName,
    pub(crate) place: Place,
}

#[derive(PartialEq)]
pub(crate) enum TypeUse {
    Named(Reference),
    Anonymous(Box<TypeDefinition>),
}

#[derive(PartialEq)]
#[allow(clippy::large_enum_variant, reason = "most types are complex")]
pub(crate) enum TypeDefinition {
    Simple(SimpleType),
    Complex(ComplexType),
}

/// A `default` or `fixed` value (XSD 1.0 Part 1 §3.3.1).
#[derive(Clone, PartialEq)]
pub(crate) struct ValueConstraint {
    pub(crate) text: String,
    /// The text as `{namespace}local`, in case the type is QName.
    pub(crate) as_name: Option<String>,
    pub(crate) is_fixed: bool,
}

#[derive(PartialEq)]
pub(crate) struct Element {
    pub(crate) name: QName,
    pub(crate) type_use: Option<TypeUse>,
    pub(crate) is_nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) substitutes_for: Vec<QName>,
    pub(crate) value_constraint: Option<ValueConstraint>,
    pub(crate) doc: String,
    pub(crate) place: Place,
}

#[derive(PartialEq)]
pub(crate) struct Attribute {
    pub(crate) name: QName,
    pub(crate) type_use: Option<TypeUse>,
    pub(crate) value_constraint: Option<ValueConstraint>,
    pub(crate) doc: String,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Usage {
    Optional,
    Required,
    Prohibited,
}

#[derive(PartialEq)]
pub(crate) enum AttributeUse {
    Local(Attribute, Usage),
    Reference(Reference, Usage, Option<ValueConstraint>),
    Group(Reference),
    Wildcard,
}

#[derive(PartialEq)]
pub(crate) struct SimpleType {
    pub(crate) origin: Origin,
    pub(crate) variety: Variety,
    pub(crate) doc: String,
    pub(crate) place: Place,
}

#[derive(PartialEq)]
pub(crate) enum Variety {
    /// The base, the enumeration facets with their documentation, and the other facets.
    Restriction(TypeUse, Vec<(String, String)>, WrittenFacets),
    List(TypeUse),
    Union(Vec<TypeUse>),
}

#[derive(PartialEq)]
pub(crate) struct ComplexType {
    pub(crate) origin: Origin,
    pub(crate) base: Option<(Derivation, Reference)>,
    pub(crate) has_simple_content: bool,
    /// What a restriction of simple content narrows its text to, if it says.
    pub(crate) text_type: Option<TypeUse>,
    pub(crate) text_facets: WrittenFacets,
    pub(crate) particle: Option<Particle>,
    pub(crate) attributes: Vec<AttributeUse>,
    /// `wsdl:arrayType`, on a restriction of `soapenc:Array`.
    pub(crate) array_of: Option<TypeUse>,
    /// How many dimensions that array has, and then each array inside it.
    pub(crate) array_ranks: Vec<usize>,
    pub(crate) is_abstract: bool,
    pub(crate) is_mixed: bool,
    pub(crate) doc: String,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Derivation {
    Extension,
    Restriction,
}

/// Each facet's name and value.
#[derive(Default)]
pub(crate) struct WrittenFacets(pub(crate) Vec<(String, String)>);

/// Facets make no difference to a Rust type, so two copies of a schema may differ in them.
impl PartialEq for WrittenFacets {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Occurrence {
    pub(crate) is_optional: bool,
    pub(crate) repeats: bool,
    /// `minOccurs`, if it is above one.
    pub(crate) at_least: Option<u64>,
    /// `maxOccurs`, if it repeats and is bounded.
    pub(crate) at_most: Option<u64>,
}

/// Exact counts make no difference to a Rust type either.
impl PartialEq for Occurrence {
    fn eq(&self, other: &Self) -> bool {
        (self.is_optional, self.repeats) == (other.is_optional, other.repeats)
    }
}

impl Occurrence {
    pub(crate) const ONCE: Self = Self { is_optional: false, repeats: false, at_least: None, at_most: None };
    pub(crate) const OPTIONAL: Self = Self { is_optional: true, ..Self::ONCE };
    pub(crate) const ANY_NUMBER: Self = Self { repeats: true, ..Self::OPTIONAL };

    pub(crate) fn between(least: u64, most: Option<u64>) -> Self {
        let at_least = Some(least).filter(|it| *it > 1);
        let at_most = most.filter(|it| *it > 1);
        Self { is_optional: least == 0, repeats: most.is_none_or(|it| it > 1), at_least, at_most }
    }

    pub(crate) fn least(self) -> u64 {
        if self.is_optional { 0 } else { self.at_least.unwrap_or(1) }
    }

    pub(crate) fn most(self) -> Option<u64> {
        if self.repeats { self.at_most } else { Some(1) }
    }

    /// This, inside a group that occurs as `outer` says.
    pub(crate) fn within(self, outer: Self) -> Self {
        let most = self.most().zip(outer.most()).and_then(|(own, outer)| own.checked_mul(outer));
        Self::between(self.least().saturating_mul(outer.least()), most)
    }
}

#[derive(PartialEq)]
pub(crate) struct Particle {
    pub(crate) occurrence: Occurrence,
    pub(crate) term: Term,
    pub(crate) doc: String,
}

#[derive(PartialEq)]
pub(crate) enum Term {
    Element(Box<Element>),
    ElementReference(Reference),
    Group(ModelGroup),
    GroupReference(Reference),
    Wildcard(Wildcard),
}

#[derive(PartialEq)]
pub(crate) struct ModelGroup {
    pub(crate) origin: Origin,
    pub(crate) compositor: Compositor,
    pub(crate) particles: Vec<Particle>,
    pub(crate) place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    All,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Wildcard {
    Any,
    /// `##other`, in a schema of this namespace.
    Other(String),
    /// Namespaces, with `##local` for none.
    Listed(Vec<String>),
}
