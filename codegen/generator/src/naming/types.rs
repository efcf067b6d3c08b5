//! The names of one module's structs, enums and operation markers.

use std::collections::HashSet;

use super::collisions::{Candidate, disambiguate_by_priority};
use super::identifiers;
use crate::model::{Interface, Item, ItemId, Role};
use crate::settings::Settings;

pub(super) fn name_types(
    items: &mut [Item],
    mut ids: Vec<ItemId>,
    interface: Option<&mut Interface>,
    first_low_priority: ItemId,
    settings: &Settings,
) {
    ids.sort_by_cached_key(|&id| {
        let item = &items[id];
        (
            item.role,
            identifiers::type_name(&item.name_hint) != item.name_hint,
            item.name_hint.clone(),
            item.tie_break.clone(),
        )
    });
    let candidate = |name_hint: &str, suffix: Option<&str>| Candidate {
        preferred: identifiers::type_name(name_hint),
        fallback: suffix.map(|suffix| identifiers::type_name(&format!("{name_hint} {suffix}"))),
    };
    let reserved: &[&str] = if interface.is_some() { &["Client", "BlockingClient"] } else { &[] };
    // In edition 2, a header struct or a fault enum yields to an operation whether or not that is selected.
    let mut declared = HashSet::new();
    if let Some(interface) = &interface
        && settings.has_edition_2()
    {
        declared.extend(interface.declared_operations.iter().map(|name| identifiers::type_name(name)));
    }
    let operations = interface.map_or(&mut [][..], |interface| &mut interface.operations);
    let markers = operations.iter().map(|operation| candidate(&operation.name, Some("Operation")));
    let types = ids.iter().map(|&id| match &items[id] {
        Item { name_hint, .. } if declared.contains(&identifiers::type_name(name_hint)) => {
            candidate(&format!("{name_hint} Type"), None)
        }
        Item { role: Role::Element, name_hint, .. } => candidate(name_hint, Some("Element")),
        Item { role: Role::Message, name_hint, .. } => candidate(name_hint, Some("Message")),
        Item { role: Role::Group, name_hint, .. } => candidate(name_hint, Some("Group")),
        Item { name_hint, .. } => candidate(name_hint, None),
    });
    let mut idents = disambiguate_by_priority(
        markers.map(|candidate| (candidate, false)).chain(types.zip(ids.iter().map(|id| *id >= first_low_priority))),
        reserved,
    )
    .into_iter();
    operations.iter_mut().zip(&mut idents).for_each(|(operation, ident)| operation.marker = ident);
    ids.into_iter().zip(idents).for_each(|(id, ident)| items[id].ident = ident);
}
