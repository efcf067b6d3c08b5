//! The body of a message: its parts as an element, an rpc wrapper, or a struct with attachments (WSDL 1.1 §3.5).

use wsdl_messages::QName;

use super::resolver::{ItemKey, Resolver};
use crate::error::Result;
use crate::model::{
    Builtin, Class, Field, Item, ItemId, ItemKind, Message, ModuleId, Occurrence, Role, Struct, Term, Ty, Wrapper,
};
use crate::parse::wsdl_model::{self, BoundMessage, BoundOperation, MessageUse, Part, PartContent, PortType};

/// A message as one operation's binding sends it.
struct Layout<'c, 'b> {
    message: &'c wsdl_model::Message,
    /// Those in the body.
    parts: Vec<&'c Part>,
    bound: &'b BoundMessage,
    is_output: bool,
}

impl<'c> Resolver<'c> {
    pub(super) fn message(
        &mut self,
        port_type: &PortType,
        operation: &BoundOperation,
        used: &MessageUse,
        is_output: bool,
    ) -> Result<Message> {
        let bound = if is_output { &operation.output } else { &operation.input };
        let message = self.index.messages.find(&used.message)?;
        let mut named = bound.parts.iter().flatten().chain(bound.attachments.iter().map(|it| &it.part));
        if let Some(name) = named.find(|name| message.parts.iter().all(|part| part.name != **name)) {
            return Err(operation.place.invalid(format!("the message {} has no part {name}", message.name)));
        }
        let is_header =
            |part: &Part| bound.headers.iter().any(|it| it.message.name == message.name && it.part == part.name);
        let in_body = |part: &&Part| {
            bound.parts.as_ref().map_or(!is_header(part), |names| names.contains(&part.name))
                && bound.attachments.iter().all(|it| it.part != part.name)
        };
        let layout = Layout { message, parts: message.parts.iter().filter(in_body).collect(), bound, is_output };
        let mut facets = Default::default();
        let body = match layout.parts.as_slice() {
            _ if operation.is_rpc => {
                let local = format!("{}{}", operation.name, if is_output { "Response" } else { "" });
                if !QName::is_valid_local(&local) {
                    return Err(operation.place.invalid(format!("{local:?} is not a valid XML name")));
                }
                let name = QName::new(bound.namespace.as_ref().unwrap_or(&port_type.name.namespace), local);
                let id = self.parts_item(name.clone(), &layout, false)?;
                // WS-I Basic Profile 1.1 R2729 names the reply's wrapper, but SOAP 1.1 §7.1 leaves the name open.
                Some((
                    Ty::Item(id),
                    Term::Element { name, is_nillable: false, reads_any_name: is_output, default: None },
                ))
            }
            [] if bound.attachments.is_empty() => None,
            [part] if bound.attachments.is_empty() && !bound.is_encoded => {
                let type_use = match &part.content {
                    PartContent::Element(reference) => self.type_of(self.index.elements.find(reference)?)?,
                    PartContent::Type(type_use) => Some(type_use),
                };
                facets = self.facets(type_use, &part.place)?;
                Some(self.single_part(part, is_output)?)
            }
            _ => {
                let local = Some(message.name.local.as_str()).filter(|it| QName::is_valid_local(it)).unwrap_or("Body");
                let id = self.parts_item(QName::new(&message.name.namespace, local), &layout, true)?;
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
                let default = self
                    .value_constraint(element.value_constraint.as_ref(), &ty, &element.place)
                    .map(|value_constraint| value_constraint.text);
                let term = Term::Element { name: element.name.clone(), is_nillable, reads_any_name: false, default };
                Ok((if is_nillable { ty.wrapped(Wrapper::Option) } else { ty }, term))
            }
            PartContent::Type(type_use) => {
                let place = &part.place;
                let name = &part.name;
                self.warn(format!(
                    "{place}: a document-style part has a type and no element, so it is sent as <{name}>"
                ));
                let field = self.part_field(part, "", Occurrence::default())?;
                Ok((self.whole_type(Some(type_use))?, field.path[0].clone()))
            }
        }
    }

    fn parts_item(&mut self, name: QName, layout: &Layout<'c, '_>, is_sequence: bool) -> Result<ItemId> {
        let Layout { message, parts, bound, .. } = layout;
        let mut description =
            format!("{:?}", (&name, &message.name, parts.iter().map(|it| &it.name).collect::<Vec<_>>(), is_sequence));
        if bound.is_encoded || !bound.attachments.is_empty() {
            description += &format!("{:?}", (bound.is_encoded, &bound.attachments));
        }
        if let Some(&id) = self.items_by_key.get(&ItemKey::Message(description.clone())) {
            return Ok(id);
        }
        let mut fields = Vec::new();
        for part in parts {
            let field = self.part_field(part, "", Occurrence::default())?;
            fields.push(if bound.is_encoded { as_accessor(field, layout) } else { field });
        }
        fields.extend(bound.attachments.iter().map(|attachment| {
            let term =
                Term::Attachment { name: attachment.part.clone(), content_type: attachment.content_type.clone() };
            let field = Field::new(&attachment.part, Ty::Builtin(Builtin::ATTACHMENT), vec![term]);
            Field { occurrence: Occurrence::OPTIONAL, ..field }
        }));
        let kind = ItemKind::Struct(Struct { fields, is_sequence, ..Struct::default() });
        let item =
            Item::new(ModuleId::Namespace(name.namespace.clone()), Role::Message, name.clone(), name.local, kind);
        Ok(self.add_item(Some(ItemKey::Message(description.clone())), Item { tie_break: description, ..item }))
    }

    /// A part that has a type is an element of the part's name, in `namespace`.
    pub(super) fn part_field(&mut self, part: &'c Part, namespace: &str, occurrence: Occurrence) -> Result<Field> {
        match &part.content {
            PartContent::Element(reference) => self.element_field(self.index.elements.find(reference)?, occurrence),
            PartContent::Type(type_use) => {
                Ok(Field { occurrence, ..self.typed_field(QName::new(namespace, &part.name), type_use, &part.place)? })
            }
        }
    }
}

/// In SOAP encoding any part can be nil, and the name of the one result does not count (SOAP 1.1 §7.1).
fn as_accessor(mut field: Field, layout: &Layout<'_, '_>) -> Field {
    // A server's own method takes these by value, so it could not be given nil.
    let is_primitive =
        matches!(&field.ty, Ty::Builtin(it) if matches!(it.class, Class::Integer | Class::Float) || it.path == "bool");
    if let Some(Term::Element { is_nillable, reads_any_name, .. }) = field.path.first_mut() {
        *reads_any_name = layout.is_output && layout.message.parts.len() == 1;
        if !*is_nillable && (layout.is_output || !is_primitive) {
            *is_nillable = true;
            field.ty = field.ty.wrapped(Wrapper::Option);
        }
    }
    field
}
