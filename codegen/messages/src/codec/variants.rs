//! Enums whose variants hold values: a choice, or a type and its subtypes.

use super::decoder::{Decoder, read_into};
use super::encoder::Encoder;
use super::outline::{Outline, Part};
use super::term::{Path, Reach, Term, head, is_same_but_for_case, matches};
use super::value::{Value, View};
use crate::xml::Result;

pub struct Variant<T> {
    pub(super) path: Path,
    pub(super) get: for<'v> fn(&'v T) -> Option<&'v dyn Value>,
    /// Switches to this variant, with a default value.
    pub(super) select: for<'v> fn(&'v mut T) -> Option<&'v mut dyn Value>,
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
pub trait Choice: Default + 'static {
    const NAME: Term;
    const VARIANTS: &'static [Variant<Self>];
}

/// `xsi:type` picks the variant. The first is the declared type, which needs none.
pub trait Subtypes: Default + 'static {
    const NAME: Term;
    const VARIANTS: &'static [Variant<Self>];
}

pub fn outline_of_choice<T: Choice>() -> Outline {
    let part = |index: usize| Part { path: T::VARIANTS[index].path, may_be_absent: false, repeats: false };
    Outline { count: T::VARIANTS.len(), is_choice: true, part }
}

/// Whether the pending element is a variant's, or can pass for the one whose name it nearly has.
pub fn find_variant(outline: Outline, decoder: &mut Decoder<'_>) -> Result<bool> {
    if outline.matches(&decoder.xml, Reach::First) {
        return Ok(true);
    }
    let is_near = |term: &Term| is_same_but_for_case(term.local, decoder.xml.local());
    let is_alone = |first: &&Term| outline.find(&|term| is_near(term) && term.name() != first.name()).is_none();
    outline.find(&is_near).filter(is_alone).map_or(Ok(false), |term| decoder.read_as(term).map(|()| true))
}

pub fn read_choice<T: Choice>(choice: &mut T, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
    // A choice has an element of its own only as the root of a document.
    let is_root = head(path).is_element();
    if is_root {
        decoder.xml.enter();
        if !decoder.xml.next_child()? {
            return Err(decoder.xml.invalid("the choice is empty"));
        }
    }
    let candidates = T::VARIANTS.iter().filter(|variant| matches(variant.path, &decoder.xml, Reach::First));
    let variant = candidates.min_by_key(|variant| head(variant.path).is_wildcard());
    match variant.and_then(|variant| Some(((variant.select)(choice)?, variant.path))) {
        Some((value, path)) => read_into(value, decoder, path)?,
        None => return Err(decoder.about_pending("is none of the choices")),
    }
    match is_root {
        true if decoder.xml.next_child()? => Err(decoder.about_pending("is one choice too many")),
        true => decoder.xml.close(),
        false => Ok(()),
    }
}

pub fn write_choice<T: Choice>(choice: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let term = head(path);
    if term.is_element() {
        encoder.xml.start(term.namespace, term.local);
    }
    if let Some((_, value, path)) = selected(T::VARIANTS, choice) {
        value.write(encoder, path)?;
    }
    if term.is_element() {
        encoder.xml.end();
    }
    Ok(())
}

pub fn read_subtype<T: Subtypes>(any: &mut T, decoder: &mut Decoder<'_>, path: Path) -> Result<()> {
    let named = find_subtype(&|index| T::VARIANTS.get(index).map(|variant| head(variant.path)), decoder)?;
    // A subtype that the contract lacks is read as the declared type, which keeps the rest.
    match T::VARIANTS.get(named.unwrap_or(0)).and_then(|variant| (variant.select)(any)) {
        Some(value) => value.read(decoder, path),
        None => Err(decoder.about_pending("has no known type")),
    }
}

/// The subtype that `xsi:type` names, or else the only one whose name it nearly is.
fn find_subtype(name_at: &dyn Fn(usize) -> Option<&'static Term>, decoder: &mut Decoder<'_>) -> Result<Option<usize>> {
    let names = || (0..).map_while(name_at);
    if decoder.xml.type_index().is_some()
        && let Some(index) = names().position(|term| decoder.xml.has_type(term.namespace, term.local))
    {
        return Ok(Some(index));
    }
    let Some(written) = decoder.written_type()? else { return Ok(None) };
    let exact = written.as_ref().ok().and_then(|name| names().position(|term| name.is(term.namespace, term.local)));
    let local = written.map_or_else(|local| local, |name| name.local);
    let is_near = |term: &Term| is_same_but_for_case(term.local, &local);
    Ok(exact.or_else(|| names().position(is_near).filter(|_| names().filter(|term| is_near(term)).count() == 1)))
}

pub fn write_subtype<T: Subtypes>(any: &T, encoder: &mut Encoder, path: Path) -> Result<()> {
    let Some((index, value, name)) = selected(T::VARIANTS, any) else { return Ok(()) };
    encoder.subtype = (index > 0).then(|| head(name)).or(encoder.subtype);
    value.write(encoder, path)
}

pub fn view_choice<T: Choice>(choice: &T) -> View<'_> {
    selected(T::VARIANTS, choice).map_or(View::Opaque, |(_, value, path)| View::Variant(value, path))
}

pub fn view_subtype<T: Subtypes>(any: &T) -> View<'_> {
    selected(T::VARIANTS, any).map_or(View::Opaque, |(_, value, _)| value.view())
}

pub(super) fn selected<'v, T>(variants: &[Variant<T>], value: &'v T) -> Option<(usize, &'v dyn Value, Path)> {
    variants.iter().enumerate().find_map(|(index, variant)| Some((index, (variant.get)(value)?, variant.path)))
}
