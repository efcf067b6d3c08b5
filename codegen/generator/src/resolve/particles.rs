//! Content models (XSD 1.0 Part 1 §3.8, §3.9): sequences become fields, and choices become enums.

use super::resolver::{ItemKey, Resolver, member_cost};
use crate::error::Result;
use crate::model::{Builtin, EnumKind, Field, ItemId, ItemKind, Occurrence, Role, Struct, Term, Ty, WireType, Wrapper};
use crate::parse::xsd_model::{self, Compositor, ModelGroup, Particle};

const ONCE: Occurrence = Occurrence::ONCE;

impl<'c> Resolver<'c> {
    /// Adds the fields of a particle that stands alone in a group that occurs as `outer` says.
    pub(super) fn add_particle(
        &mut self,
        particle: &'c Particle,
        outer: Occurrence,
        fields: &mut Vec<Field>,
    ) -> Result<()> {
        let occurrence = particle.occurrence.within(outer);
        self.members += member_cost(&particle.doc, None) - 1;
        let mut field = match &particle.term {
            xsd_model::Term::Element(element) => self.element_field(element, occurrence)?,
            xsd_model::Term::ElementReference(reference) => self.reference_field(reference, occurrence)?,
            xsd_model::Term::Wildcard(wildcard) => {
                let field = Field::new("any", Ty::Builtin(Builtin::FRAGMENT), vec![Term::Wildcard(wildcard.clone())]);
                Field { occurrence, ..field }
            }
            xsd_model::Term::GroupReference(reference) => {
                let group = self.index.groups.find(reference)?;
                return self.nested(&reference.place, |this| this.add_particle(group, occurrence, fields));
            }
            xsd_model::Term::Group(group) => {
                self.count_members(group.particles.len(), &group.place)?;
                return self.nested(&group.place, |this| this.add_group(particle, group, occurrence, fields));
            }
        };
        if !particle.doc.is_empty() {
            field.doc = (&particle.doc).into();
        }
        fields.push(field);
        Ok(())
    }

    fn add_group(
        &mut self,
        particle: &Particle,
        group: &'c ModelGroup,
        occurrence: Occurrence,
        fields: &mut Vec<Field>,
    ) -> Result<()> {
        let is_choice = group.compositor == Compositor::Choice;
        let keeps_shape = occurrence == ONCE && !is_choice;
        // An optional sequence of optional members is no more than those members.
        let adds_nothing =
            !occurrence.repeats && !is_choice && group.particles.iter().all(|it| it.occurrence.is_optional);
        if group.particles.len() <= 1 || keeps_shape || adds_nothing || group.compositor == Compositor::All {
            return group.particles.iter().try_for_each(|inner| self.add_particle(inner, occurrence, fields));
        }
        let id =
            if is_choice { self.choice_item(particle, group)? } else { Some(self.sequence_item(particle, group)?) };
        fields.extend(id.map(|id| self.group_field(id, occurrence)));
        Ok(())
    }

    fn group_field(&self, id: ItemId, mut occurrence: Occurrence) -> Field {
        let item = &self.model.items[id];
        let (name_hint, is_emptiable) = match &item.kind {
            ItemKind::Struct(it) => ("sequence", it.fields.iter().all(|field| field.occurrence.is_optional)),
            _ => ("choice", self.emptiable_choices.contains(&id)),
        };
        occurrence.is_optional |= is_emptiable;
        if self.uncounted_choices.contains(&id) {
            occurrence.at_most = None;
        }
        let name_hint = if item.role == Role::Group { &item.name_hint } else { name_hint };
        Field { occurrence, doc: item.doc.clone(), ..Field::new(name_hint, Ty::Item(id), vec![Term::Group(id)]) }
    }

    fn sequence_item(&mut self, particle: &Particle, group: &'c ModelGroup) -> Result<ItemId> {
        if let Some(&id) = self.items_by_key.get(&ItemKey::Definition(group.origin.clone())) {
            return Ok(id);
        }
        let mut fields = Vec::new();
        group.particles.iter().try_for_each(|inner| self.add_particle(inner, ONCE, &mut fields))?;
        let kind = ItemKind::Struct(Struct { fields, is_sequence: true, ..Struct::default() });
        Ok(self.add_definition(&group.origin, "Sequence", &particle.doc, kind))
    }

    /// `None` if no branch has anything in it.
    fn choice_item(&mut self, particle: &Particle, group: &'c ModelGroup) -> Result<Option<ItemId>> {
        if let Some(&id) = self.items_by_key.get(&ItemKey::Definition(group.origin.clone())) {
            return Ok(Some(id));
        }
        let mut choice = Branches {
            variants: Vec::new(),
            is_emptiable: false,
            is_uncounted: false,
            repeats: particle.occurrence.repeats,
        };
        group.particles.iter().try_for_each(|branch| self.add_branch(branch, ONCE, &mut choice))?;
        if choice.variants.is_empty() {
            return Ok(None);
        }
        let id = self.add_definition(
            &group.origin,
            "Choice",
            &particle.doc,
            ItemKind::enum_of(EnumKind::Choice, choice.variants),
        );
        if choice.is_emptiable {
            self.emptiable_choices.insert(id);
        }
        if choice.is_uncounted {
            self.uncounted_choices.insert(id);
        }
        Ok(Some(id))
    }

    /// Adds a branch that stands alone in a group that occurs as `outer` says.
    fn add_branch(&mut self, branch: &'c Particle, outer: Occurrence, choice: &mut Branches) -> Result<()> {
        let occurrence = branch.occurrence.within(outer);
        let field = match &branch.term {
            xsd_model::Term::GroupReference(reference) => {
                let group = self.index.groups.find(reference)?;
                return self.nested(&reference.place, |this| this.add_branch(group, occurrence, choice));
            }
            // The branches of a choice within a choice are the outer one's own.
            xsd_model::Term::Group(group)
                if group.particles.len() <= 1
                    || (group.compositor == Compositor::Choice && (!occurrence.repeats || choice.repeats)) =>
            {
                choice.is_emptiable |= group.particles.is_empty();
                self.count_members(group.particles.len(), &group.place)?;
                let add =
                    |this: &mut Self| group.particles.iter().try_for_each(|it| this.add_branch(it, occurrence, choice));
                return self.nested(&group.place, add);
            }
            xsd_model::Term::Group(group) if group.compositor != Compositor::Choice => {
                let id = self.nested(&group.place, |this| this.sequence_item(branch, group))?;
                let mut field = self.group_field(id, occurrence);
                let item = &self.model.items[id];
                if let Some(first) = item.kind.fields().first()
                    && item.role != Role::Group
                {
                    field.name_hint.clone_from(&first.name_hint);
                }
                Some(field)
            }
            // An element, a wildcard or a repeated choice: one field at most.
            _ => {
                let mut fields = Vec::new();
                self.add_particle(branch, outer, &mut fields)?;
                fields.pop()
            }
        };
        choice.is_emptiable |= field.as_ref().is_none_or(|field| field.occurrence.is_optional);
        choice.is_uncounted |= choice.repeats && field.as_ref().is_some_and(|field| field.occurrence.repeats);
        choice.variants.extend(field.map(|field| as_variant(field, choice.repeats)));
        Ok(())
    }
}

struct Branches {
    variants: Vec<Field>,
    is_emptiable: bool,
    /// A branch repeats inside it, so its entries are more than its own occurrences.
    is_uncounted: bool,
    /// The choice itself repeats, so its branches need not.
    repeats: bool,
}

/// A variant is there once or not at all, so it must hold nil and repeats itself.
fn as_variant(mut field: Field, choice_repeats: bool) -> Field {
    let is_nillable = matches!(field.path.first(), Some(Term::Element { is_nillable: true, .. }));
    if field.occurrence.repeats && !choice_repeats {
        field.ty = field.ty.wrapped(Wrapper::Vec);
        field.path.insert(0, Term::Run);
        field.entries.insert(0, field.occurrence);
        field.wire_types.insert(0, WireType::Unstated);
    } else if is_nillable && !matches!(field.ty, Ty::Wrapped(Wrapper::Option | Wrapper::Nillable, _)) {
        field.ty = field.ty.wrapped(Wrapper::Option);
    }
    Field { occurrence: ONCE, ..field }
}
