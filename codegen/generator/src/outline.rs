//! A contract in words: for `inspect`, and for saying what changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use wsdl_messages::SoapVersion;

use crate::error::printable;
use crate::resolve::model::{
    Field, Home, Interface, ItemId, ItemKind, Message, Model, Operation, Port, Role, Term, Ty, Wrapper,
};

fn type_name(model: &Model, ty: &Ty) -> String {
    match ty {
        Ty::Builtin(builtin) => builtin.path.rsplit("::").next().unwrap_or_default().to_owned(),
        Ty::Item(id) => format!("{}::{}", model.module(&model.items[*id].home), model.items[*id].ident),
        Ty::Wrapped(wrapper, inner) => {
            let wrapper = match wrapper {
                Wrapper::Option => "Option",
                Wrapper::Vec => "Vec",
                Wrapper::Box => "Box",
                Wrapper::Nillable => "Nillable",
                Wrapper::List => "List",
            };
            format!("{wrapper}<{}>", type_name(model, inner))
        }
    }
}

fn body_name(model: &Model, message: &Message) -> Option<String> {
    message.body.as_ref().map(|(ty, _)| type_name(model, ty))
}

fn signature(model: &Model, operation: &Operation) -> String {
    let request = body_name(model, &operation.request).unwrap_or_default();
    match &operation.response {
        Some(response) => format!("({request}) -> {}", body_name(model, response).unwrap_or("()".to_owned())),
        None => format!("({request}), one-way"),
    }
}

/// An operation's headers and faults, each as a label and the elements' names.
fn extras(model: &Model, operation: &Operation) -> Vec<String> {
    let members = |id: ItemId| {
        let id = if let ItemKind::Alias(target) = model.items[id].kind { target } else { id };
        model.items[id].kind.fields().iter().map(|field| field.hint.as_str()).collect::<Vec<_>>().join(", ")
    };
    let sets = [
        ("request headers", operation.request.headers),
        ("reply headers", operation.response.as_ref().and_then(|response| response.headers)),
        ("faults", operation.fault),
    ];
    sets.into_iter().filter_map(|(label, id)| Some(format!("{label}: {}", members(id?)))).collect()
}

fn describe_port(port: &Port) -> String {
    let mut text = port.service.as_ref().map_or("binding".to_owned(), |service| format!("service {service}, port"));
    let _ = write!(text, " {}: SOAP {}", port.name, if port.version == SoapVersion::V1_1 { "1.1" } else { "1.2" });
    text.extend(port.addressing.map(|_| ", WS-Addressing").into_iter().chain(port.has_mtom.then_some(", MTOM")));
    text
}

pub(crate) fn describe(model: &Model) -> String {
    let describe_interface = |interface: &Interface| {
        let mut text = format!("{} (module {})\n", interface.name, interface.module);
        for port in &interface.ports {
            let address = port.address.as_ref().map(|address| format!(", at {address}")).unwrap_or_default();
            let _ = writeln!(text, "  {}{address}", describe_port(port));
        }
        for operation in &interface.operations {
            let _ = writeln!(text, "\n  {}\n    {}{}", operation.name, operation.method, signature(model, operation));
            extras(model, operation).iter().for_each(|line| _ = writeln!(text, "    {line}"));
        }
        text
    };
    printable(&model.interfaces.iter().map(describe_interface).collect::<Vec<_>>().join("\n"))
}

pub(crate) fn describe_type(model: &Model, name: &str) -> Option<String> {
    let mut text = String::new();
    for (id, item) in model.items.iter().enumerate() {
        let path = type_name(model, &Ty::Item(id));
        if ![&path, &item.ident, &item.xml_name.local].iter().any(|it| *it == name) {
            continue;
        }
        let _ = writeln!(text, "{path} ({{{}}}{})", item.xml_name.namespace, item.xml_name.local);
        let kind = if let ItemKind::Alias(target) = item.kind { &model.items[target].kind } else { &item.kind };
        if let ItemKind::Enumeration(it) = kind {
            it.values.iter().for_each(|value| _ = writeln!(text, "  {} = {:?}", value.ident, value.text));
        }
        for field in kind.fields() {
            let wire_name = field.path.first().and_then(Term::name).map(|name| &name.local);
            let wire_name = wire_name.map(|name| format!(" ({}{name})", if field.is_attribute() { "@" } else { "" }));
            let _ = writeln!(text, "  {}: {}{}", field.ident, field_type(model, field), wire_name.unwrap_or_default());
        }
    }
    (!text.is_empty()).then(|| printable(&text))
}

/// Each operation, type, field and value by name, with what it is.
struct Facts {
    /// By owner, then by member. The owner's own entry has an empty member.
    entries: BTreeMap<(String, String), String>,
    /// The members of each type, in wire order.
    orders: BTreeMap<String, Vec<String>>,
}

impl Facts {
    fn of(model: &Model) -> Self {
        let mut facts = Self { entries: BTreeMap::new(), orders: BTreeMap::new() };
        for interface in &model.interfaces {
            for port in &interface.ports {
                facts.entries.insert((format!("port {}", port.name), String::new()), describe_port(port));
            }
            for operation in &interface.operations {
                let owner = if model.interfaces.len() > 1 { format!("{}.", interface.name) } else { String::new() };
                let parts = [signature(model, operation), format!("action {}", operation.action)];
                let what = parts.into_iter().chain(extras(model, operation)).collect::<Vec<_>>().join("; ");
                facts.entries.insert((format!("operation {owner}{}", operation.name), String::new()), what);
            }
        }
        for (id, item) in model.items.iter().enumerate().filter(|(_, item)| matches!(item.home, Home::Namespace(_))) {
            let owner = type_name(model, &Ty::Item(id));
            let members: Vec<(String, String)> = match &item.kind {
                ItemKind::Enumeration(it) => {
                    it.values.iter().map(|it| (format!("value {owner}.{}", it.text), String::new())).collect()
                }
                kind => {
                    let word = if item.role == Role::Subtypes { "subtype" } else { "field" };
                    kind.fields()
                        .iter()
                        .map(|it| (format!("{word} {owner}.{}", it.hint), field_type(model, it)))
                        .collect()
                }
            };
            let owner = format!("type {owner}");
            if matches!(item.kind, ItemKind::Struct(_)) {
                facts.orders.insert(owner.clone(), members.iter().map(|(member, _)| member.clone()).collect());
            }
            facts.entries.insert((owner.clone(), String::new()), format!("in {}", item.xml_name.namespace));
            facts.entries.extend(members.into_iter().map(|(member, what)| ((owner.clone(), member), what)));
        }
        facts
    }

    fn has_owner(&self, owner: &str) -> bool {
        self.entries.contains_key(&(owner.to_owned(), String::new()))
    }
}

fn field_type(model: &Model, field: &Field) -> String {
    let is_nillable = matches!(field.path.first(), Some(Term::Element { is_nillable: true, .. }));
    let required = if !field.occurrence.is_optional && is_nillable { ", required" } else { "" };
    format!("{}{required}{}", type_name(model, &field.full_ty()), if is_nillable { ", nillable" } else { "" })
}

pub(crate) fn changes(old: &Model, new: &Model) -> Vec<String> {
    let (old, new) = (Facts::of(old), Facts::of(new));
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
