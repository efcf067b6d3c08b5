//! Simple types: restriction, enumeration, list and union (XSD 1.0 Part 2 §4.1.2).

use std::collections::HashSet;

use wsdl_messages::xml::XSD_NAMESPACE;

use super::builtins;
use super::resolver::Resolver;
use crate::error::{Place, Result};
use crate::model::{
    Builtin, Class, Doc, EnumKind, Enumeration, EnumerationValue, Facets, Field, ItemKind, Ty, ValueConstraint, Wrapper,
};
use crate::parse::xsd_model::{
    self, ComplexType, DefinitionKind, Reference, SimpleType, TypeDefinition, TypeUse, Variety,
};

/// What a use of a type leads to.
pub(super) enum ResolvedType<'c> {
    Builtin(Ty),
    Simple(&'c SimpleType),
    Complex(&'c ComplexType),
}

impl<'c> Resolver<'c> {
    pub(super) fn find_named_type(&self, reference: &Reference) -> Result<ResolvedType<'c>> {
        if let Some(ty) = self.retyped(&reference.name) {
            return Ok(ResolvedType::Builtin(ty));
        }
        let builtin = builtins::lookup(&reference.name.local, self.settings.date_time);
        match builtin {
            Some(ty) if reference.name.namespace == XSD_NAMESPACE => Ok(ResolvedType::Builtin(ty)),
            _ => {
                let found = self.unless_undefined(
                    self.index.types.find(reference),
                    DefinitionKind::Type,
                    reference,
                    "raw XML; `[retype]` in the settings can make it text",
                )?;
                Ok(found.map_or(ResolvedType::Builtin(Ty::Builtin(Builtin::FRAGMENT)), ResolvedType::from))
            }
        }
    }

    pub(super) fn find_type(&self, type_use: &'c TypeUse) -> Result<ResolvedType<'c>> {
        match type_use {
            TypeUse::Named(reference) => self.find_named_type(reference),
            TypeUse::Anonymous(definition) => Ok(definition.as_ref().into()),
        }
    }

    /// The type of an attribute, a list item or a union member, which must be text.
    pub(super) fn text_type(&mut self, type_use: &'c TypeUse, place: &Place) -> Result<Ty> {
        match self.find_type(type_use)? {
            // Not allowed, and seen all the same. Any text is all it can mean.
            ResolvedType::Builtin(Ty::Builtin(Builtin { class: Class::Structure, .. })) => {
                Ok(Ty::Builtin(Builtin::STRING))
            }
            ResolvedType::Builtin(ty) => Ok(ty),
            ResolvedType::Simple(simple) => self.simple_type(simple),
            ResolvedType::Complex(_) => Err(place.invalid("a complex type is used where only a simple type can be")),
        }
    }

    pub(super) fn simple_type(&mut self, simple: &'c SimpleType) -> Result<Ty> {
        if let Some(ty) = self.simple_types.get(&simple.origin) {
            return Ok(ty.clone());
        }
        let ty = self.nested(&simple.place, |this| match &simple.variety {
            Variety::Restriction(base, values, _) => {
                let base = this.text_type(base, &simple.place)?;
                let facets = this.found_facets(ResolvedType::Simple(simple))?;
                Ok(this.enumeration(simple, &base, values, &facets).unwrap_or(base))
            }
            Variety::List(item) => match this.text_type(item, &simple.place)? {
                list @ Ty::Wrapped(Wrapper::List, _) => Ok(list),
                item => Ok(item.wrapped(Wrapper::List)),
            },
            Variety::Union(members) => this.union(simple, members),
        })?;
        self.simple_types.insert(&simple.origin, ty.clone());
        Ok(ty)
    }

    /// `None` where an enum would be no help: no values, or values such as dates that have many lexical forms.
    fn enumeration(
        &mut self,
        simple: &SimpleType,
        base: &Ty,
        values: &[(String, String)],
        facets: &Facets,
    ) -> Option<Ty> {
        let trims = match base {
            _ if values.is_empty() || self.custom_type_key_of(simple).is_some() => return None,
            Ty::Builtin(Builtin { class: Class::String, .. }) => false,
            Ty::Builtin(Builtin { class: Class::Token | Class::Integer, .. }) => true,
            Ty::Item(id) => !matches!(&self.model.items[*id].kind, ItemKind::Enumeration(base) if !base.trims),
            _ => return None,
        };
        let mut seen = HashSet::new();
        let mut listed = Vec::new();
        for (text, doc) in values {
            let text = if trims { text.trim() } else { text };
            if seen.insert(text) {
                let doc = Doc { from_contract: doc.clone(), from_settings: self.member_doc(&simple.origin, text) };
                listed.push(EnumerationValue { text: text.to_owned(), ident: String::new(), doc });
            }
        }
        let is_integer = matches!(
            builtins::lookup(&facets.builtin, self.settings.date_time),
            Some(Ty::Builtin(Builtin { class: Class::Integer, .. }))
        );
        let form = match (facets.white_space.as_deref(), facets.builtin.as_str()) {
            _ if trims && is_integer => Some("Integer"),
            _ if trims => None,
            (Some("collapse"), _) => Some("Collapse"),
            (Some("replace"), _) | (_, "normalizedString") => Some("Replace"),
            _ => None,
        };
        let kind = ItemKind::Enumeration(Enumeration { values: listed, trims, form });
        Some(Ty::Item(self.add_definition(&simple.origin, "", &simple.doc, kind)))
    }

    fn union(&mut self, simple: &SimpleType, members: &'c [TypeUse]) -> Result<Ty> {
        let mut variants: Vec<Field> = Vec::new();
        for member in members {
            let ty = self.text_type(member, &simple.place)?;
            let name_hint = match (member, &ty) {
                (TypeUse::Named(reference), _) => reference.name.local.as_str(),
                (_, Ty::Builtin(builtin)) => builtin.path.rsplit("::").next().unwrap_or_default(),
                (_, Ty::Item(_)) => "Listed",
                (_, Ty::Wrapped(..)) => "List",
            };
            self.count_members(variants.len(), &simple.place)?;
            match variants.iter_mut().find(|variant| variant.ty == ty) {
                // It stands for both members, so neither's facets bind it.
                Some(same) => same.facets = Default::default(),
                None => variants.push(Field {
                    facets: self.facets(Some(member), &simple.place)?,
                    ..Field::new(name_hint, ty, Vec::new())
                }),
            }
        }
        if let [only] = variants.as_slice() {
            return Ok(only.ty.clone());
        }
        let kind = ItemKind::enum_of(EnumKind::Union, variants);
        Ok(Ty::Item(self.add_definition(&simple.origin, "", &simple.doc, kind)))
    }

    /// A default or fixed value in the form that the runtime reads, if it is one of `ty`.
    pub(super) fn value_constraint(
        &mut self,
        value_constraint: Option<&xsd_model::ValueConstraint>,
        ty: &Ty,
        place: &Place,
    ) -> Option<ValueConstraint> {
        let value_constraint = value_constraint?;
        let is_name = *ty == Ty::Builtin(Builtin::QNAME);
        let text = match &value_constraint.as_name {
            Some(name) if is_name => name,
            _ => &value_constraint.text,
        };
        let is_valid = match (ty, ty.core()) {
            (Ty::Builtin(builtin), _) => (builtin.accepts)(text),
            (Ty::Wrapped(Wrapper::List, _), Ty::Builtin(builtin)) => text.split_whitespace().all(builtin.accepts),
            (Ty::Wrapped(wrapper, _), _) => *wrapper == Wrapper::List,
            (Ty::Item(_), _) => true,
        };
        if !is_valid {
            self.warn(format!("{place}: the default or fixed value {text:?} does not fit its type, and is not used"));
            return None;
        }
        Some(ValueConstraint { text: text.clone(), is_fixed: value_constraint.is_fixed })
    }
}

impl<'c> From<&'c TypeDefinition> for ResolvedType<'c> {
    fn from(definition: &'c TypeDefinition) -> Self {
        match definition {
            TypeDefinition::Simple(simple) => Self::Simple(simple),
            TypeDefinition::Complex(complex) => Self::Complex(complex),
        }
    }
}
