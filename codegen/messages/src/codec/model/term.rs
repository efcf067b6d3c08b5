//! How a member appears in XML: its term, and for a group the content model inside that.

use super::rules::{RULES, Rules};
use crate::xml::{QName, SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

/// A member's term, then the term of its entries for each list wrapper that it collapses.
pub type Path = &'static [Term];

#[derive(Clone, Copy)]
pub struct Term {
    pub(crate) kind: Kind,
    pub(crate) namespace: &'static str,
    pub(crate) local: &'static str,
    pub(crate) is_nillable: bool,
    /// Its value reads nil too, for the attributes. To all else it is an element that has no nil.
    pub(crate) reads_own_nil: bool,
    /// What an empty element stands for.
    pub(crate) default: Option<&'static str>,
    /// For the name of a type.
    pub(crate) is_abstract: bool,
    pub(crate) rules: Option<&'static Rules>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Element,
    /// An element that is written under its name, and read under any.
    AnyName,
    /// A wildcard for all but no namespace and `namespace`.
    AnyExcept,
    /// A wildcard for the list in `namespace`, written as XSD writes it.
    AnyIn,
    /// Elements with none of their own around them.
    Group(fn() -> ContentModel),
    /// One or more of the next term in the path, with no wrapper.
    Run,
    Attribute,
    AnyAttribute,
    Text,
    MixedText,
    /// A message part that travels as a MIME part. `default` is its declared content type.
    Attachment,
}

/// A namespace URI, empty for none.
#[derive(Clone, Copy)]
pub struct Namespace(pub &'static str);

impl Namespace {
    pub const fn element(self, local: &'static str) -> Term {
        Term { namespace: self.0, local, ..Term::of(Kind::Element) }
    }

    pub const fn nillable(self, local: &'static str) -> Term {
        Term { is_nillable: true, ..self.element(local) }
    }

    /// The name of a type.
    pub const fn name(self, local: &'static str) -> Term {
        self.element(local)
    }

    pub const fn attribute(self, local: &'static str) -> Term {
        Term { kind: Kind::Attribute, ..self.element(local) }
    }

    /// `##other`.
    pub const fn any_other(self) -> Term {
        Term { namespace: self.0, ..Term::of(Kind::AnyExcept) }
    }
}

impl Term {
    pub const ANY: Self = Self::any_in("##any");
    pub const ANY_ATTRIBUTE: Self = Self::of(Kind::AnyAttribute);
    pub const TEXT: Self = Self::of(Kind::Text);
    pub const MIXED_TEXT: Self = Self::of(Kind::MixedText);
    pub const RUN: Self = Self::of(Kind::Run);

    const fn of(kind: Kind) -> Self {
        Self {
            kind,
            namespace: "",
            local: "",
            is_nillable: false,
            reads_own_nil: false,
            default: None,
            is_abstract: false,
            rules: None,
        }
    }

    pub const fn any_in(namespaces: &'static str) -> Self {
        Self { namespace: namespaces, ..Self::of(Kind::AnyIn) }
    }

    pub const fn attachment(name: &'static str, content_type: &'static str) -> Self {
        Self { local: name, default: Some(content_type), ..Self::of(Kind::Attachment) }
    }

    pub const fn group(content_model: fn() -> ContentModel) -> Self {
        Self::of(Kind::Group(content_model))
    }

    pub const fn with_attributes(self) -> Self {
        Self { is_nillable: false, reads_own_nil: true, ..self }
    }

    pub const fn or_any_name(self) -> Self {
        Self { kind: Kind::AnyName, ..self }
    }

    pub const fn or_default(self, text: &'static str) -> Self {
        Self { default: Some(text), ..self }
    }

    pub const fn abstract_type(self) -> Self {
        Self { is_abstract: true, ..self }
    }

    pub const fn with(self, rules: &'static Rules) -> Self {
        Self { rules: Some(rules), ..self }
    }

    pub(crate) fn rules(&self) -> &'static Rules {
        self.rules.unwrap_or(&RULES)
    }

    /// Its rules, if a pattern limits the lexical forms of a value.
    #[inline]
    pub(crate) fn pattern_rules(&self) -> Option<&'static Rules> {
        self.rules.filter(|rules| !rules.item.unwrap_or(rules).spellings.is_empty())
    }

    /// Whether it is of `anySimpleType`, where even `xs:string` says something.
    #[inline]
    pub(crate) fn is_any_simple_type(&self) -> bool {
        self.rules.is_some_and(|rules| rules.builtin == "anySimpleType")
    }

    /// Whether it is an array of SOAP encoding.
    pub(crate) fn is_array(&self) -> bool {
        self.rules().encoded_type == Some((SOAP_ENCODING_NAMESPACE, "Array"))
    }

    pub(crate) fn name(&self) -> QName {
        QName::new(self.namespace, self.local)
    }

    /// Whether a wildcard takes elements of `namespace` (XSD 1.0 part 1, section 3.10.4).
    pub(crate) fn allows(&self, namespace: &str) -> bool {
        match self.kind {
            Kind::AnyExcept => !namespace.is_empty() && namespace != self.namespace,
            _ => self.namespace.split(' ').any(|allowed| match allowed {
                "##any" => true,
                "##local" => namespace.is_empty(),
                _ => allowed == namespace,
            }),
        }
    }

    /// Whether the term stands for exactly one element, whose `xsi:nil` is about the member.
    #[inline]
    pub(crate) fn is_element(&self) -> bool {
        matches!(self.kind, Kind::Element | Kind::AnyName)
    }

    pub(crate) fn reads_name(&self, local: &str) -> bool {
        self.local == local || matches!(self.kind, Kind::AnyName)
    }

    pub(crate) fn is_wildcard(&self) -> bool {
        matches!(self.kind, Kind::AnyExcept | Kind::AnyIn)
    }

    #[inline]
    pub(crate) const fn is_attribute(&self) -> bool {
        matches!(self.kind, Kind::Attribute | Kind::AnyAttribute)
    }
}

/// The first term of a path. Generated paths are never empty.
#[inline]
pub(crate) const fn head(path: Path) -> &'static Term {
    match path {
        [first, ..] => first,
        [] => &Term::TEXT,
    }
}

#[inline]
pub(crate) fn tail(path: Path) -> Path {
    path.get(1..).unwrap_or_default()
}

/// The members of a struct, or the variants of a choice.
#[derive(Clone, Copy)]
pub struct ContentModel {
    pub(crate) count: usize,
    pub(crate) is_choice: bool,
    pub(crate) particle: fn(usize) -> Particle,
}

#[derive(Clone, Copy)]
pub(crate) struct Particle {
    pub(crate) path: Path,
    pub(crate) may_be_absent: bool,
    pub(crate) repeats: bool,
}

pub(crate) const fn xsd(local: &'static str) -> Term {
    Namespace(XSD_NAMESPACE).name(local)
}
