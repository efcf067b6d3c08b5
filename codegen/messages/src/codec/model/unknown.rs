//! What a message had and the contract lacks.

use crate::xml::{Attribute, Fragment, QName, XMLNS_NAMESPACE, XSD_NAMESPACE};

/// The elements, attributes and `xsi:type` that the contract does not know.
///
/// They are written back where they stood, so that changing an item and storing it never erases a
/// field that is newer than the contract. Leave it as it is, or as `Default::default()`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Unknown(pub(crate) Option<Box<Kept>>);

/// Places are field names, not indexes, so that a stored value outlives a change of contract.
///
/// This is stored data, and formats such as bincode cannot open it if a field is added.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Kept {
    pub(crate) xsi_type: Option<QName>,
    /// Then, in the namespace of `xmlns`, the prefixes that mixed text and the values of attributes use.
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) elements: Vec<KeptElement>,
    pub(crate) inside: Vec<KeptInside>,
    /// For what is kept on behalf of another element: that element's name, and if it was nil.
    pub(crate) owner: String,
    pub(crate) owner_was_nil: bool,
}

/// An element that followed `count` occurrences of `after`, which is empty at the start.
/// One that follows none, and has that member's own name, is a value of it that did not fit.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct KeptElement {
    pub(crate) after: String,
    pub(crate) count: usize,
    pub(crate) element: Fragment,
}

/// What a member with no `Unknown` of its own had: a simple value, a nil, or a collapsed list.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct KeptInside {
    pub(crate) field: String,
    pub(crate) index: usize,
    /// The length of the list when it was read, as `index` means nothing in another.
    pub(crate) of: usize,
    pub(crate) kept: Kept,
}

/// What was kept for a member that has no `unknown` of its own: a simple value, a nil, or a collapsed list.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inside<'u> {
    /// The name of the struct's field. Empty for an entry of a collapsed list.
    pub field: &'u str,
    /// Which of its entries, from 0.
    pub index: usize,
    /// What was kept.
    pub unknown: Unknown,
}

impl Kept {
    /// The attributes, and the prefixes that values use.
    pub(crate) fn attributes_and_bindings(&self) -> (&[Attribute], &[Attribute]) {
        self.attributes.split_at(self.attributes.partition_point(|it| it.name.namespace != XMLNS_NAMESPACE))
    }

    pub(crate) fn add_attribute(&mut self, attribute: Attribute) {
        // The order of the bindings means nothing, so only one of them has to move.
        let first_binding = self.attributes_and_bindings().0.len();
        let last = self.attributes.len();
        self.attributes.push(attribute);
        self.attributes.swap(first_binding, last);
    }

    /// `prefix` must be new.
    pub(crate) fn add_binding(&mut self, prefix: &str, namespace: &str) {
        self.attributes.push(Attribute { name: QName::new(XMLNS_NAMESPACE, prefix), value: namespace.to_owned() });
    }

    pub(crate) fn has_subtype(&self) -> bool {
        self.xsi_type.as_ref().is_some_and(|name| name.namespace != XSD_NAMESPACE)
    }

    /// Whether a valid message can leave this behind. On behalf of another element, more can be valid.
    fn is_valid(&self) -> bool {
        let is_for_another = !self.owner.is_empty();
        let has_own_attributes = is_for_another && (self.owner_was_nil || self.has_subtype());
        self.elements.is_empty()
            && (is_for_another || self.xsi_type.is_none())
            && (has_own_attributes || self.attributes_and_bindings().0.is_empty())
            && self.inside.iter().all(|inside| inside.kept.is_valid())
    }
}

impl Unknown {
    /// Nothing is kept. It is what `Default` gives.
    pub const NONE: Self = Self(None);

    /// Whether the contract knew everything. A valid message can still have something [`inside`](Self::inside),
    /// such as the `xsi:type` of a simple value.
    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|kept| kept.is_valid())
    }

    /// What was kept for members that have no `unknown` of their own.
    pub fn inside(&self) -> impl Iterator<Item = Inside<'_>> {
        self.0.iter().flat_map(|kept| &kept.inside).map(|inside| Inside {
            field: inside.field.trim_start_matches("r#"),
            index: inside.index,
            unknown: Self(Some(Box::new(inside.kept.clone()))),
        })
    }

    /// The child elements that the contract lacks or whose values did not fit, in document order.
    pub fn elements(&self) -> impl Iterator<Item = &Fragment> {
        self.0.iter().flat_map(|kept| &kept.elements).map(|kept| &kept.element)
    }

    /// The attributes that the contract lacks.
    pub fn attributes(&self) -> &[Attribute] {
        self.0.as_ref().map_or(&[], |kept| kept.attributes_and_bindings().0)
    }

    /// The element's `xsi:type`, if the Rust type does not say it.
    pub fn xsi_type(&self) -> Option<&QName> {
        self.0.as_ref()?.xsi_type.as_ref()
    }

    pub(crate) fn bindings(&self) -> &[Attribute] {
        self.0.as_ref().map_or(&[], |kept| kept.attributes_and_bindings().1)
    }

    pub(crate) fn has_attributes(&self) -> bool {
        !self.attributes().is_empty()
    }

    pub(crate) fn forget_children(&mut self) {
        if let Some(kept) = &mut self.0 {
            kept.elements = Vec::new();
            kept.inside = Vec::new();
        }
        self.0.take_if(|kept| **kept == Kept::default());
    }

    /// Drops the `xsi:type`, once the value has been read as it says.
    pub(crate) fn forget_type(&mut self) {
        self.kept().xsi_type = None;
        self.0.take_if(|kept| kept.attributes.is_empty() && kept.elements.is_empty() && kept.inside.is_empty());
    }

    pub(crate) fn kept(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }
}
