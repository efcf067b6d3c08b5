//! The names of a struct's fields, and of an enum's variants.

use super::collisions::{Candidate, disambiguate, disambiguate_by_priority};
use super::enumerations::{UNLISTED, variants_by_order, variants_by_value};
use super::identifiers;
use crate::model::{EnumKind, Field, ItemKind, Term};
use crate::settings::Settings;

pub(super) fn name_fields(kind: &mut ItemKind, settings: &Settings) {
    let idents = match kind {
        ItemKind::Enumeration(it) => {
            let texts: Vec<&str> = it.values.iter().map(|value| value.text.as_str()).collect();
            let idents = if settings.has_edition_2() { variants_by_value(&texts) } else { variants_by_order(&texts) };
            return it.values.iter_mut().zip(idents).for_each(|(value, ident)| value.ident = ident);
        }
        ItemKind::Struct(it) => {
            disambiguate_by_priority(it.fields.iter().map(|it| (field_candidate(it), it.is_low_priority)), &["unknown"])
        }
        ItemKind::Enum(it) => {
            let candidate = |variant: &Field| match variant.path.first() {
                Some(Term::Type { is_abstract: true, .. }) => Candidate::from(UNLISTED.to_owned()),
                _ => identifiers::variant(&variant.name_hint).into(),
            };
            disambiguate(it.variants.iter().map(candidate), if it.kind == EnumKind::Union { &[UNLISTED] } else { &[] })
        }
        ItemKind::Pending | ItemKind::Alias(_) => return,
    };
    kind.fields_mut().iter_mut().zip(idents).for_each(|(field, ident)| field.ident = ident);
}

fn field_candidate(field: &Field) -> Candidate {
    let fallback =
        if field.is_attribute() { Some(identifiers::member(&format!("{} attribute", field.name_hint))) } else { None };
    Candidate { preferred: identifiers::member(&field.name_hint), fallback }
}
