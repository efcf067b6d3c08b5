//! Operations: their actions, headers and faults.

use std::collections::{BTreeMap, HashMap};

use wsdl_messages::QName;

use super::resolver::Resolver;
use crate::error::{Error, Result};
use crate::model::{
    Doc, EnumKind, Field, Item, ItemId, ItemKind, ModuleId, Occurrence, Operation, Role, Struct, Term, Ty, Wrapper,
};
use crate::parse::wsdl_model::{AbstractOperation, BoundMessage, BoundOperation, MessageUse, PortType};
use crate::settings::matches_glob;

/// The headers of a message, or the details of an operation's faults, by element name.
type ElementSet = BTreeMap<QName, Field>;

#[derive(Clone, Copy)]
enum SetKind {
    RequestHeaders,
    ResponseHeaders,
    Fault,
}

impl<'c> Resolver<'c> {
    pub(super) fn operations(
        &mut self,
        port_type: &'c PortType,
        bound: &[&'c BoundOperation],
        has_addressing: bool,
    ) -> Result<Vec<Operation>> {
        let mut operations = Vec::new();
        let mut request_headers = Vec::new();
        let mut response_headers = Vec::new();
        let mut faults = Vec::new();
        for (bound, declared) in bound.iter().zip(declarations(port_type, bound)) {
            let name = &bound.name;
            let bodies = self.skip_on_error(format!("the operation {name}"), |this| {
                let missing = || bound.place.invalid(format!("it is not in the port type {}", port_type.name));
                let declared = declared.ok_or_else(missing)?;
                let input = match &declared.input {
                    Some(input) if !declared.is_outbound => input,
                    _ => return Err(bound.place.unsupported("an operation that the service starts")),
                };
                let response =
                    declared.output.as_ref().map(|output| this.message(port_type, bound, output, true)).transpose()?;
                Ok((declared, input, this.message(port_type, bound, input, false)?, response))
            })?;
            let Some((declared, input, request, response)) = bodies else { continue };
            let headers = self.headers(name, &bound.input)?;
            let custom_client = self.custom_client(name, &headers)?;
            request_headers.push(headers);
            response_headers.push(self.headers(name, &bound.output)?);
            faults.push(self.fault_details(declared)?);
            let from_settings = self.settings_doc(&self.settings.docs.operations, "operations", name);
            let needs_action = has_addressing || input.action.is_some() || bound.action.is_empty();
            operations.push(Operation {
                name: name.clone(),
                marker: String::new(),
                method: String::new(),
                doc: Doc { from_contract: declared.doc.clone(), from_settings },
                action: bound.action.clone(),
                addressing_action: Some(addressing_action(port_type, declared, input, bound))
                    .filter(|it| needs_action && *it != bound.action),
                reply_action: reply_action(port_type, declared),
                is_idempotent: self.settings.reads.iter().any(|pattern| matches_glob(pattern, name)),
                is_encoded: bound.is_encoded(),
                request,
                response,
                fault: None,
                custom_client,
            });
        }
        let request_headers = self.set_items(&operations, request_headers, SetKind::RequestHeaders);
        let response_headers = self.set_items(&operations, response_headers, SetKind::ResponseHeaders);
        let faults = self.set_items(&operations, faults, SetKind::Fault);
        for (index, operation) in operations.iter_mut().enumerate() {
            operation.request.headers = request_headers[index];
            operation.fault = faults[index];
            operation.response.iter_mut().for_each(|response| response.headers = response_headers[index]);
        }
        Ok(operations)
    }

    /// All are optional, as WSDL cannot say which a service requires.
    fn headers(&mut self, operation: &str, bound: &BoundMessage) -> Result<ElementSet> {
        let mut set = ElementSet::new();
        for header in &bound.headers {
            let field = self.skip_on_error(format!("the header {} of {operation}", header.part), |this| {
                let message = this.index.messages.find(&header.message)?;
                let missing = || {
                    header.message.place.invalid(format!("the message {} has no part {}", message.name, header.part))
                };
                let part = message.parts.iter().find(|part| part.name == header.part).ok_or_else(missing)?;
                this.part_field(part, header.namespace.as_deref().unwrap_or_default(), Occurrence::OPTIONAL)
            })?;
            field.into_iter().for_each(|field| insert(&mut set, field));
        }
        Ok(set)
    }

    fn fault_details(&mut self, operation: &AbstractOperation) -> Result<ElementSet> {
        let mut set = ElementSet::new();
        for fault in &operation.faults {
            let name = fault.name.as_ref().unwrap_or(&fault.message.name.local);
            let fields = self.skip_on_error(format!("the fault {name} of {}", operation.name), |this| {
                let parts = &this.index.messages.find(&fault.message)?.parts;
                parts.iter().map(|part| this.part_field(part, "", Occurrence::default())).collect::<Result<Vec<_>>>()
            })?;
            for mut field in fields.into_iter().flatten() {
                // A nil detail says nothing, and reads as no detail.
                if let Ty::Wrapped(Wrapper::Option, inner) = field.ty {
                    field.ty = *inner;
                }
                insert(&mut set, field);
            }
        }
        Ok(set)
    }

    fn custom_client(&self, operation: &str, headers: &ElementSet) -> Result<Option<usize>> {
        let clients = &self.settings.clients;
        match clients.iter().position(|client| headers.keys().all(|name| client.headers.contains(&name.local))) {
            None if !clients.is_empty() => {
                let names: Vec<_> = headers.keys().map(|name| name.local.as_str()).collect();
                Err(Error::settings(format!(
                    "none of the settings' clients supplies the headers of {operation}: {}",
                    names.join(", ")
                )))
            }
            client => Ok(client),
        }
    }

    /// One item for each distinct set. The first operation names it, and the others get aliases.
    fn set_items(&mut self, operations: &[Operation], sets: Vec<ElementSet>, kind: SetKind) -> Vec<Option<ItemId>> {
        let (suffix, role) = match kind {
            SetKind::RequestHeaders => ("RequestHeaders", Role::Headers),
            SetKind::ResponseHeaders => ("ResponseHeaders", Role::Headers),
            SetKind::Fault => ("Fault", Role::Fault),
        };
        let first = sets.iter().find(|set| !set.is_empty());
        // Whether all share one set depends on which operations are selected, so edition 2 names none by that.
        let is_shared = !self.settings.has_edition_2()
            && sets.iter().all(|set| set.is_empty() || first.is_some_and(|first| first.keys().eq(set.keys())));
        let mut made: HashMap<Vec<QName>, ItemId> = HashMap::new();
        let mut item_for = |(operation, set): (&Operation, ElementSet)| {
            let names = Some(set.keys().cloned().collect::<Vec<_>>()).filter(|names| !names.is_empty())?;
            let custom_client = operation.custom_client.map(|index| &self.settings.clients[index]);
            let custom_client =
                custom_client.filter(|it| matches!(kind, SetKind::RequestHeaders) && it.headers.len() == names.len());
            let shared_name = if is_shared { Some(suffix.to_owned()) } else { None };
            let common = custom_client.and_then(|it| it.headers_type.clone()).or(shared_name);
            let fields = set.into_values().collect();
            let content = match (made.get(&names), role) {
                (Some(&id), _) if common.is_some() => return Some(id),
                (Some(&id), _) => ItemKind::Alias(id),
                (None, Role::Fault) => ItemKind::enum_of(EnumKind::Choice, fields),
                (None, _) => ItemKind::Struct(Struct { fields, is_any_order: true, ..Struct::default() }),
            };
            let name_hint = common.unwrap_or_else(|| format!("{} {suffix}", operation.name));
            let module_id = ModuleId::Interface(self.model.interfaces.len());
            let id = self.add_item(None, Item::new(module_id, role, QName::new("", suffix), name_hint, content));
            made.entry(names).or_insert(id);
            Some(id)
        };
        operations.iter().zip(sets).map(&mut item_for).collect()
    }
}

fn insert(set: &mut ElementSet, field: Field) {
    set.insert(field.path.first().and_then(Term::name).cloned().unwrap_or_default(), field);
}

/// The port type's operation for each of a binding's. Overloads go by the names of their inputs
/// (WSDL 1.1 §2.5), and then by their order.
pub(super) fn declarations<'c>(
    port_type: &'c PortType,
    bound: &[&BoundOperation],
) -> Vec<Option<&'c AbstractOperation>> {
    let mut by_name: HashMap<&str, Vec<&AbstractOperation>> = HashMap::new();
    port_type.operations.iter().for_each(|it| by_name.entry(&it.name).or_default().push(it));
    let mut overloads_seen: HashMap<(&str, Option<&String>), usize> = HashMap::new();
    let declaration = |bound: &&BoundOperation| {
        let (name, all) = by_name.get_key_value(bound.name.as_str())?;
        let is_named = |it: &&AbstractOperation| it.input.as_ref().is_some_and(|input| input.name == bound.input.name);
        let named: Vec<_> = all.iter().copied().filter(is_named).collect();
        let seen =
            overloads_seen.entry((name, named.first().and_then(|it| it.input.as_ref()?.name.as_ref()))).or_default();
        let candidates = if named.is_empty() { all } else { &named };
        *seen += 1;
        if all.len() == 1 { all.first().copied() } else { candidates.get(*seen - 1).copied() }
    };
    bound.iter().map(declaration).collect()
}

/// The explicit action, else the SOAP action, else the default.
fn addressing_action(
    port_type: &PortType,
    declared: &AbstractOperation,
    input: &MessageUse,
    bound: &BoundOperation,
) -> String {
    let own = input.action.clone().or(Some(bound.action.clone()).filter(|action| !action.is_empty()));
    own.unwrap_or_else(|| default_action(port_type, declared, input))
}

/// The pattern of WS-Addressing 1.0 Metadata §4.4.4, with the default names of WSDL 1.1 §2.4.5.
pub(super) fn default_action(port_type: &PortType, declared: &AbstractOperation, input: &MessageUse) -> String {
    let unnamed = format!("{}{}", declared.name, if declared.output.is_some() { "Request" } else { "" });
    action_of_message(port_type, input.name.as_ref().unwrap_or(&unnamed))
}

/// Empty for a one-way operation.
fn reply_action(port_type: &PortType, declared: &AbstractOperation) -> String {
    let default = |output: &MessageUse| {
        action_of_message(port_type, output.name.as_ref().unwrap_or(&format!("{}Response", declared.name)))
    };
    declared.output.as_ref().map(|output| output.action.clone().unwrap_or_else(|| default(output))).unwrap_or_default()
}

fn action_of_message(port_type: &PortType, message: &str) -> String {
    let namespace = &port_type.name.namespace;
    [namespace.trim_end_matches('/'), &port_type.name.local, message].join(if namespace.starts_with("urn:") {
        ":"
    } else {
        "/"
    })
}
