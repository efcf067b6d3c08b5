//! Complex types: inheritance, attributes, simple and mixed content.

use std::collections::HashMap;

use wsdl_messages::QName;

use super::resolver::{Resolver, member_cost};
use super::simple::ResolvedType;
use crate::error::Result;
use crate::model::{Builtin, Class, Field, Occurrence, Struct, Term, Ty, Wildcard};
use crate::parse::xsd_model::{
    self, Attribute, AttributeUse, ComplexType, Compositor, DefinitionKind, Derivation, Usage,
};

/// A type's members, inherited ones first.
#[derive(Default)]
struct Members {
    fields: Vec<Field>,
    has_attribute_wildcard: bool,
    is_mixed: bool,
    is_any_order: bool,
    extends_any_type: bool,
}

impl<'c> Resolver<'c> {
    pub(super) fn structure(&mut self, complex: &'c ComplexType) -> Result<Struct> {
        let Members { mut fields, has_attribute_wildcard, is_mixed, is_any_order, extends_any_type } =
            self.members(complex)?;
        if is_mixed {
            fields.push(mixed_text());
        }
        if has_attribute_wildcard {
            fields.push(other_attributes());
        }
        // It inherits all that anyType allows. Beside members of its own, no valid schema has that wildcard.
        if extends_any_type && fields.iter().all(|field| field.path.first().is_some_and(is_beside_content)) {
            let any = Field::new("any", Ty::Builtin(Builtin::FRAGMENT), vec![Term::Wildcard(Wildcard::Any)]);
            fields.push(Field { occurrence: Occurrence::ANY_NUMBER, is_low_priority: true, ..any });
            if !is_mixed {
                fields.push(Field { is_low_priority: true, ..mixed_text() });
            }
            if !has_attribute_wildcard {
                fields.push(Field { is_low_priority: true, ..other_attributes() });
            }
        }
        Ok(Struct { fields, is_sequence: false, is_any_order, is_abstract: complex.is_abstract })
    }

    fn members(&mut self, complex: &'c ComplexType) -> Result<Members> {
        let mut members = self.nested(&complex.place, |this| this.inherited(complex))?;
        let inherited = members.fields.len();
        if let Some(entry) = self.encoded_array_entry(complex)? {
            members.fields.push(entry);
        } else if let Some(particle) = &complex.particle {
            self.add_particle(particle, Occurrence::default(), &mut members.fields)?;
            members.is_any_order |= self.is_all(particle);
        }
        let mut attributes = Vec::new();
        self.add_attributes(&complex.attributes, &mut attributes, &mut members.has_attribute_wildcard)?;
        // The size and type of an encoded array follow from its entries.
        attributes.retain(|(field, _)| field.name_hint != "arrayType" || complex.array_of.is_none());
        for field in members.fields[inherited..].iter_mut().chain(attributes.iter_mut().map(|(field, _)| field)) {
            field.declared_in = complex.origin.path.last().cloned().unwrap_or_default();
            field.doc.from_settings = self.member_doc(&complex.origin, &field.name_hint);
        }
        merge_attributes(&mut members.fields, attributes);
        members.is_mixed = (members.is_mixed || complex.is_mixed) && !has_text(&members.fields);
        Ok(members)
    }

    fn inherited(&mut self, complex: &'c ComplexType) -> Result<Members> {
        let Some((derivation, base)) = &complex.base else { return Ok(Members::default()) };
        let text = |ty| Field::new("value", ty, vec![Term::Text]);
        let mut members = match self.find_named_type(base)? {
            ResolvedType::Builtin(Ty::Builtin(Builtin { class: Class::Structure, .. })) => {
                Members { extends_any_type: true, ..Members::default() }
            }
            ResolvedType::Builtin(ty) => Members { fields: vec![text(ty)], ..Members::default() },
            ResolvedType::Simple(simple) => {
                Members { fields: vec![text(self.simple_type(simple)?)], ..Members::default() }
            }
            ResolvedType::Complex(base) => self.members(base)?,
        };
        if let [value] = members.fields.as_mut_slice()
            && !matches!(self.find_named_type(base)?, ResolvedType::Complex(_))
        {
            value.facets = self.named_facets(base, &complex.place)?;
        }
        if *derivation == Derivation::Restriction {
            // A restriction states its content anew, and keeps the attributes that it does not mention
            // (XSD 1.0 Part 1 §3.4.2).
            members
                .fields
                .retain(|field| field.is_attribute() || (complex.has_simple_content && field.path == [Term::Text]));
            members = Members { fields: members.fields, ..Members::default() };
        }
        if let Some(narrowed) = &complex.text_type {
            members.fields.retain(Field::is_attribute);
            let value = text(self.text_type(narrowed, &complex.place)?);
            members.fields.insert(0, Field { facets: self.facets(Some(narrowed), &complex.place)?, ..value });
        } else if complex.has_simple_content && !has_text(&members.fields) {
            members.fields.insert(0, text(Ty::Builtin(Builtin::STRING)));
        }
        for value in members.fields.iter_mut().filter(|field| field.path == [Term::Text]) {
            value.facets = value.facets.restricted(&complex.text_facets).into();
        }
        if has_text(&members.fields) && complex.particle.as_ref().is_some_and(has_elements) {
            return Err(complex.place.invalid("a type with simple content cannot be given child elements"));
        }
        Ok(members)
    }

    fn is_all(&self, particle: &xsd_model::Particle) -> bool {
        let particle = match &particle.term {
            xsd_model::Term::GroupReference(group) => self.index.groups.get(&group.name).unwrap_or(particle),
            _ => particle,
        };
        matches!(&particle.term, xsd_model::Term::Group(group) if group.compositor == Compositor::All)
    }

    fn add_attributes(
        &mut self,
        uses: &'c [AttributeUse],
        out: &mut Vec<(Field, Usage)>,
        wildcard: &mut bool,
    ) -> Result<()> {
        for attribute_use in uses {
            match attribute_use {
                AttributeUse::Wildcard => *wildcard = true,
                AttributeUse::Local(attribute, usage) => out.push((self.attribute(attribute, *usage, None)?, *usage)),
                AttributeUse::Reference(reference, usage, value_constraint) => {
                    let field = match self.unless_undefined(
                        self.index.attributes.find(reference),
                        DefinitionKind::Attribute,
                        reference,
                        "text",
                    )? {
                        Some(attribute) => self.attribute(attribute, *usage, value_constraint.as_ref())?,
                        None => {
                            let name = &reference.name;
                            let ty = Ty::Builtin(Builtin::STRING);
                            Field {
                                occurrence: Occurrence::OPTIONAL,
                                ..Field::new(&name.local, ty, vec![Term::Attribute(name.clone())])
                            }
                        }
                    };
                    out.push((field, *usage));
                }
                AttributeUse::Group(reference) => {
                    let group = self.index.attribute_groups.find(reference)?;
                    self.nested(&reference.place, |this| this.add_attributes(group, out, wildcard))?;
                }
            }
        }
        Ok(())
    }

    fn attribute(
        &mut self,
        attribute: &'c Attribute,
        usage: Usage,
        value_constraint: Option<&xsd_model::ValueConstraint>,
    ) -> Result<Field> {
        self.count_members(
            member_cost(&attribute.doc, value_constraint.or(attribute.value_constraint.as_ref())),
            &attribute.place,
        )?;
        let type_use = if usage == Usage::Prohibited { None } else { attribute.type_use.as_ref() };
        let ty = match type_use {
            Some(type_use) => self.text_type(type_use, &attribute.place)?,
            _ => Ty::Builtin(Builtin::STRING),
        };
        Ok(Field {
            occurrence: if usage == Usage::Required { Occurrence::ONCE } else { Occurrence::OPTIONAL },
            facets: self.facets(type_use, &attribute.place)?,
            value_constraint: self.value_constraint(
                value_constraint.or(attribute.value_constraint.as_ref()),
                &ty,
                &attribute.place,
            ),
            doc: (&attribute.doc).into(),
            ..Field::new(&attribute.name.local, ty, vec![Term::Attribute(attribute.name.clone())])
        })
    }
}

fn mixed_text() -> Field {
    Field::new("text", Ty::Builtin(Builtin::MIXED_TEXT), vec![Term::MixedText])
}

fn other_attributes() -> Field {
    let field = Field::new("other_attributes", Ty::Builtin(Builtin::ATTRIBUTE), vec![Term::AnyAttribute]);
    Field { occurrence: Occurrence::ANY_NUMBER, ..field }
}

fn is_beside_content(term: &Term) -> bool {
    matches!(term, Term::Attribute(_) | Term::AnyAttribute | Term::MixedText)
}

fn has_text(fields: &[Field]) -> bool {
    fields.iter().any(|field| field.path == [Term::Text])
}

fn has_elements(particle: &xsd_model::Particle) -> bool {
    !matches!(&particle.term, xsd_model::Term::Group(group) if group.particles.is_empty())
}

/// An attribute replaces an earlier one of its name in place, or removes it if it is prohibited.
fn merge_attributes(fields: &mut Vec<Field>, attributes: Vec<(Field, Usage)>) {
    let name_of = |field: &Field| match field.path.first() {
        Some(Term::Attribute(name)) => Some(name.clone()),
        _ => None,
    };
    let mut places: HashMap<QName, usize> =
        fields.iter().enumerate().filter_map(|(at, it)| Some((name_of(it)?, at))).collect();
    let mut merged: Vec<Option<Field>> = fields.drain(..).map(Some).collect();
    for (attribute, usage) in attributes {
        let place = *places.entry(name_of(&attribute).unwrap_or_default()).or_insert(merged.len());
        merged.resize_with(merged.len().max(place + 1), || None);
        merged[place] = if usage == Usage::Prohibited { None } else { Some(attribute) };
    }
    fields.extend(merged.into_iter().flatten());
}
