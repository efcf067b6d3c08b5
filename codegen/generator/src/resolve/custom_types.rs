//! The settings' `custom_types`: a type of the user's in place of a simple type.

use std::collections::BTreeSet;

use wsdl_messages::QName;

use super::resolver::Resolver;
use crate::model::{Builtin, Class, Enum, EnumKind, Facets, ItemKind, Ty};
use crate::parse::xsd_model::SimpleType;
use crate::settings::matches_glob;

impl Resolver<'_> {
    pub(super) fn custom_type_key(&self, name: &QName) -> Option<String> {
        let keys = [name.to_string(), name.local.clone()];
        keys.into_iter().find(|key| self.settings.custom_types.contains_key(key))
    }

    /// `None` too for a type with no name.
    pub(super) fn custom_type_key_of(&self, simple: &SimpleType) -> Option<String> {
        match simple.origin.path.as_slice() {
            [name] if simple.origin.ordinal == 0 => self.custom_type_key(&QName::new(&simple.origin.namespace, name)),
            _ => None,
        }
    }

    pub(super) fn apply_custom_types(&mut self) {
        let custom_types = &self.settings.custom_types;
        if custom_types.is_empty() {
            return;
        }
        let mut used = BTreeSet::new();
        let mut apply = |ty: &mut Ty, key: Option<&String>| {
            if let Some(key) = key
                && let Some(builtin) = replaceable(ty)
            {
                // Keys that give the same type give the same index, so that their members' types are equal.
                builtin.custom = custom_types.values().position(|custom| Some(custom) == custom_types.get(key));
                used.insert(key.clone());
            }
        };
        for item in &mut self.model.items {
            // A union picks its member by which types take the text, and a user's type would change that.
            if matches!(item.kind, ItemKind::Enum(Enum { kind: EnumKind::Union, .. })) {
                continue;
            }
            // A default or fixed value is made where nothing can fail, and only the user's type knows if it takes it.
            for field in item.kind.fields_mut().iter_mut().filter(|field| field.value_constraint.is_none()) {
                let names =
                    [&item.xml_name.local, &field.declared_in].map(|owner| format!("{owner}.{}", field.name_hint));
                let names_member =
                    |key: &&String| key.contains('.') && names.iter().any(|name| matches_glob(key, name));
                let most_exact =
                    custom_types.keys().filter(names_member).max_by_key(|key| (!key.contains('*'), key.len()));
                apply(&mut field.ty, most_exact.or(key_by_type(&field.facets)));
            }
        }
        for operation in self.model.interfaces.iter_mut().flat_map(|interface| &mut interface.operations) {
            for message in [&mut operation.request].into_iter().chain(&mut operation.response) {
                if let Some((ty, _)) = &mut message.body {
                    apply(ty, key_by_type(&message.facets));
                }
            }
        }
        self.model.custom_types = custom_types.values().cloned().collect();
        for key in custom_types.keys().filter(|key| !used.contains(*key)) {
            let warning = format!(
                "{key:?} in the settings' custom_types names no simple type or `Type.member` that can be replaced"
            );
            self.model.unmatched_settings.push(warning);
        }
    }
}

fn key_by_type(facets: &Facets) -> Option<&String> {
    facets.item.as_deref().unwrap_or(facets).custom_type_key.as_ref()
}

/// The built-in type inside `ty`, unless its value is more than its text: a name needs its prefix, and binary may be a MIME part.
fn replaceable(ty: &mut Ty) -> Option<&mut Builtin> {
    match ty {
        Ty::Wrapped(_, inner) => replaceable(inner),
        Ty::Builtin(builtin) if builtin.class == Class::Structure || builtin.path.ends_with("Binary") => None,
        Ty::Builtin(builtin) if [Builtin::QNAME, Builtin::ATTACHMENT].contains(builtin) => None,
        Ty::Builtin(builtin) => Some(builtin),
        Ty::Item(_) => None,
    }
}
