//! Reading a choice by its element's name, or a subtype by `xsi:type` (XSD 1.0 part 1, section 2.6.1).

use super::value::read_required;
use crate::codec::decoder::read_error::ReadResult;
use crate::codec::decoder::state::Decoder;
use crate::codec::model::content_model::{MatchScope, eq_ignore_case, matches};
use crate::codec::model::term::{ContentModel, Path, Term, head};
use crate::codec::traits::variants::{Choice, Subtypes};
use crate::xml::Result;

/// Whether the pending element is a variant's, or can pass for the one whose name it nearly has.
pub fn find_variant(content_model: ContentModel, decoder: &mut Decoder<'_>) -> Result<bool> {
    if content_model.matches(&decoder.xml, MatchScope::FirstSet) {
        return Ok(true);
    }
    let is_near = |term: &Term| eq_ignore_case(term.local, decoder.xml.local());
    let is_alone = |first: &&Term| content_model.find(&|term| is_near(term) && term.name() != first.name()).is_none();
    content_model.find(&is_near).filter(is_alone).map_or(Ok(false), |term| decoder.read_under_name(term).map(|()| true))
}

pub fn read_choice<T: Choice>(choice: &mut T, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
    // A choice has an element of its own only as the root of a document.
    let is_root = head(path).is_element();
    if is_root {
        decoder.xml.enter();
        if !decoder.xml.next_child()? {
            return Err(decoder.xml.invalid("the choice is empty").into());
        }
    }
    let candidates = T::VARIANTS.iter().filter(|variant| matches(variant.path, &decoder.xml, MatchScope::FirstSet));
    let variant = candidates.min_by_key(|variant| head(variant.path).is_wildcard());
    match variant.and_then(|variant| Some(((variant.select)(choice)?, variant.path))) {
        Some((value, path)) => read_required(value, decoder, path)?,
        None => return Err(decoder.error_at_pending("is none of the choices").into()),
    }
    if is_root {
        if decoder.xml.next_child()? {
            return Err(decoder.error_at_pending("is one choice too many").into());
        }
        decoder.xml.close()?;
    }
    Ok(())
}

pub fn read_subtype<T: Subtypes>(any: &mut T, decoder: &mut Decoder<'_>, path: Path) -> ReadResult {
    let named = find_subtype(&|index| T::VARIANTS.get(index).map(|variant| head(variant.path)), decoder)?;
    // A subtype that the contract lacks is read as the declared type, which keeps the rest.
    match T::VARIANTS.get(named.unwrap_or(0)).and_then(|variant| (variant.select)(any)) {
        Some(value) => value.read(decoder, path),
        None => Err(decoder.error_at_pending("has no known type").into()),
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
    let is_near = |term: &Term| eq_ignore_case(term.local, &local);
    if exact.is_none() && names().filter(|term| is_near(term)).count() == 1 {
        return Ok(names().position(is_near));
    }
    Ok(exact)
}
