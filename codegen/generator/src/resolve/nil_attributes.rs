//! Types for the attributes of nil elements, which keep those that their type declares (XSD 1.0 Part 1 §2.6.2).

use std::collections::HashMap;

use wsdl_messages::xml::SOAP_ENCODING_NAMESPACE;

use crate::model::{Doc, Enum, EnumKind, Field, Item, ItemId, ItemKind, Model, Role, Struct, Term, Ty, Wrapper};

const DOTNET_SERIALIZATION_NAMESPACE: &str = "http://schemas.microsoft.com/2003/10/Serialization/";

/// Gives `OrNil` to each nillable element whose type declares attributes.
pub(super) fn add_types(model: &mut Model) {
    let mut nil_types = NilTypes { items: &mut model.items, made: HashMap::new() };
    for id in 0..nil_types.items.len() {
        // A nil detail reads as no detail.
        if nil_types.items[id].role == Role::Fault {
            continue;
        }
        for index in 0..nil_types.items[id].kind.fields().len() {
            let mut field = nil_types.items[id].kind.fields()[index].clone();
            nil_types.retype_field(&mut field);
            nil_types.items[id].kind.fields_mut()[index] = field;
        }
    }
    let operations = model.interfaces.iter_mut().flat_map(|interface| &mut interface.operations);
    for (ty, term) in operations.filter_map(|operation| operation.response.as_mut()?.body.as_mut()) {
        if let Some(nil) = nil_types.nil_item(ty, term) {
            replace_nil(ty, nil);
        }
    }
}

struct NilTypes<'m> {
    items: &'m mut Vec<Item>,
    /// By the item of the type itself.
    made: HashMap<ItemId, ItemId>,
}

impl NilTypes<'_> {
    fn retype_field(&mut self, field: &mut Field) {
        // Any terms before the last are collapsed lists, which have no attributes.
        let Some(term) = field.path.last() else { return };
        let is_entry = field.occurrence.repeats || field.path.len() > 1;
        let skips_nil = is_entry && !has_nil_around_core(&field.ty);
        if skips_nil {
            return;
        }
        let Some(nil) = self.nil_item(&field.ty, term) else { return };
        replace_nil(&mut field.ty, nil);
        if !is_entry {
            field.occurrence.is_optional |= field.is_loosened;
        }
    }

    fn nil_item(&mut self, ty: &Ty, term: &Term) -> Option<ItemId> {
        // A gap in an encoded array is a nil with no element.
        let Term::Element { is_nillable: true, reads_any_name: false, .. } = term else { return None };
        let id = ty.item()?;
        if self.has_attributes(id) { Some(self.make(id)) } else { None }
    }

    fn has_attributes(&self, id: ItemId) -> bool {
        match &self.items[id].kind {
            ItemKind::Struct(structure) => structure.fields.iter().any(is_data_attribute),
            ItemKind::Enum(Enum { kind: EnumKind::Subtypes, variants, .. }) => {
                variants.iter().filter_map(|variant| variant.ty.item()).any(|subtype| self.has_attributes(subtype))
            }
            _ => false,
        }
    }

    fn make(&mut self, id: ItemId) -> ItemId {
        if let Some(&nil) = self.made.get(&id) {
            return nil;
        }
        let kind = match &self.items[id].kind {
            ItemKind::Struct(structure) => {
                let is_attribute = |field: &&Field| field.is_attribute() || field.path == [Term::AnyAttribute];
                let fields = structure.fields.iter().filter(is_attribute).cloned().collect();
                ItemKind::Struct(Struct { fields, is_abstract: structure.is_abstract, ..Struct::default() })
            }
            subtypes => {
                let mut variants = subtypes.fields().to_vec();
                for variant in &mut variants {
                    if let Some(subtype) = variant.ty.item() {
                        variant.ty = Ty::Item(self.make(subtype));
                    }
                }
                ItemKind::enum_of(EnumKind::Subtypes, variants)
            }
        };
        let item = &self.items[id];
        let nil = Item {
            module_id: item.module_id.clone(),
            role: Role::Nil,
            xml_name: item.xml_name.clone(),
            name_hint: format!("{} Nil", item.name_hint),
            tie_break: item.tie_break.clone(),
            ident: String::new(),
            doc: Doc::default(),
            kind,
        };
        self.items.push(nil);
        self.made.insert(id, self.items.len() - 1);
        self.items.len() - 1
    }
}

/// The IDs and references that serializers declare say nothing of a nil.
fn is_data_attribute(field: &Field) -> bool {
    let Some(Term::Attribute(name)) = field.path.first() else { return false };
    ![DOTNET_SERIALIZATION_NAMESPACE, SOAP_ENCODING_NAMESPACE].contains(&name.namespace.as_str())
}

fn has_nil_around_core(ty: &Ty) -> bool {
    match ty {
        Ty::Wrapped(Wrapper::Option | Wrapper::Nillable, inner) if matches!(**inner, Ty::Item(_)) => true,
        Ty::Wrapped(_, inner) => has_nil_around_core(inner),
        _ => false,
    }
}

fn replace_nil(ty: &mut Ty, nil: ItemId) {
    match ty {
        Ty::Wrapped(wrapper @ (Wrapper::Option | Wrapper::Nillable), inner) if matches!(**inner, Ty::Item(_)) => {
            *wrapper = Wrapper::OrNil(nil)
        }
        Ty::Wrapped(_, inner) => replace_nil(inner, nil),
        _ => *ty = ty.clone().wrapped(Wrapper::OrNil(nil)),
    }
}
