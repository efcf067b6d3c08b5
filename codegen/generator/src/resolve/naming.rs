//! Giving everything its identifier. Clashes are settled by name and role, never by order of appearance.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::model::{EnumKind, Field, Home, Interface, Item, ItemId, ItemKind, Model, Role, Term};
use crate::error::{Error, Result};
use crate::names::{self, Wish, distinct, distinct_in_turn};
use crate::settings::Settings;

/// The methods that every generated client has.
const CLIENT_METHODS: [&str; 7] =
    ["new", "builder", "with_soap_header", "with_http_header", "transport", "call", "clone"];

pub(super) fn assign(model: &mut Model, settings: &Settings) -> Result<()> {
    name_modules(model, settings)?;
    let mut by_home: BTreeMap<Home, Vec<ItemId>> = BTreeMap::new();
    (0..model.interfaces.len()).for_each(|index| _ = by_home.entry(Home::Interface(index)).or_default());
    model.items.iter().enumerate().for_each(|(id, item)| by_home.entry(item.home.clone()).or_default().push(id));
    for (home, ids) in by_home {
        let interface = if let Home::Interface(index) = home { model.interfaces.get_mut(index) } else { None };
        name_types(&mut model.items, ids, interface, model.first_late_item.unwrap_or(usize::MAX));
    }
    model.items.iter_mut().for_each(|item| name_members(&mut item.kind));
    model.interfaces.iter_mut().for_each(name_methods_and_ports);
    Ok(())
}

fn name_modules(model: &mut Model, settings: &Settings) -> Result<()> {
    if let Some(name) = settings.modules.values().find(|name| names::module(name) != **name) {
        return Err(Error::settings(format!("{name:?} cannot be the name of a module; try {:?}", names::module(name))));
    }
    let (with_items, others) = namespaces(model, false);
    let (late_with_items, late_others) = namespaces(model, true);
    let late: BTreeSet<&str> = late_with_items
        .union(&late_others)
        .copied()
        .filter(|it| !with_items.contains(it) && !others.contains(it))
        .collect();

    // Where two namespaces end alike, both get a longer name, so that neither looks like the main one.
    let mut short_names: HashMap<String, usize> = HashMap::new();
    with_items.iter().for_each(|uri| *short_names.entry(names::namespace_module(uri, 1)).or_default() += 1);
    let namespaces: Vec<&str> = with_items.iter().chain(&others).chain(&late).copied().collect();
    let namespace_wishes = namespaces.iter().map(|uri| {
        let segments =
            if short_names.get(&names::namespace_module(uri, 1)).is_some_and(|count| *count > 1) { 2 } else { 1 };
        (
            *uri,
            Wish {
                first: names::namespace_module(uri, segments),
                second: Some(names::namespace_module(uri, segments + 1)),
            },
        )
    });
    let interface_wishes = model.interfaces.iter().map(|it| {
        (
            it.name.as_str(),
            Wish { first: names::module(&it.name), second: Some(names::module(&format!("{} client", it.name))) },
        )
    });
    let mut wishes: Vec<(usize, (&str, Wish))> = namespace_wishes.chain(interface_wishes).enumerate().collect();
    wishes.sort_by_key(|(_, (key, _))| !settings.modules.contains_key(*key));
    let places: Vec<usize> = wishes.iter().map(|(place, _)| *place).collect();
    let is_late = |place: usize| {
        namespaces
            .get(place)
            .map_or_else(|| model.interfaces[place - namespaces.len()].is_late, |uri| late.contains(uri))
    };
    let wishes = wishes
        .into_iter()
        .map(|(place, (key, wish))| (settings.modules.get(key).cloned().map_or(wish, Wish::from), is_late(place)));
    let mut idents: Vec<(usize, String)> = places.into_iter().zip(distinct_in_turn(wishes, &[])).collect();
    idents.sort();

    let mut idents = idents.into_iter().map(|(_, ident)| ident);
    let namespaces = namespaces.into_iter().map(str::to_owned).zip(&mut idents).collect();
    model.namespaces = namespaces;
    model.interfaces.iter_mut().zip(idents).for_each(|(interface, ident)| interface.module = ident);
    Ok(())
}

/// Among the items that are late, or else the others: the namespaces that have any, and those that are only mentioned.
fn namespaces(model: &Model, are_late: bool) -> (BTreeSet<&str>, BTreeSet<&str>) {
    let items =
        || model.items.iter().enumerate().filter(move |(id, _)| model.is_late(*id) == are_late).map(|(_, item)| item);
    let operations = model.interfaces.iter().filter(|it| it.is_late == are_late).flat_map(|it| &it.operations);
    let bodies = operations.flat_map(|it| it.messages()).flat_map(|it| &it.body).map(|it| &it.1);
    let terms = items().flat_map(|item| item.kind.fields()).flat_map(|field| &field.path).chain(bodies);
    let with_items: BTreeSet<&str> =
        items().filter(|it| matches!(it.home, Home::Namespace(_))).map(|it| it.xml_name.namespace.as_str()).collect();
    let others = terms.filter_map(Term::namespace).chain([""]).filter(|it| !with_items.contains(it)).collect();
    (with_items, others)
}

fn name_types(items: &mut [Item], mut ids: Vec<ItemId>, interface: Option<&mut Interface>, first_late: ItemId) {
    ids.sort_by_cached_key(|&id| {
        let item = &items[id];
        (item.role, names::type_name(&item.hint) != item.hint, item.hint.clone(), item.tie_break.clone())
    });
    let wish = |hint: &str, suffix: Option<&str>| Wish {
        first: names::type_name(hint),
        second: suffix.map(|suffix| names::type_name(&format!("{hint} {suffix}"))),
    };
    let reserved: &[&str] = if interface.is_some() { &["Client", "BlockingClient"] } else { &[] };
    let operations = interface.map_or(&mut [][..], |interface| &mut interface.operations);
    let markers = operations.iter().map(|operation| wish(&operation.name, Some("Operation")));
    let types = ids.iter().map(|&id| match &items[id] {
        Item { role: Role::Element, hint, .. } => wish(hint, Some("Element")),
        Item { role: Role::Message, hint, .. } => wish(hint, Some("Message")),
        Item { role: Role::Group, hint, .. } => wish(hint, Some("Group")),
        Item { hint, .. } => wish(hint, None),
    });
    let mut idents = distinct_in_turn(
        markers.map(|wish| (wish, false)).chain(types.zip(ids.iter().map(|id| *id >= first_late))),
        reserved,
    )
    .into_iter();
    operations.iter_mut().zip(&mut idents).for_each(|(operation, ident)| operation.marker = ident);
    ids.into_iter().zip(idents).for_each(|(id, ident)| items[id].ident = ident);
}

fn name_members(kind: &mut ItemKind) {
    const UNLISTED: &str = "Unlisted";
    let idents = match kind {
        ItemKind::Enumeration(it) => {
            let idents = distinct(it.values.iter().map(|value| names::variant(&value.text).into()), &[UNLISTED]);
            return it.values.iter_mut().zip(idents).for_each(|(value, ident)| value.ident = ident);
        }
        ItemKind::Struct(it) => distinct_in_turn(it.fields.iter().map(|it| (field_wish(it), it.is_late)), &["unknown"]),
        ItemKind::Enum(it) => {
            let wish = |variant: &Field| match variant.path.first() {
                Some(Term::Type { is_abstract: true, .. }) => Wish::from(UNLISTED.to_owned()),
                _ => names::variant(&variant.hint).into(),
            };
            distinct(it.variants.iter().map(wish), if it.kind == EnumKind::Union { &[UNLISTED] } else { &[] })
        }
        ItemKind::Pending | ItemKind::Alias(_) => return,
    };
    kind.fields_mut().iter_mut().zip(idents).for_each(|(field, ident)| field.ident = ident);
}

fn field_wish(field: &Field) -> Wish {
    let second = field.is_attribute().then(|| names::member(&format!("{} attribute", field.hint)));
    Wish { first: names::member(&field.hint), second }
}

fn name_methods_and_ports(interface: &mut Interface) {
    let method =
        |name: &str| Wish { first: names::member(name), second: Some(names::member(&format!("{name} operation"))) };
    let methods = distinct(interface.operations.iter().map(|it| method(&it.name)), &CLIENT_METHODS);
    interface.operations.iter_mut().zip(methods).for_each(|(operation, ident)| operation.method = ident);
    // The suffix keeps these apart from namespace constants, which end in NS, and from markers.
    let ports = distinct(
        interface.ports.iter().map(|it| format!("{}_PORT", names::constant(&it.name).trim_end_matches("_PORT")).into()),
        &[],
    );
    interface.ports.iter_mut().zip(ports).for_each(|(port, ident)| port.ident = ident);
}
