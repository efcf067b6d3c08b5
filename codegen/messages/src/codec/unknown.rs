//! What a message had and the contract lacks.

use crate::xml::{Attribute, Fragment, QName, XmlError};

/// The elements, attributes and `xsi:type` that the contract does not know.
///
/// They are written back where they stood, so that changing an item and storing it never erases a
/// field that is newer than the contract. Leave it as it is, or as `Default::default()`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Unknown(pub(super) Option<Box<Kept>>);

/// Places are field names, not indexes, so that a stored value outlives a change of contract.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(super) struct Kept {
    pub(super) xsi_type: Option<QName>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) elements: Vec<KeptElement>,
    pub(super) inside: Vec<KeptInside>,
    /// For what is kept on behalf of another element: that element's name, and if it was nil.
    pub(super) owner: String,
    pub(super) owner_was_nil: bool,
}

/// An element that followed `count` occurrences of `after`, which is empty at the start.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct KeptElement {
    pub(super) after: String,
    pub(super) count: usize,
    pub(super) element: Fragment,
}

/// What a member with no `Unknown` of its own had: a simple value, a nil, or a collapsed list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct KeptInside {
    pub(super) field: String,
    pub(super) index: usize,
    /// The length of the list when it was read, as `index` means nothing in another.
    pub(super) of: usize,
    pub(super) kept: Kept,
}

impl Unknown {
    /// Whether the contract knew everything.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The child elements that the contract lacks, in document order.
    pub fn elements(&self) -> impl Iterator<Item = &Fragment> {
        self.0.iter().flat_map(|kept| &kept.elements).map(|kept| &kept.element)
    }

    /// The attributes that the contract lacks.
    pub fn attributes(&self) -> &[Attribute] {
        self.0.as_ref().map_or(&[], |kept| &kept.attributes)
    }

    /// The element's `xsi:type`, if that is a subtype which the contract lacks.
    pub fn xsi_type(&self) -> Option<&QName> {
        self.0.as_ref()?.xsi_type.as_ref()
    }

    #[doc(hidden)]
    #[inline]
    pub fn take_from(&mut self, read: Result<Self, XmlError>) -> Result<(), XmlError> {
        read.map(|unknown| *self = unknown)
    }

    pub(super) fn kept(&mut self) -> &mut Kept {
        self.0.get_or_insert_default()
    }
}
