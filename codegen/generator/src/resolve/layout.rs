//! Making every type finite, modest in size, and able to have a default.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{Field, Item, ItemId, ItemKind, Term, Ty, Wrapper};

/// A member of more bytes than about this is boxed, or nesting would multiply sizes past the stack.
const MAX_INLINE_BYTES: usize = 8 << 10;
const SMALL_VALUE: usize = 24;
/// clippy objects from 200 bytes up, and a field can take three times `SMALL_VALUE`.
const LARGE_VARIANT_BYTES: usize = 72;

pub(super) fn finalize(items: &mut [Item]) {
    let components = components(items);
    let mut component_of = vec![0; items.len()];
    for (number, component) in components.iter().enumerate() {
        component.iter().for_each(|&id| component_of[id] = number);
    }
    choose_defaults(items, components.concat(), &component_of);
    box_cycles(items, &component_of);
    box_large_members(items);
}

/// The item that `ty` holds in place, rather than behind a pointer.
fn inline_item(ty: &Ty) -> Option<ItemId> {
    match ty {
        Ty::Item(id) => Some(*id),
        Ty::Wrapped(Wrapper::Option | Wrapper::Nillable | Wrapper::OrNil(_), inner) => inline_item(inner),
        _ => None,
    }
}

fn held_inline(field: &Field) -> Option<ItemId> {
    if field.occurrence.repeats { None } else { inline_item(&field.ty) }
}

fn put_in_box(ty: &mut Ty) {
    match ty {
        Ty::Wrapped(_, inner) => put_in_box(inner),
        _ => *ty = ty.clone().wrapped(Wrapper::Box),
    }
}

/// Groups of items that hold each other in place. A group comes after all that it holds.
fn components(items: &[Item]) -> Vec<Vec<ItemId>> {
    let mut graph = DiGraph::<(), (), usize>::default();
    items.iter().for_each(|_| _ = graph.add_node(()));
    for (id, item) in items.iter().enumerate() {
        for held in item.kind.fields().iter().filter_map(held_inline) {
            graph.add_edge(NodeIndex::new(id), NodeIndex::new(held), ());
        }
    }
    kosaraju_scc(&graph).into_iter().map(|group| group.into_iter().map(NodeIndex::index).collect()).collect()
}

/// Every cycle passes through a struct, so an enum's variants can stay as they are.
fn box_cycles(items: &mut [Item], component_of: &[usize]) {
    for (id, item) in items.iter_mut().enumerate().filter(|(_, item)| matches!(item.kind, ItemKind::Struct(_))) {
        for field in item.kind.fields_mut() {
            if held_inline(field).is_some_and(|held| component_of[held] == component_of[id]) {
                put_in_box(&mut field.ty);
            }
        }
    }
}

fn box_large_members(items: &mut [Item]) {
    let mut sizes = vec![SMALL_VALUE; items.len()];
    for id in components(items).into_iter().flatten() {
        let is_struct = matches!(items[id].kind, ItemKind::Struct(_));
        let mut size = SMALL_VALUE;
        for field in items[id].kind.fields_mut() {
            let mut own = held_inline(field).map_or(SMALL_VALUE, |held| sizes[held]);
            if own > MAX_INLINE_BYTES {
                put_in_box(&mut field.ty);
                own = SMALL_VALUE;
            }
            size = if is_struct { size + own } else { size.max(own) };
        }
        sizes[id] = size;
        if let ItemKind::Enum(it) = &mut items[id].kind {
            it.has_large_variant = it.variants.len() > 1 && size > LARGE_VARIANT_BYTES;
        }
    }
}

/// The item whose default is needed for this field's default.
fn needed(field: &Field) -> Option<ItemId> {
    match field.ty {
        Ty::Item(id) if !field.occurrence.is_optional && !field.occurrence.repeats => Some(id),
        _ => None,
    }
}

/// An enum defaults to its first variant that does not lead back to it. A struct that requires
/// itself could never be written out, so such members become optional.
fn choose_defaults(items: &mut [Item], mut waiting: Vec<ItemId>, component_of: &[usize]) {
    let mut has_default = vec![false; items.len()];
    // An abstract type is no valid value, so it is a default only if nothing else can be.
    let mut allows_abstract = false;
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|&id| {
            has_default[id] = try_default(&mut items[id].kind, &has_default, allows_abstract);
            !has_default[id]
        });
        if waiting.len() == before && std::mem::replace(&mut allows_abstract, true) {
            for &id in &waiting {
                let ItemKind::Struct(structure) = &mut items[id].kind else { continue };
                let is_endless = |held: ItemId| !has_default[held] && component_of[held] == component_of[id];
                let endless = structure.fields.iter_mut().filter(|field| needed(field).is_some_and(is_endless));
                endless.for_each(|field| field.occurrence.is_optional = true);
            }
        }
    }
}

fn try_default(kind: &mut ItemKind, has_default: &[bool], allows_abstract: bool) -> bool {
    let is_ready = |field: &Field| needed(field).is_none_or(|id| has_default[id]);
    let is_abstract = |field: &Field| matches!(field.path.first(), Some(Term::Type { is_abstract: true, .. }));
    match kind {
        ItemKind::Enum(it) => {
            let is_alone = it.variants.len() == 1;
            let usable = |variant: &Field| is_ready(variant) && (allows_abstract || is_alone || !is_abstract(variant));
            it.variants.iter().position(usable).map(|default| it.default = default).is_some()
        }
        other => other.fields().iter().all(is_ready),
    }
}
