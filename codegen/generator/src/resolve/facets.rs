//! What a simple type allows, beyond what its Rust type says.

use std::rc::Rc;

use wsdl_messages::xml::XSD_NAMESPACE;

use super::resolver::Resolver;
use super::simple::ResolvedType;
use crate::error::{Place, Result};
use crate::model::{Bound, Builtin, Facets, Ty};
use crate::parse::xsd_model::{Reference, SimpleType, TypeUse, Variety, WrittenFacets};

impl<'c> Resolver<'c> {
    pub(super) fn facets(&mut self, type_use: Option<&'c TypeUse>, place: &Place) -> Result<Rc<Facets>> {
        match type_use {
            Some(TypeUse::Named(reference)) => self.named_facets(reference, place),
            Some(anonymous) => self.found_facets(self.find_type(anonymous)?),
            None => Ok(Rc::default()),
        }
    }

    pub(super) fn named_facets(&mut self, reference: &Reference, place: &Place) -> Result<Rc<Facets>> {
        let facets = match self.find_named_type(reference)? {
            ResolvedType::Builtin(ty)
                if ty != Ty::Builtin(Builtin::FRAGMENT)
                    && reference.name.namespace == XSD_NAMESPACE
                    && self.retyped(&reference.name).is_none() =>
            {
                let custom_type_key = self.custom_type_key(&reference.name);
                Rc::new(Facets { custom_type_key, ..Facets::of_builtin(&reference.name.local) })
            }
            found => self.found_facets(found)?,
        };
        // They are emitted wherever the type is used.
        self.count_members(facets.size() / 256, place).map(|()| facets)
    }

    pub(super) fn found_facets(&mut self, found: ResolvedType<'c>) -> Result<Rc<Facets>> {
        let ResolvedType::Simple(simple) = found else { return Ok(Rc::default()) };
        if let Some(known) = self.known_facets.get(&simple.origin) {
            return Ok(Rc::clone(known));
        }
        let facets = Rc::new(self.nested(&simple.place, |this| this.simple_facets(simple))?);
        self.known_facets.insert(&simple.origin, Rc::clone(&facets));
        Ok(facets)
    }

    fn simple_facets(&mut self, simple: &'c SimpleType) -> Result<Facets> {
        Ok(match &simple.variety {
            Variety::Restriction(base, _, written) => {
                let facets = self.facets(Some(base), &simple.place)?.restricted(written);
                Facets { custom_type_key: self.custom_type_key_of(simple).or(facets.custom_type_key), ..facets }
            }
            Variety::List(item) => Facets { item: Some(self.facets(Some(item), &simple.place)?), ..Facets::default() },
            // Each variant has its member's.
            Variety::Union(_) => Facets::default(),
        })
    }
}

impl Facets {
    fn of_builtin(name: &str) -> Self {
        let inclusive = |value: &str| Some(Bound { value: value.to_owned(), is_inclusive: true });
        let (min, max) = match name {
            "positiveInteger" => (inclusive("1"), None),
            "nonNegativeInteger" => (inclusive("0"), None),
            "nonPositiveInteger" => (None, inclusive("0")),
            "negativeInteger" => (None, inclusive("-1")),
            _ => (None, None),
        };
        Self { builtin: name.to_owned(), min, max, ..Self::default() }
    }

    /// A facet replaces the base's of its kind, but the patterns of every step apply. Those of one step
    /// are alternatives (XSD 1.0 Part 2 §4.3.4.3).
    pub(super) fn restricted(&self, WrittenFacets(written): &WrittenFacets) -> Self {
        let mut facets = self.clone();
        let all = |kind: &str| {
            written.iter().filter(|(name, _)| name == kind).map(|(_, value)| value.clone()).collect::<Vec<_>>()
        };
        let patterns = all("pattern");
        if !patterns.is_empty() {
            facets.patterns.push(patterns.join("|"));
        }
        if let values @ [_, ..] = all("enumeration").as_slice() {
            facets.values = values.to_vec();
        }
        for (name, value) in written {
            let count = value.trim().parse().ok();
            let bound = || Some(Bound { value: value.trim().to_owned(), is_inclusive: name.ends_with("Inclusive") });
            match name.as_str() {
                "length" => (facets.min_length, facets.max_length) = (count, count),
                "minLength" => facets.min_length = count.filter(|it| *it > 0),
                "maxLength" => facets.max_length = count,
                "totalDigits" => facets.total_digits = count,
                "fractionDigits" => facets.fraction_digits = count,
                "minInclusive" | "minExclusive" => facets.min = bound(),
                "maxInclusive" | "maxExclusive" => facets.max = bound(),
                "whiteSpace" => facets.white_space = Some(value.trim().to_owned()),
                _ => {}
            }
        }
        facets
    }

    fn size(&self) -> usize {
        let own: usize =
            self.patterns.iter().chain(self.min.iter().chain(&self.max).map(|it| &it.value)).map(String::len).sum();
        own + self.item.as_deref().map_or(0, Self::size)
    }
}
