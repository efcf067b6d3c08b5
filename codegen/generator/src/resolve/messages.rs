//! Operations: their bodies, headers and faults.

use std::collections::{BTreeMap, HashMap};

use wsdl_messages::QName;

use super::model::{
    Doc, EnumKind, Field, Home, Item, ItemId, ItemKind, Message, Occurrence, Operation, Role, Struct, Term, Ty, Wrapper,
};
use super::{Key, Resolver};
use crate::error::{Error, Result};
use crate::parse::wsdl_model::{
    self, AbstractOperation, BoundMessage, BoundOperation, MessageUse, Part, PartContent, PortType,
};
use crate::settings::fits;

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
        let mut by_name: HashMap<&str, Vec<&AbstractOperation>> = HashMap::new();
        port_type.operations.iter().for_each(|it| by_name.entry(&it.name).or_default().push(it));
        let mut operations = Vec::new();
        let (mut request_headers, mut response_headers, mut faults) = (Vec::new(), Vec::new(), Vec::new());
        for bound in bound {
            // Overloads are told apart by the names of their inputs.
            let candidates = by_name.get(bound.name.as_str()).map_or(&[][..], Vec::as_slice);
            let overload =
                candidates.iter().find(|it| it.input.as_ref().is_some_and(|input| input.name == bound.input.name));
            let declared = overload.or(candidates.first()).ok_or_else(|| {
                bound.place.invalid(format!("the operation {} is not in the port type {}", bound.name, port_type.name))
            })?;
            let Some(input) = declared.input.as_ref().filter(|_| !declared.is_outbound) else {
                self.warn(format!("the operation {} is skipped, as it is the service that starts it", bound.name));
                continue;
            };
            let headers = self.headers(&bound.input)?;
            let own_client = self.own_client(&bound.name, &headers)?;
            request_headers.push(headers);
            response_headers.push(self.headers(&bound.output)?);
            faults.push(self.fault_details(declared)?);
            let output = declared.output.as_ref().map(|output| self.message(port_type, bound, output, true));
            let from_settings = self.settings_doc(&self.settings.docs.operations, "operations", &bound.name);
            operations.push(Operation {
                name: bound.name.clone(),
                marker: String::new(),
                method: String::new(),
                doc: Doc { from_contract: declared.doc.clone(), from_settings },
                action: bound.action.clone(),
                addressing_action: Some(addressing_action(port_type, declared, input, bound))
                    .filter(|it| has_addressing && *it != bound.action),
                is_read: self.settings.reads.iter().any(|pattern| fits(pattern, &bound.name)),
                response: output.transpose()?,
                request: self.message(port_type, bound, input, false)?,
                fault: None,
                own_client,
            });
        }
        let request_headers = self.set_items(&operations, request_headers, SetKind::RequestHeaders);
        let response_headers = self.set_items(&operations, response_headers, SetKind::ResponseHeaders);
        let faults = self.set_items(&operations, faults, SetKind::Fault);
        for (index, operation) in operations.iter_mut().enumerate() {
            (operation.request.headers, operation.fault) = (request_headers[index], faults[index]);
            operation.response.iter_mut().for_each(|response| response.headers = response_headers[index]);
        }
        Ok(operations)
    }

    fn message(
        &mut self,
        port_type: &PortType,
        operation: &BoundOperation,
        used: &MessageUse,
        is_output: bool,
    ) -> Result<Message> {
        let bound = if is_output { &operation.output } else { &operation.input };
        if let Some(place) = &bound.attachment {
            let construct = format!(
                "mime:content (SOAP with Attachments) in the operation {}, which can be left out with --operation,",
                operation.name
            );
            return Err(place.unsupported(construct));
        }
        let message = self.index.messages.find(&used.message)?;
        let is_header =
            |part: &Part| bound.headers.iter().any(|it| it.message.name == message.name && it.part == part.name);
        if let Some(name) =
            bound.parts.iter().flatten().find(|name| message.parts.iter().all(|part| part.name != **name))
        {
            return Err(operation.place.invalid(format!("the message {} has no part {name}", message.name)));
        }
        let in_body = |part: &&Part| bound.parts.as_ref().map_or(!is_header(part), |names| names.contains(&part.name));
        let parts: Vec<&Part> = message.parts.iter().filter(in_body).collect();
        let mut facets = Default::default();
        let body = match parts.as_slice() {
            _ if operation.is_rpc => {
                let local = format!("{}{}", operation.name, if is_output { "Response" } else { "" });
                if !QName::is_valid_local(&local) {
                    return Err(operation.place.invalid(format!("{local:?} is not a valid XML name")));
                }
                let name = QName::new(bound.namespace.as_ref().unwrap_or(&port_type.name.namespace), local);
                let id = self.parts_item(name.clone(), message, &parts, false)?;
                // WSDL leaves the name of the reply's wrapper open.
                Some((
                    Ty::Item(id),
                    Term::Element { name, is_nillable: false, reads_any_name: is_output, default: None },
                ))
            }
            [] => None,
            [part] => {
                let type_use = match &part.content {
                    PartContent::Element(reference) => self.type_of(self.index.elements.find(reference)?)?,
                    PartContent::Type(type_use) => Some(type_use),
                };
                facets = self.facets(type_use, &part.place)?;
                Some(self.single_part(part, is_output)?)
            }
            _ => {
                let local = Some(message.name.local.as_str()).filter(|it| QName::is_valid_local(it)).unwrap_or("Body");
                let id = self.parts_item(QName::new(&message.name.namespace, local), message, &parts, true)?;
                Some((Ty::Item(id), Term::Group(id)))
            }
        };
        Ok(Message { body, facets, headers: None })
    }

    fn single_part(&mut self, part: &'c Part, is_output: bool) -> Result<(Ty, Term)> {
        match &part.content {
            PartContent::Element(reference) => {
                let element = self.index.elements.find(reference)?;
                let is_nillable = element.is_nillable && is_output;
                let ty = self.whole_type(self.type_of(element)?)?;
                let default = self.preset(element.preset.as_ref(), &ty, &element.place).map(|preset| preset.text);
                let term = Term::Element { name: element.name.clone(), is_nillable, reads_any_name: false, default };
                Ok((if is_nillable { ty.wrapped(Wrapper::Option) } else { ty }, term))
            }
            PartContent::Type(type_use) => {
                let place = &part.place;
                self.warn(format!(
                    "{place}: a document-style part has a type and no element, so it is sent as <{}>",
                    part.name
                ));
                let field = self.part_field(part, "", Occurrence::default())?;
                Ok((self.whole_type(Some(type_use))?, field.path[0].clone()))
            }
        }
    }

    fn parts_item(
        &mut self,
        name: QName,
        message: &wsdl_model::Message,
        parts: &[&'c Part],
        is_sequence: bool,
    ) -> Result<ItemId> {
        let description =
            format!("{:?}", (&name, &message.name, parts.iter().map(|it| &it.name).collect::<Vec<_>>(), is_sequence));
        if let Some(&id) = self.known.get(&Key::Message(description.clone())) {
            return Ok(id);
        }
        let fields =
            parts.iter().map(|part| self.part_field(part, "", Occurrence::default())).collect::<Result<_>>()?;
        let kind = ItemKind::Struct(Struct { fields, is_sequence, ..Struct::default() });
        let item = Item::new(Home::Namespace(name.namespace.clone()), Role::Message, name.clone(), name.local, kind);
        Ok(self.add_item(Some(Key::Message(description.clone())), Item { tie_break: description, ..item }))
    }

    /// A part that has a type is an element of the part's name, in `namespace`.
    fn part_field(&mut self, part: &'c Part, namespace: &str, occurrence: Occurrence) -> Result<Field> {
        match &part.content {
            PartContent::Element(reference) => self.element_field(self.index.elements.find(reference)?, occurrence),
            PartContent::Type(type_use) => {
                Ok(Field { occurrence, ..self.typed_field(QName::new(namespace, &part.name), type_use, &part.place)? })
            }
        }
    }

    /// All are optional, as WSDL cannot say which a service requires.
    fn headers(&mut self, bound: &BoundMessage) -> Result<ElementSet> {
        let mut set = ElementSet::new();
        for header in &bound.headers {
            let message = self.index.messages.find(&header.message)?;
            let part = message.parts.iter().find(|part| part.name == header.part).ok_or_else(|| {
                header.message.place.invalid(format!("the message {} has no part {}", message.name, header.part))
            })?;
            insert(
                &mut set,
                self.part_field(part, header.namespace.as_deref().unwrap_or_default(), Occurrence::OPTIONAL)?,
            );
        }
        Ok(set)
    }

    fn fault_details(&mut self, operation: &AbstractOperation) -> Result<ElementSet> {
        let mut set = ElementSet::new();
        for fault in &operation.faults {
            for part in &self.index.messages.find(&fault.message)?.parts {
                let mut field = self.part_field(part, "", Occurrence::default())?;
                // A nil detail says nothing, and reads as no detail.
                if let Ty::Wrapped(Wrapper::Option, inner) = field.ty {
                    field.ty = *inner;
                }
                insert(&mut set, field);
            }
        }
        Ok(set)
    }

    fn own_client(&self, operation: &str, headers: &ElementSet) -> Result<Option<usize>> {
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
        let is_shared = sets.iter().all(|set| set.is_empty() || first.is_some_and(|first| first.keys().eq(set.keys())));
        let mut made: HashMap<Vec<QName>, ItemId> = HashMap::new();
        let mut item_for = |(operation, set): (&Operation, ElementSet)| {
            let names = Some(set.keys().cloned().collect::<Vec<_>>()).filter(|names| !names.is_empty())?;
            let own_client = operation.own_client.map(|index| &self.settings.clients[index]);
            let own_client =
                own_client.filter(|it| matches!(kind, SetKind::RequestHeaders) && it.headers.len() == names.len());
            let common = own_client.and_then(|it| it.headers_type.clone()).or(is_shared.then(|| suffix.to_owned()));
            let fields = set.into_values().collect();
            let content = match (made.get(&names), role) {
                (Some(&id), _) if common.is_some() => return Some(id),
                (Some(&id), _) => ItemKind::Alias(id),
                (None, Role::Fault) => ItemKind::enum_of(EnumKind::Choice, fields),
                (None, _) => ItemKind::Struct(Struct { fields, is_any_order: true, ..Struct::default() }),
            };
            let hint = common.unwrap_or_else(|| format!("{} {suffix}", operation.name));
            let home = Home::Interface(self.model.interfaces.len());
            let id = self.add_item(None, Item::new(home, role, QName::new("", suffix), hint, content));
            made.entry(names).or_insert(id);
            Some(id)
        };
        operations.iter().zip(sets).map(&mut item_for).collect()
    }
}

fn insert(set: &mut ElementSet, field: Field) {
    set.insert(field.path.first().and_then(Term::name).cloned().unwrap_or_default(), field);
}

/// The explicit action, else the SOAP action, else the pattern of WS-Addressing Metadata 4.4.4.
fn addressing_action(
    port_type: &PortType,
    declared: &AbstractOperation,
    input: &MessageUse,
    bound: &BoundOperation,
) -> String {
    input.action.clone().or(Some(bound.action.clone()).filter(|action| !action.is_empty())).unwrap_or_else(|| {
        let namespace = &port_type.name.namespace;
        let delimiter = if namespace.starts_with("urn:") { ":" } else { "/" };
        let unnamed = format!("{}{}", declared.name, if declared.output.is_some() { "Request" } else { "" });
        [namespace.trim_end_matches('/'), &port_type.name.local, input.name.as_ref().unwrap_or(&unnamed)]
            .join(delimiter)
    })
}
