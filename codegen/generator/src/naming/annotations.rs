//! Which types and fields the settings' `derives` and `attributes` name. They can go by Rust names, so this comes last.

use std::collections::BTreeSet;

use crate::model::{Annotations, Item, ItemKind, Model, Role};
use crate::settings::{Settings, matches_glob};

pub(super) fn assign_annotations(model: &mut Model, settings: &Settings) {
    if settings.derives.is_empty() && settings.attributes.is_empty() {
        return;
    }
    let mut used = BTreeSet::new();
    for item in &model.items {
        if matches!(item.kind, ItemKind::Alias(_)) {
            continue;
        }
        let type_names = names_of(item, model);
        let mut annotations = Annotations::default();
        for (table, entries, found) in [
            ("derives", &settings.derives, &mut annotations.derives),
            ("attributes", &settings.attributes, &mut annotations.attributes),
        ] {
            for (key, values) in entries {
                if split_member(key).is_none() && matches_any(key, &type_names) {
                    used.insert((table, key));
                    found.extend_from_slice(values);
                }
            }
        }
        for (key, values) in &settings.attributes {
            let Some((owner, member)) = split_member(key) else { continue };
            for (name, ident) in members(item) {
                if matches_any(owner, &type_names) && matches_any(member, &[name, ident]) {
                    used.insert(("attributes", key));
                    annotations.member_attributes.entry(ident.to_owned()).or_default().extend_from_slice(values);
                }
            }
        }
        model.annotations.insert((item.module_id.clone(), item.ident.clone()), annotations);
    }
    for (table, entries) in [("derives", &settings.derives), ("attributes", &settings.attributes)] {
        for key in entries.keys().filter(|key| !used.contains(&(table, *key))) {
            model
                .unmatched_settings
                .push(format!("nothing that is generated matches {key:?} in the settings' {table}"));
        }
    }
}

fn matches_any(pattern: &str, names: &[impl AsRef<str>]) -> bool {
    names.iter().any(|name| matches_glob(pattern, name.as_ref()))
}

/// The two halves of `Type.member`. A dot in a `{namespace}` divides nothing.
fn split_member(key: &str) -> Option<(&str, &str)> {
    key.rsplit_once('.').filter(|(_, member)| !member.contains('}'))
}

fn names_of(item: &Item, model: &Model) -> Vec<String> {
    let mut names = vec![item.ident.clone(), format!("{}::{}", model.module(&item.module_id), item.ident)];
    // The other items only borrow the name of what they are in, or stand for.
    if matches!(item.role, Role::Type | Role::Element) {
        names.extend([item.xml_name.local.clone(), item.xml_name.to_string()]);
    }
    names
}

/// The name in the contract and in Rust of each field or variant.
fn members(item: &Item) -> Vec<(&str, &str)> {
    match &item.kind {
        ItemKind::Enumeration(enumeration) => {
            enumeration.values.iter().map(|value| (&*value.text, &*value.ident)).collect()
        }
        kind => kind.fields().iter().map(|field| (&*field.name_hint, &*field.ident)).collect(),
    }
}
