//! What a reader knows of the latest start tag.

use std::borrow::Cow;

use super::scopes::BindingId;

/// The latest start tag.
#[derive(Default)]
pub(in crate::xml) struct Tag<'a> {
    pub(in crate::xml) start: usize,
    pub(in crate::xml) binding: BindingId,
    pub(super) local: &'a str,
    pub(in crate::xml) attributes: Vec<RawAttribute<'a>>,
    /// Which attribute is `xsi:type`.
    pub(super) xsi_type: Option<usize>,
    pub(super) is_nil: bool,
    /// It has an attribute that could point to its real content.
    pub(super) may_be_reference: bool,
    pub(in crate::xml) is_aliased: bool,
}

pub(in crate::xml) struct RawAttribute<'a> {
    pub(in crate::xml) prefix: &'a str,
    pub(in crate::xml) binding: BindingId,
    pub(super) local: &'a str,
    pub(in crate::xml) value: Cow<'a, str>,
}
