//! The methods that edition 2 gives to members: a struct's setters, and an enum's accessors.

use std::collections::HashSet;

use super::collisions::{Candidate, disambiguate};
use crate::model::{Enum, EnumKind, Field, Item, ItemId, ItemKind, SharedMember, Term, Ty, Wrapper};

/// As accessors, these would hide a method that the type has already, or seem to be a standard one.
const RESERVED: &str = "clone clone_from default eq fmt into len ne new serialize to_owned to_string try_into validate";

/// In edition 2, the name of the method that reads the field `ident`.
pub(crate) fn accessor_name(ident: &str) -> String {
    // No field's name ends in an underscore but a keyword's, so this one is free.
    if RESERVED.split(' ').any(|reserved| reserved == ident) { format!("{ident}_") } else { ident.to_owned() }
}

pub(super) fn name_methods(items: &mut [Item]) {
    let mut visited = HashSet::new();
    for id in 0..items.len() {
        match &mut items[id].kind {
            ItemKind::Struct(structure) => name_setters(&mut structure.fields),
            _ => find_shared_members(items, id, &mut visited),
        }
    }
}

/// A field's own name is kept for its accessor, so a setter that would have it gets a number.
fn name_setters(fields: &mut [Field]) {
    let taken: Vec<String> = fields.iter().map(|field| field.ident.clone()).collect();
    let taken: Vec<&str> = taken.iter().map(String::as_str).collect();
    let optional: Vec<&mut Field> = fields.iter_mut().filter(|field| !field.is_required()).collect();
    let preferred = |field: &Field| Candidate::from(format!("with_{}", field.ident.trim_end_matches('_')));
    let names = disambiguate(optional.iter().map(|field| preferred(field)), &taken);
    optional.into_iter().zip(names).for_each(|(field, name)| field.setter = Some(name));
}

fn find_shared_members(items: &mut [Item], id: ItemId, visited: &mut HashSet<ItemId>) {
    let ItemKind::Enum(Enum { kind: kind @ (EnumKind::Choice | EnumKind::Subtypes), variants, .. }) = &items[id].kind
    else {
        return;
    };
    let is_of_subtypes = *kind == EnumKind::Subtypes;
    let held = |variant: &Field| match variant.ty.unboxed() {
        Ty::Item(held) => Some(*held),
        _ => None,
    };
    let Some(held) = variants.iter().map(held).collect::<Option<Vec<ItemId>>>() else { return };
    if !visited.insert(id) {
        return;
    }
    held.iter().for_each(|&inner| find_shared_members(items, inner, visited));
    let members: Vec<_> = held.iter().map(|&inner| members_of(&items[inner])).collect();
    let mut shared = Vec::new();
    for &(field, _) in members.first().into_iter().flatten() {
        // A restriction may leave out an optional member of its base (XSD 1.0 part 1, section 3.9.6).
        let may_be_left_out = is_of_subtypes
            && !field.is_required()
            && matches!(field.path.first(), Some(Term::Element { .. }))
            && matches!(field.full_ty(), Ty::Wrapped(Wrapper::Option | Wrapper::Vec, _));
        let ident_among = |members: &Vec<(&Field, &str)>| {
            let mut same = members.iter().filter(|(other, _)| is_same_member(field, other));
            // Of two elements with one name, neither is the member.
            match (same.next(), same.next()) {
                (Some((_, ident)), None) => Some(Some((*ident).to_owned())),
                (None, _) if may_be_left_out && !members.iter().any(|(other, _)| may_hold(other, field)) => Some(None),
                _ => None,
            }
        };
        if let Some(idents) = members.iter().map(ident_among).collect() {
            shared.push(SharedMember { field: field.clone(), accessor: accessor_name(&field.ident), idents });
        }
    }
    if let ItemKind::Enum(value_enum) = &mut items[id].kind {
        value_enum.shared = shared;
    }
}

/// Each with the name of its field or its accessor.
fn members_of(item: &Item) -> Vec<(&Field, &str)> {
    match &item.kind {
        ItemKind::Struct(structure) => structure.fields.iter().map(|field| (field, field.ident.as_str())).collect(),
        ItemKind::Enum(value_enum) => value_enum.shared.iter().map(|it| (&it.field, it.accessor.as_str())).collect(),
        _ => Vec::new(),
    }
}

fn is_same_member(one: &Field, other: &Field) -> bool {
    let has_same_term = match (one.path.first(), other.path.first()) {
        (Some(Term::Element { name, .. }), Some(Term::Element { name: other, .. })) => name == other,
        (term, other) => term == other,
    };
    has_same_term && one.full_ty().without_boxes() == other.full_ty().without_boxes()
}

/// Whether the element of `member` could be read into `field`: one of its name, a group or a wildcard.
fn may_hold(field: &Field, member: &Field) -> bool {
    match (field.path.first(), member.path.first()) {
        (Some(Term::Element { name, .. }), Some(Term::Element { name: wanted, .. })) => name == wanted,
        (Some(Term::Attribute { .. } | Term::AnyAttribute), _) => false,
        _ => true,
    }
}
