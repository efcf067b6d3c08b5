//! The names of modules: one for each namespace, and one for each interface.

use std::collections::{BTreeSet, HashMap};

use super::collisions::{Candidate, disambiguate_by_priority};
use super::identifiers;
use crate::error::{Error, Result};
use crate::model::{Model, ModuleId, Term};
use crate::settings::Settings;

pub(super) fn name_modules(model: &mut Model, settings: &Settings) -> Result<()> {
    if let Some(name) = settings.modules.values().find(|name| identifiers::module(name) != **name) {
        return Err(Error::settings(format!(
            "{name:?} cannot be the name of a module; try {:?}",
            identifiers::module(name)
        )));
    }
    let (with_items, others) = namespaces(model, false);
    let (low_priority_with_items, low_priority_others) = namespaces(model, true);
    let low_priority: BTreeSet<&str> = low_priority_with_items
        .union(&low_priority_others)
        .copied()
        .filter(|it| !with_items.contains(it) && !others.contains(it))
        .collect();

    // Where two namespaces end alike, both get a longer name, so that neither looks like the main one.
    let mut short_names: HashMap<String, usize> = HashMap::new();
    with_items.iter().for_each(|uri| *short_names.entry(identifiers::namespace_module(uri, 1)).or_default() += 1);
    let namespaces: Vec<&str> = with_items.iter().chain(&others).chain(&low_priority).copied().collect();
    let namespace_candidates = namespaces.iter().map(|uri| {
        let segments =
            if short_names.get(&identifiers::namespace_module(uri, 1)).is_some_and(|count| *count > 1) { 2 } else { 1 };
        (
            *uri,
            Candidate {
                preferred: identifiers::namespace_module(uri, segments),
                fallback: Some(identifiers::namespace_module(uri, segments + 1)),
            },
        )
    });
    let interface_candidates = model.interfaces.iter().map(|interface| {
        let name = interface.name.as_str();
        (
            name,
            Candidate {
                preferred: identifiers::module(name),
                fallback: Some(identifiers::module(&format!("{name} client"))),
            },
        )
    });
    let mut candidates: Vec<(usize, (&str, Candidate))> =
        namespace_candidates.chain(interface_candidates).enumerate().collect();
    candidates.sort_by_key(|(_, (key, _))| !settings.modules.contains_key(*key));
    let indexes: Vec<usize> = candidates.iter().map(|(index, _)| *index).collect();
    let is_low_priority = |index: usize| {
        namespaces.get(index).map_or_else(
            || model.interfaces[index - namespaces.len()].is_low_priority,
            |uri| low_priority.contains(uri),
        )
    };
    let candidates = candidates.into_iter().map(|(index, (key, candidate))| {
        (settings.modules.get(key).cloned().map_or(candidate, Candidate::from), is_low_priority(index))
    });
    let mut idents: Vec<(usize, String)> = indexes.into_iter().zip(disambiguate_by_priority(candidates, &[])).collect();
    idents.sort();

    let mut idents = idents.into_iter().map(|(_, ident)| ident);
    let namespaces = namespaces.into_iter().map(str::to_owned).zip(&mut idents).collect();
    model.namespaces = namespaces;
    model.interfaces.iter_mut().zip(idents).for_each(|(interface, ident)| interface.module = ident);
    Ok(())
}

/// Among the items of low priority, or else the others: the namespaces that have any, and those that are only mentioned.
fn namespaces(model: &Model, is_low_priority: bool) -> (BTreeSet<&str>, BTreeSet<&str>) {
    let items = || {
        model
            .items
            .iter()
            .enumerate()
            .filter(move |(id, _)| model.is_low_priority(*id) == is_low_priority)
            .map(|(_, item)| item)
    };
    let operations =
        model.interfaces.iter().filter(|it| it.is_low_priority == is_low_priority).flat_map(|it| &it.operations);
    let bodies = operations.flat_map(|it| it.messages()).flat_map(|it| &it.body).map(|it| &it.1);
    let terms = items().flat_map(|item| item.kind.fields()).flat_map(|field| &field.path).chain(bodies);
    let with_items: BTreeSet<&str> = items()
        .filter(|it| matches!(it.module_id, ModuleId::Namespace(_)))
        .map(|it| it.xml_name.namespace.as_str())
        .collect();
    let others = terms.filter_map(Term::namespace).chain([""]).filter(|it| !with_items.contains(it)).collect();
    (with_items, others)
}

/// `preferred`, with underscores after it until it is free.
pub(crate) fn unused_module_name(preferred: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = preferred.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    name
}
