//! What has changed between two versions of a contract.

use std::collections::{BTreeMap, BTreeSet};

use super::describe::{describe_port, field_type, headers_and_faults, signature, type_name};
use crate::error::printable;
use crate::model::{ItemKind, Model, ModuleId, Role, Ty};

/// Each operation, type, field and value by name, with what it is.
struct Summary {
    /// By owner, then by member. The owner's own entry has an empty member.
    entries: BTreeMap<(String, String), String>,
    /// The members of each type, in wire order.
    orders: BTreeMap<String, Vec<String>>,
}

impl Summary {
    fn of(model: &Model) -> Self {
        let mut summary = Self { entries: BTreeMap::new(), orders: BTreeMap::new() };
        for interface in &model.interfaces {
            for port in &interface.ports {
                summary.entries.insert((format!("port {}", port.name), String::new()), describe_port(port));
            }
            for operation in &interface.operations {
                let owner = if model.interfaces.len() > 1 { format!("{}.", interface.name) } else { String::new() };
                let parts = [signature(model, operation), format!("action {}", operation.action)];
                let what = parts.into_iter().chain(headers_and_faults(model, operation)).collect::<Vec<_>>().join("; ");
                summary.entries.insert((format!("operation {owner}{}", operation.name), String::new()), what);
            }
        }
        for (id, item) in
            model.items.iter().enumerate().filter(|(_, item)| matches!(item.module_id, ModuleId::Namespace(_)))
        {
            let owner = type_name(model, &Ty::Item(id));
            let members: Vec<(String, String)> = match &item.kind {
                ItemKind::Enumeration(it) => {
                    it.values.iter().map(|it| (format!("value {owner}.{}", it.text), String::new())).collect()
                }
                kind => {
                    let word = if item.role == Role::Subtypes { "subtype" } else { "field" };
                    kind.fields()
                        .iter()
                        .map(|it| (format!("{word} {owner}.{}", it.name_hint), field_type(model, it)))
                        .collect()
                }
            };
            let owner = format!("type {owner}");
            if matches!(item.kind, ItemKind::Struct(_)) {
                summary.orders.insert(owner.clone(), members.iter().map(|(member, _)| member.clone()).collect());
            }
            summary.entries.insert((owner.clone(), String::new()), format!("in {}", item.xml_name.namespace));
            summary.entries.extend(members.into_iter().map(|(member, what)| ((owner.clone(), member), what)));
        }
        summary
    }

    fn has_owner(&self, owner: &str) -> bool {
        self.entries.contains_key(&(owner.to_owned(), String::new()))
    }
}

pub(crate) fn changes(old: &Model, new: &Model) -> Vec<String> {
    let old = Summary::of(old);
    let new = Summary::of(new);
    let mut lines = Vec::new();
    for key @ (owner, member) in old.entries.keys().chain(new.entries.keys()).collect::<BTreeSet<_>>() {
        let name = if member.is_empty() { owner } else { member };
        // The members of a type that came or went go without saying.
        if !member.is_empty() && old.has_owner(owner) != new.has_owner(owner) {
            continue;
        }
        match (old.entries.get(key), new.entries.get(key)) {
            (None, Some(what)) if member.is_empty() || what.is_empty() => lines.push(format!("added {name}")),
            (None, Some(what)) => lines.push(format!("added {name}: {what}")),
            (Some(_), None) => lines.push(format!("removed {name}")),
            (Some(was), Some(is)) if was != is => {
                lines.push(format!(
                    "{} {name}: was {was}; is {is}",
                    if member.is_empty() { "changed" } else { "retyped" }
                ));
            }
            _ => {}
        }
    }
    for (owner, (was, is)) in old.orders.iter().filter_map(|(owner, was)| Some((owner, (was, new.orders.get(owner)?))))
    {
        if !was.iter().filter(|it| is.contains(it)).eq(is.iter().filter(|it| was.contains(it))) {
            lines.push(format!("reordered the fields of {owner}"));
        }
    }
    lines.iter().map(|line| printable(line)).collect()
}
