//! The table of an enum whose variants hold values: a choice, or a type and its subtypes.

use super::placeholder::Placeholder;
use super::value::{Value, View};
use crate::codec::model::term::{ContentModel, Particle, Path, Term};

pub struct Variant<T> {
    pub(crate) path: Path,
    pub(crate) get: for<'v> fn(&'v T) -> Option<&'v dyn Value>,
    /// Switches to this variant, with a placeholder in it.
    pub(crate) select: for<'v> fn(&'v mut T) -> Option<&'v mut dyn Value>,
}

impl<T> Variant<T> {
    pub const fn new(
        path: Path,
        get: fn(&T) -> Option<&dyn Value>,
        select: fn(&mut T) -> Option<&mut dyn Value>,
    ) -> Self {
        Self { path, get, select }
    }
}

/// `xs:choice`, or a substitution group: the element's name picks the variant.
pub trait Choice: Placeholder + 'static {
    const NAME: Term;
    const VARIANTS: &'static [Variant<Self>];
}

/// `xsi:type` picks the variant. The first is the declared type, which needs none.
pub trait Subtypes: Placeholder + 'static {
    const NAME: Term;
    const VARIANTS: &'static [Variant<Self>];
}

pub fn content_model_of_choice<T: Choice>() -> ContentModel {
    let particle = |index: usize| Particle { path: T::VARIANTS[index].path, may_be_absent: false, repeats: false };
    ContentModel { count: T::VARIANTS.len(), is_choice: true, particle }
}

pub fn view_choice<T: Choice>(choice: &T) -> View<'_> {
    selected(T::VARIANTS, choice).map_or(View::Opaque, |(_, value, path)| View::Variant(value, path))
}

pub fn view_subtype<T: Subtypes>(any: &T) -> View<'_> {
    selected(T::VARIANTS, any).map_or(View::Opaque, |(_, value, _)| value.view())
}

pub fn is_declared_type<T: Subtypes>(any: &T) -> bool {
    T::VARIANTS.first().is_some_and(|declared| (declared.get)(any).is_some())
}

pub(crate) fn selected<'v, T>(variants: &[Variant<T>], value: &'v T) -> Option<(usize, &'v dyn Value, Path)> {
    variants.iter().enumerate().find_map(|(index, variant)| Some((index, (variant.get)(value)?, variant.path)))
}
