//! What the contract knows of a thing, and its Rust name and type do not say.

use super::docs::code;
use crate::model::Class;
use crate::model::{Bound, Facets, Field, Item, ItemKind, Model, Role, Term, Ty, Wildcard, Wrapper};
use crate::settings::Settings;

/// More listed values than this are no help to read.
const MAX_VALUES: usize = 12;

/// The wire's name, unless `ident` is that in another letter case.
pub(super) fn wire_name(name: &str, ident: &str) -> Option<String> {
    let letters = |text: &str| text.replace(['_', '-', '.'], "").to_lowercase();
    if letters(name) == letters(ident) {
        return None;
    }
    Some(format!("{} on the wire.", code(name)))
}

pub(super) fn of_item(item: &Item) -> Option<String> {
    let name = &item.xml_name.local;
    match item.role {
        Role::Type | Role::Element | Role::Message => wire_name(name, &item.ident),
        Role::Group | Role::LocalGroup | Role::LocalType => None,
        Role::Subtypes => Some(format!("{} or one of its subtypes, as `xsi:type` says.", code(name))),
        Role::Substitutes => Some(format!("{} or an element that substitutes for it.", code(name))),
        Role::Headers => Some("The SOAP headers that the contract declares. `Debug` does not show them.".to_owned()),
        Role::Nil => Some(format!("The attributes of a nil {}.", code(name))),
        Role::Fault => Some("The fault details that the contract declares.".to_owned()),
    }
}

pub(super) fn of_field(field: &Field, model: &Model, settings: &Settings) -> Vec<String> {
    let mut notes = Vec::from_iter(wire_form(field));
    if let Some(Term::Element { is_nillable: true, .. }) = field.path.first()
        && matches!(field.ty, Ty::Wrapped(Wrapper::Option, _))
    {
        notes.push("`None` is nil.".to_owned());
    }
    let is_collapsed_list = !field.occurrence.repeats && field.path.first() != Some(&Term::Run);
    let occurrence = match field.entries.first() {
        Some(entries) if is_collapsed_list => *entries,
        _ => field.occurrence,
    };
    if occurrence.repeats {
        notes.extend(amount(Some(occurrence.least()), occurrence.most(), ["entry", "entries"]));
    }
    let is_enumeration =
        matches!(field.ty.core(), Ty::Item(id) if matches!(model.items[*id].kind, ItemKind::Enumeration(_)));
    if !is_enumeration {
        notes.extend(of_facets(&field.facets));
    }
    if let Some(value_constraint) = &field.value_constraint {
        notes.push(format!(
            "{} {}.",
            if value_constraint.is_fixed { "Fixed at" } else { "Defaults to" },
            code(&value_constraint.text)
        ));
    }
    if settings.dotnet
        && let Some(value) = dotnet_default(field, model)
    {
        notes.push(format!("It cannot be null on .NET, which reads an absent one as {value}."));
    }
    notes
}

fn wire_form(field: &Field) -> Option<String> {
    Some(match field.path.iter().find(|term| **term != Term::Run)? {
        Term::Type { is_abstract: true, .. } => "A subtype that the contract lacks, read as the base type.".to_owned(),
        Term::Element { name, .. } | Term::Type { name, .. } => wire_name(&name.local, &field.ident)?,
        Term::Attribute(name) => wire_name(&name.local, &field.ident)
            .map_or("An attribute.".to_owned(), |name| format!("An attribute: {name}")),
        Term::Wildcard(Wildcard::Any) => "XML that the contract leaves open.".to_owned(),
        Term::Wildcard(Wildcard::Other(own)) => format!("XML of any other namespace than {}.", code(own)),
        Term::Wildcard(Wildcard::Listed(all)) => format!("XML of {}.", code(&all.join(" or "))),
        Term::AnyAttribute => "Attributes that the contract leaves open.".to_owned(),
        Term::Text => "The element's text.".to_owned(),
        Term::MixedText => "The text between the child elements.".to_owned(),
        Term::Attachment { .. } => "A MIME part, beside the envelope.".to_owned(),
        Term::Group(_) | Term::Run => return None,
    })
}

fn amount(least: Option<u64>, most: Option<u64>, [one, many]: [&str; 2]) -> Option<String> {
    let unit = |count| if count == 1 { one } else { many };
    match (least.filter(|it| *it > 0), most) {
        (Some(least), Some(most)) if least == most => Some(format!("Exactly {most} {}.", unit(most))),
        (Some(least), Some(most)) => Some(format!("{least} to {most} {many}.")),
        (Some(least), None) => Some(format!("At least {least} {}.", unit(least))),
        (None, Some(most)) => Some(format!("At most {most} {}.", unit(most))),
        (None, None) => None,
    }
}

fn of_facets(facets: &Facets) -> Vec<String> {
    let unit = match facets.builtin.as_str() {
        "" | "NMTOKENS" | "IDREFS" | "ENTITIES" => ["item", "items"],
        "base64Binary" | "hexBinary" => ["byte", "bytes"],
        _ => ["character", "characters"],
    };
    // These all become `String`.
    let narrower = ["token", "normalizedString", "language", "Name", "NCName", "NMTOKEN", "ID", "IDREF", "anyURI"];
    let mut notes = Vec::new();
    if narrower.contains(&facets.builtin.as_str()) {
        notes.push(format!("An `xs:{}`.", facets.builtin));
    }
    notes.extend(amount(facets.min_length, facets.max_length, unit));
    notes.extend(range(facets.min.as_ref(), facets.max.as_ref()));
    notes.extend(amount(None, facets.total_digits, ["digit", "digits"]));
    notes.extend(amount(None, facets.fraction_digits, ["decimal", "decimals"]));
    notes.extend(facets.patterns.iter().map(|pattern| format!("Matches {}.", code(pattern))));
    if (1..=MAX_VALUES).contains(&facets.values.len()) {
        notes.push(format!("One of {}.", facets.values.iter().map(|value| code(value)).collect::<Vec<_>>().join(", ")));
    }
    if let Some(item) = facets.item.as_deref().map(of_facets).filter(|notes| !notes.is_empty()) {
        notes.push(format!("Each item: {}", item.join(" ")));
    }
    notes
}

fn range(min: Option<&Bound>, max: Option<&Bound>) -> Option<String> {
    let side = |bound: &Bound, [inclusive, exclusive]: [&str; 2]| {
        format!("{} {}", if bound.is_inclusive { inclusive } else { exclusive }, code(&bound.value))
    };
    match (min.map(|it| side(it, ["At least", "Above"])), max) {
        (Some(min), Some(max)) => Some(format!("{min} and {}.", side(max, ["at most", "below"]))),
        (Some(min), None) => Some(format!("{min}.")),
        (None, max) => Some(format!("{}.", side(max?, ["At most", "Below"]))),
    }
}

fn dotnet_default(field: &Field, model: &Model) -> Option<String> {
    let is_value_type = matches!(field.path.first(), Some(Term::Element { is_nillable: false, .. }));
    if !(is_value_type && field.occurrence.is_optional && !field.occurrence.repeats) {
        return None;
    }
    match &field.ty {
        Ty::Builtin(builtin) => match (builtin.class, builtin.path) {
            (Class::Integer | Class::Float, _) | (_, "rt::types::Decimal") => Some("0".to_owned()),
            (_, "bool") => Some("`false`".to_owned()),
            (_, "rt::types::DateTime" | "rt::types::UtcDateTime") => Some("the start of the year 1".to_owned()),
            _ => None,
        },
        Ty::Item(id) => match &model.items[*id].kind {
            ItemKind::Enumeration(it) => it.values.first().map(|first| code(&first.text)),
            _ => None,
        },
        Ty::Wrapped(..) => None,
    }
}
