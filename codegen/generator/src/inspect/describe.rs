//! A contract's services, operations and types as text.

use std::fmt::Write;

use wsdl_messages::SoapVersion;

use crate::error::printable;
use crate::model::{
    Builtin, Field, Interface, Item, ItemId, ItemKind, Message, Model, Operation, Port, Term, Ty, Wrapper,
};

pub(super) fn type_name(model: &Model, ty: &Ty) -> String {
    match ty {
        Ty::Builtin(Builtin { custom: Some(index), .. }) => format!("Parsed<{}>", model.custom_types[*index].path),
        Ty::Builtin(builtin) => builtin.path.rsplit("::").next().unwrap_or_default().to_owned(),
        Ty::Item(id) => format!("{}::{}", model.module(&model.items[*id].module_id), model.items[*id].ident),
        Ty::Wrapped(wrapper, inner) => {
            let wrapper = match wrapper {
                Wrapper::Option => "Option",
                Wrapper::Vec => "Vec",
                Wrapper::Box => "Box",
                Wrapper::Nillable => "Nillable",
                Wrapper::OrNil(_) => "OrNil",
                Wrapper::List => "List",
            };
            format!("{wrapper}<{}>", type_name(model, inner))
        }
    }
}

fn body_name(model: &Model, message: &Message) -> Option<String> {
    message.body.as_ref().map(|(ty, _)| type_name(model, ty))
}

pub(super) fn signature(model: &Model, operation: &Operation) -> String {
    let request = body_name(model, &operation.request).unwrap_or_default();
    match &operation.response {
        Some(response) => format!("({request}) -> {}", body_name(model, response).unwrap_or("()".to_owned())),
        None => format!("({request}), one-way"),
    }
}

/// An operation's headers and faults, each as a label and the elements' names.
pub(super) fn headers_and_faults(model: &Model, operation: &Operation) -> Vec<String> {
    let members = |id: ItemId| {
        let id = if let ItemKind::Alias(target) = model.items[id].kind { target } else { id };
        model.items[id].kind.fields().iter().map(|field| field.name_hint.as_str()).collect::<Vec<_>>().join(", ")
    };
    let sets = [
        ("request headers", operation.request.headers),
        ("reply headers", operation.response.as_ref().and_then(|response| response.headers)),
        ("faults", operation.fault),
    ];
    sets.into_iter().filter_map(|(label, id)| Some(format!("{label}: {}", members(id?)))).collect()
}

pub(super) fn describe_port(port: &Port) -> String {
    let mut text = port.service.as_ref().map_or("binding".to_owned(), |service| format!("service {service}, port"));
    let _ = write!(text, " {}: SOAP {}", port.name, if port.version == SoapVersion::V1_1 { "1.1" } else { "1.2" });
    if port.addressing.is_some() {
        text += ", WS-Addressing";
    }
    if port.has_mtom {
        text += ", MTOM";
    }
    text
}

/// What a plain schema gives, a line each.
fn list_types(model: &Model) -> String {
    let line = |(id, item): (ItemId, &Item)| format!("{} ({})\n", type_name(model, &Ty::Item(id)), item.xml_name);
    let mut lines: Vec<String> = model.items.iter().enumerate().map(line).collect();
    lines.sort();
    printable(&lines.concat())
}

pub(crate) fn describe(model: &Model) -> String {
    if model.interfaces.is_empty() {
        return list_types(model);
    }
    let describe_interface = |interface: &Interface| {
        let mut text = format!("{} (module {})\n", interface.name, interface.module);
        for port in &interface.ports {
            let address = port.address.as_ref().map(|address| format!(", at {address}")).unwrap_or_default();
            let _ = writeln!(text, "  {}{address}", describe_port(port));
        }
        for operation in &interface.operations {
            let _ = writeln!(text, "\n  {}\n    {}{}", operation.name, operation.method, signature(model, operation));
            headers_and_faults(model, operation).iter().for_each(|line| _ = writeln!(text, "    {line}"));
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
    if text.is_empty() { None } else { Some(printable(&text)) }
}

pub(super) fn field_type(model: &Model, field: &Field) -> String {
    let is_nillable = matches!(field.path.first(), Some(Term::Element { is_nillable: true, .. }));
    let required = if !field.occurrence.is_optional && is_nillable { ", required" } else { "" };
    format!("{}{required}{}", type_name(model, &field.full_ty()), if is_nillable { ", nillable" } else { "" })
}
