//! `xsi:type` and `xsi:nil` as old stacks write them: in the namespaces of XSD's drafts, and as `xsi:null`.

use super::reader::Reader;
use super::scopes::{BindingId, Scopes};
use super::tag::RawAttribute;
use crate::xml::namespaces::{XSI_NAMESPACE, is_draft_xsi};
use crate::xml::syntax::space::trim;

/// The value of `xsi:nil`, in any letter case.
pub(crate) fn parse_nil(text: &str) -> Option<bool> {
    match trim(text) {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        other => other.to_ascii_lowercase().parse().ok(),
    }
}

#[inline(always)]
pub(super) fn is_any_xsi(scopes: &Scopes<'_>, binding: BindingId) -> bool {
    scopes.is_namespace(binding, XSI_NAMESPACE) || is_draft_xsi(scopes.namespace(binding))
}

/// Whether a `nil` or `null` attribute that is not XSD 1.0's says that its element is nil.
#[cold]
pub(super) fn is_draft_nil(scopes: &Scopes<'_>, attribute: &RawAttribute<'_>) -> bool {
    is_any_xsi(scopes, attribute.binding) && parse_nil(&attribute.value) == Some(true)
}

impl Reader<'_> {
    /// Whether that attribute of the latest start tag is XSD 1.0's `xsi:type`.
    #[inline]
    pub(crate) fn is_standard_type(&self, index: usize) -> bool {
        self.tag.xsi_type == Some(index) && self.scopes.is_namespace(self.tag.attributes[index].binding, XSI_NAMESPACE)
    }

    /// Whether an attribute of the latest start tag has a prefix that is not declared, as `xsi:nil` may.
    pub(crate) fn has_attribute_of_undeclared_prefix(&self) -> bool {
        self.tag.attributes.iter().any(|attribute| !attribute.prefix.is_empty() && attribute.binding == Scopes::NONE)
    }
}
