//! An element as a field: its type, nil, collapsed lists, subtypes and substitutes.

use wsdl_messages::QName;
use wsdl_messages::xml::{SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE};

use super::resolver::{ItemKey, Resolver, member_cost};
use super::simple::ResolvedType;
use crate::error::{Place, Result};
use crate::model::{
    Builtin, EnumKind, Field, Item, ItemId, ItemKind, ModuleId, Occurrence, Role, Term, Ty, WireType, Wrapper,
};
use crate::parse::xsd_model::{
    self, ComplexType, DefinitionKind, Element, ORIGINAL, Reference, TypeDefinition, TypeUse,
};

/// Lists of lists are collapsed this deep. A longer chain is a circle, and gets a struct.
const MAX_LIST_DEPTH: usize = 8;

/// What a list wrapper holds.
enum Entry<'c> {
    Element(&'c Element, Occurrence),
    /// The `item`s of a `soapenc:Array` that declares no element.
    Encoded(&'c TypeUse, &'c [usize]),
}

impl<'c> Resolver<'c> {
    pub(super) fn element_field(&mut self, element: &'c Element, occurrence: Occurrence) -> Result<Field> {
        self.count_members(member_cost(&element.doc, element.value_constraint.as_ref()), &element.place)?;
        let Field { ty, path: terms, facets, entries, wire_types, .. } =
            self.content(self.type_of(element)?, &element.place)?;
        let value_constraint = self.value_constraint(element.value_constraint.as_ref(), &ty, &element.place);
        let default = value_constraint.as_ref().map(|value_constraint| value_constraint.text.clone());
        let term = Term::Element {
            name: element.name.clone(),
            is_nillable: element.is_nillable,
            reads_any_name: false,
            default,
        };
        let ty = if element.is_nillable { self.with_nil(ty, occurrence) } else { ty };
        let path = [term].into_iter().chain(terms).collect();
        Ok(Field {
            occurrence,
            value_constraint,
            facets,
            entries,
            wire_types,
            doc: (&element.doc).into(),
            ..Field::new(&element.name.local, ty, path)
        })
    }

    /// A message part or a header that is given by its type.
    pub(super) fn typed_field(&mut self, name: QName, type_use: &'c TypeUse, place: &Place) -> Result<Field> {
        if !QName::is_valid_local(&name.local) {
            return Err(place.invalid(format!("{:?} is not a valid XML name", name.local)));
        }
        let mut field = self.content(Some(type_use), place)?;
        field.name_hint.clone_from(&name.local);
        field.path.insert(0, Term::element(name));
        Ok(field)
    }

    pub(super) fn with_nil(&self, ty: Ty, occurrence: Occurrence) -> Ty {
        match occurrence {
            Occurrence { repeats: true, .. } if self.settings.skip_nil_entries => ty,
            Occurrence { repeats: false, is_optional: true, .. } if self.settings.keep_nil => {
                ty.wrapped(Wrapper::Nillable)
            }
            Occurrence { repeats: false, is_optional: true, .. } => ty,
            _ => ty.wrapped(Wrapper::Option),
        }
    }

    /// A substitute with no type has that of its head (XSD 1.0 Part 1 §3.3.2). `None` is `xs:anyType`.
    pub(super) fn type_of(&self, element: &'c Element) -> Result<Option<&'c TypeUse>> {
        let mut current = element;
        for _ in 0..self.settings.limits.depth {
            match (&current.type_use, current.substitutes_for.first()) {
                (None, Some(head)) => {
                    current =
                        self.index.elements.find(&Reference { name: head.clone(), place: current.place.clone() })?
                }
                (type_use, _) => return Ok(type_use.as_ref()),
            }
        }
        Err(element.place.invalid("the substitution group is circular"))
    }

    /// A field for an element's content. Its path has the list entries that it collapses, and no more.
    fn content(&mut self, type_use: Option<&'c TypeUse>, place: &Place) -> Result<Field> {
        let entry = match self.complex_of(type_use) {
            Some(complex) if self.list_ends(complex) => self.list_entry(complex),
            _ => None,
        };
        let field = match entry {
            None => Field {
                facets: self.facets(type_use, place)?,
                ..Field::new("", self.whole_type(type_use)?, Vec::new())
            },
            Some(entry) => list_of(self.nested(place, |this| this.entry_field(entry, place))?),
        };
        Ok(with_wire_type(self.wire_type(type_use, &field), field))
    }

    fn wire_type(&self, type_use: Option<&'c TypeUse>, content: &Field) -> WireType {
        let is_array = |name: &QName| name.is(SOAP_ENCODING_NAMESPACE, "Array");
        let base = self.complex_of(type_use).and_then(|complex| complex.base.as_ref());
        match type_use {
            _ if base.is_some_and(|(_, base)| is_array(&base.name)) => WireType::Array,
            Some(TypeUse::Named(reference)) if is_array(&reference.name) => WireType::Array,
            _ if content.ty == Ty::Builtin(Builtin::FRAGMENT) || content.facets.builtin == "anySimpleType" => {
                WireType::Unstated
            }
            Some(TypeUse::Named(reference)) => WireType::Named(reference.name.clone()),
            _ if !content.path.is_empty() || content.facets.builtin.is_empty() => WireType::Unstated,
            _ => WireType::Named(QName::new(XSD_NAMESPACE, &content.facets.builtin)),
        }
    }

    /// The Rust type with no list collapsed, as a message's body has it.
    pub(super) fn whole_type(&mut self, type_use: Option<&'c TypeUse>) -> Result<Ty> {
        type_use.map_or(Ok(Ty::Builtin(Builtin::FRAGMENT)), |type_use| self.ty_of(self.find_type(type_use)?))
    }

    pub(super) fn ty_of(&mut self, found: ResolvedType<'c>) -> Result<Ty> {
        match found {
            ResolvedType::Builtin(ty) => Ok(ty),
            ResolvedType::Simple(simple) => self.simple_type(simple),
            ResolvedType::Complex(complex) if self.lacks_base(complex)? => Ok(Ty::Builtin(Builtin::FRAGMENT)),
            ResolvedType::Complex(complex) => match self.name_with_subtypes(complex) {
                Some(name) => self.subtypes_item(name, complex).map(Ty::Item),
                None => Ok(Ty::Item(self.struct_item(complex))),
            },
        }
    }

    /// With no base, a struct would lack members that a request needs, so the whole type is left open.
    fn lacks_base(&self, complex: &'c ComplexType) -> Result<bool> {
        let base = |complex: &&'c ComplexType| match self.index.types.get(&complex.base.as_ref()?.1.name)? {
            TypeDefinition::Complex(base) => Some(base),
            TypeDefinition::Simple(_) => None,
        };
        let first = std::iter::successors(Some(complex), base).take(self.settings.limits.depth.min(128)).last();
        let Some((_, base)) = first.filter(|it| !it.has_simple_content).and_then(|it| it.base.as_ref()) else {
            return Ok(false);
        };
        let is_open =
            matches!(self.find_named_type(base)?, ResolvedType::Builtin(Ty::Builtin(it)) if it == Builtin::FRAGMENT);
        Ok(is_open && !base.name.is(XSD_NAMESPACE, "anyType"))
    }

    fn struct_item(&mut self, complex: &'c ComplexType) -> ItemId {
        if let Some(&id) = self.items_by_key.get(&ItemKey::Definition(complex.origin.clone())) {
            return id;
        }
        let id = self.add_definition(&complex.origin, "", &complex.doc, ItemKind::Pending);
        self.pending.push_back((id, complex));
        id
    }

    fn name_with_subtypes(&self, complex: &ComplexType) -> Option<QName> {
        let origin =
            Some(&complex.origin).filter(|origin| origin.owner == DefinitionKind::Type && origin.ordinal == 0)?;
        Some(QName::new(&origin.namespace, origin.path.first()?)).filter(|name| self.index.subtypes.has_any(name))
    }

    fn subtypes_item(&mut self, name: QName, base: &'c ComplexType) -> Result<ItemId> {
        if let Some(&id) = self.items_by_key.get(&ItemKey::Subtypes(name.clone())) {
            return Ok(id);
        }
        let mut variants = vec![self.subtype_variant(&name, base)];
        for subtype in self.index.subtypes.descendants(&name) {
            self.count_members(1, &base.place)?;
            if let TypeDefinition::Complex(complex) =
                self.index.types.find(&Reference { name: subtype.clone(), place: base.place.clone() })?
                && !complex.is_abstract
                && !subtype.local.contains(ORIGINAL)
            {
                variants.push(self.subtype_variant(subtype, complex));
            }
        }
        let module_id = ModuleId::Namespace(name.namespace.clone());
        let name_hint = format!("Any {}", name.local);
        let item = Item::new(
            module_id,
            Role::Subtypes,
            name.clone(),
            name_hint,
            ItemKind::enum_of(EnumKind::Subtypes, variants),
        );
        Ok(self.add_item(Some(ItemKey::Subtypes(name)), item))
    }

    fn subtype_variant(&mut self, name: &QName, complex: &'c ComplexType) -> Field {
        let term = Term::Type { name: name.clone(), is_abstract: complex.is_abstract };
        Field::new(&name.local, Ty::Item(self.struct_item(complex)), vec![term])
    }

    /// A reference to a global element: the element, or a choice of it and its substitutes.
    pub(super) fn reference_field(&mut self, reference: &Reference, occurrence: Occurrence) -> Result<Field> {
        let Some(head) =
            self.unless_undefined(self.index.elements.find(reference), DefinitionKind::Element, reference, "raw XML")?
        else {
            let name = &reference.name;
            let ty = Ty::Builtin(Builtin::FRAGMENT);
            return Ok(Field { occurrence, ..Field::new(&name.local, ty, vec![Term::element(name.clone())]) });
        };
        let key = ItemKey::Substitutes(head.name.clone());
        let id = match self.items_by_key.get(&key) {
            Some(&id) => id,
            None => {
                let substitutes = self.index.substitutes.descendants(&head.name);
                let all = [head].into_iter().chain(substitutes.iter().filter_map(|name| self.index.elements.get(name)));
                let concrete: Vec<_> = all.filter(|element| !element.is_abstract).collect();
                if substitutes.is_empty() || concrete.is_empty() {
                    return self.element_field(head, occurrence);
                }
                let variants = concrete.into_iter().map(|it| self.element_field(it, Occurrence::default()));
                let kind = ItemKind::enum_of(EnumKind::Choice, variants.collect::<Result<_>>()?);
                let module_id = ModuleId::Namespace(head.name.namespace.clone());
                let name_hint = format!("{} Group", head.name.local);
                self.add_item(Some(key), Item::new(module_id, Role::Substitutes, head.name.clone(), name_hint, kind))
            }
        };
        Ok(Field {
            occurrence,
            doc: (&head.doc).into(),
            ..Field::new(&head.name.local, Ty::Item(id), vec![Term::Group(id)])
        })
    }

    /// The entries of a `soapenc:Array` that is not collapsed.
    pub(super) fn encoded_array_entry(&mut self, complex: &'c ComplexType) -> Result<Option<Field>> {
        let declares_element = complex.particle.as_ref().is_some_and(|particle| self.only_element(particle).is_some());
        match &complex.array_of {
            Some(item) if !declares_element => self.entry_field(Entry::Encoded(item, &[]), &complex.place).map(Some),
            _ => Ok(None),
        }
    }

    fn entry_field(&mut self, entry: Entry<'c>, place: &Place) -> Result<Field> {
        let (type_use, ranks) = match entry {
            Entry::Element(element, occurrence) => return self.element_field(element, occurrence),
            Entry::Encoded(type_use, ranks) => (type_use, ranks),
        };
        let mut field = self.content(Some(type_use), place)?;
        field = self.as_item(field, true);
        let ranks = if self.honours_ranks || ranks.iter().any(|rank| *rank > 1) { ranks } else { &[] };
        for (level, rank) in ranks.iter().enumerate().rev() {
            for _ in 1..*rank {
                field = self.as_item(with_wire_type(WireType::Row, list_of(field)), false);
            }
            if level > 0 {
                field = self.as_item(with_wire_type(WireType::Array, list_of(field)), true);
            }
        }
        Ok(field)
    }

    /// `content` as the entries of an array, which may have any name (SOAP 1.1 §5.4.2).
    fn as_item(&self, mut content: Field, is_nillable: bool) -> Field {
        let name = QName::new("", "item");
        let occurrence = Occurrence::ANY_NUMBER;
        content.path.insert(0, Term::Element { name, is_nillable, reads_any_name: true, default: None });
        let ty = if is_nillable { self.with_nil(content.ty, occurrence) } else { content.ty };
        Field { name_hint: "item".to_owned(), occurrence, ty, ..content }
    }

    fn complex_of(&self, type_use: Option<&'c TypeUse>) -> Option<&'c ComplexType> {
        match self.find_type(type_use?) {
            Ok(ResolvedType::Complex(complex)) => Some(complex),
            _ => None,
        }
    }

    /// The entry, if the type is nothing but a list of one element.
    fn list_entry(&self, complex: &'c ComplexType) -> Option<Entry<'c>> {
        let is_encoded = complex.base.as_ref().is_some_and(|(_, base)| base.name.is(SOAP_ENCODING_NAMESPACE, "Array"));
        let is_plain = complex.base.is_none() && complex.attributes.is_empty();
        if !(is_encoded || is_plain) || complex.is_mixed || self.name_with_subtypes(complex).is_some() {
            return None;
        }
        match complex.particle.as_ref().and_then(|particle| self.only_element(particle)) {
            Some((element, occurrence)) if occurrence.repeats => Some(Entry::Element(element, occurrence)),
            Some(_) => None,
            None => complex.array_of.as_ref().map(|item| Entry::Encoded(item, &complex.array_ranks)),
        }
    }

    fn only_element(&self, particle: &'c xsd_model::Particle) -> Option<(&'c Element, Occurrence)> {
        let (element, inner) = match &particle.term {
            xsd_model::Term::Element(element) => (element.as_ref(), Occurrence::default()),
            xsd_model::Term::ElementReference(reference) if !self.index.substitutes.has_any(&reference.name) => {
                (self.index.elements.find(reference).ok()?, Occurrence::default())
            }
            xsd_model::Term::Group(group) if group.particles.len() == 1 => self.only_element(&group.particles[0])?,
            _ => return None,
        };
        Some((element, inner.within(particle.occurrence)))
    }

    /// Whether following list entries from here comes to something that is not a list.
    fn list_ends(&self, complex: &'c ComplexType) -> bool {
        let next = |complex: &&'c ComplexType| match self.list_entry(complex)? {
            Entry::Element(element, _) => self.complex_of(self.type_of(element).ok()?),
            Entry::Encoded(type_use, _) => self.complex_of(Some(type_use)),
        };
        std::iter::successors(Some(complex), next).nth(MAX_LIST_DEPTH).is_none()
    }
}

/// The content of an element whose children are `entry`.
fn list_of(entry: Field) -> Field {
    let Field { ty, path, facets, wire_types, occurrence, entries, .. } = entry;
    let entries = [occurrence].into_iter().chain(entries).collect();
    Field { facets, entries, wire_types, ..Field::new("", ty.wrapped(Wrapper::Vec), path) }
}

/// `content`, with the type of the element that is to be put around it.
fn with_wire_type(wire_type: WireType, mut content: Field) -> Field {
    content.wire_types.insert(0, wire_type);
    content
}
