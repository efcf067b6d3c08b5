//! A member's terms, each with what the contract says of it beyond its name.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wsdl_messages::QName;
use wsdl_messages::xml::XSD_NAMESPACE;

use super::scope::{Scope, ident};
use super::tokens::quote_if;

use crate::model::{Facets, Field, ItemKind, Occurrence, Term, Ty, WireType};

/// The built-in types that allow less than their Rust type does, or whose `xsi:type` always counts.
const CONSTRAINED_BUILTINS: &str =
    "language Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES anySimpleType";

pub(super) fn path(field: &Field, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let own = field.path.iter().position(|term| *term != Term::Run);
    let term = |(index, term): (usize, &Term)| {
        let occurrence = index.checked_sub(1).map_or(Some(&field.occurrence), |entry| field.entries.get(entry));
        let mut calls = occurrence.map(|it| counts(*it, index == 0)).unwrap_or_default();
        let fixed =
            field.value_constraint.as_ref().filter(|value_constraint| value_constraint.is_fixed && own == Some(index));
        calls.extend(fixed.map(|value_constraint| &value_constraint.text).map(|text| quote!(.fixed(#text))));
        if index + 1 == field.path.len() {
            let facets = facet_calls(&field.facets, &field.ty, scope);
            let builtin = &field.facets.builtin;
            // A fixed value is compared as one of its type.
            calls.extend(quote_if!(facets.is_empty() && fixed.is_some() && !builtin.is_empty(), .of(#builtin)));
            calls.extend(facets);
        }
        if scope.states_types {
            calls.extend(field.wire_types.get(index).map(wire_type));
        }
        let term = scope.term(term);
        let typed_nil = quote_if!(index + 1 == field.path.len() && field.ty.nil_item().is_some(), .with_attributes());
        with(quote!(#term #typed_nil), calls)
    };
    field.path.iter().enumerate().map(term).collect()
}

pub(super) fn with(term: TokenStream, calls: TokenStream) -> TokenStream {
    if calls.is_empty() { term } else { quote!(#term.with(&rt::RULES #calls)) }
}

fn wire_type(wire_type: &WireType) -> TokenStream {
    match wire_type {
        WireType::Unstated => quote!(),
        WireType::Named(QName { namespace, local }) if namespace == XSD_NAMESPACE => quote!(.xsd(#local)),
        WireType::Named(QName { namespace, local }) => quote!(.typed(#namespace, #local)),
        WireType::Array => quote!(.array()),
        WireType::Row => quote!(.array().row()),
    }
}

/// A struct's own table says whether its member may be absent.
fn counts(occurrence: Occurrence, is_in_table: bool) -> TokenStream {
    let least = Some(occurrence.least()).filter(|least| occurrence.repeats && *least > u64::from(is_in_table));
    [count("min_occurs", least), count("max_occurs", occurrence.at_most)].into_iter().flatten().collect()
}

fn count(method: &str, value: Option<u64>) -> Option<TokenStream> {
    let method = ident(method);
    let value = Literal::u64_unsuffixed(value?);
    Some(quote!(.#method(#value)))
}

pub(super) fn facet_calls(facets: &Facets, ty: &Ty, scope: &Scope<'_>) -> TokenStream {
    let listed = ty.item().and_then(|id| match &scope.model.items[id].kind {
        ItemKind::Enumeration(enumeration) if facets.item.is_none() => Some(enumeration.values.len()),
        _ => None,
    });
    let patterns = &facets.patterns;
    let values = &facets.values;
    let automata: Vec<_> = patterns.iter().filter_map(|pattern| scope.model.pattern_automata.get(pattern)).collect();
    let bounds = [("min", &facets.min), ("max", &facets.max)].map(|(side, bound)| {
        let (bound, value) = bound.as_ref().map(|bound| (bound, &bound.value))?;
        let method = ident(&format!("{side}_{}", if bound.is_inclusive { "inclusive" } else { "exclusive" }));
        Some(quote!(.#method(#value)))
    });
    let item = facets.item.as_deref().map(|item| facet_calls(item, ty, scope)).filter(|calls| !calls.is_empty());
    let has_automata = !automata.is_empty() && ty.has_several_lexical_forms() && facets.item.is_none();
    let narrows_values = !values.is_empty() && listed.is_none_or(|listed| values.len() < listed);
    let mut calls = quote_if!(!patterns.is_empty(), .patterns(&[#(#patterns),*]));
    calls.extend(quote_if!(has_automata, .spellings(&[#(#automata),*])));
    calls.extend(quote_if!(narrows_values, .one_of(&[#(#values),*])));
    calls.extend(count("min_length", facets.min_length));
    calls.extend(count("max_length", facets.max_length));
    calls.extend(count("total_digits", facets.total_digits));
    calls.extend(count("fraction_digits", facets.fraction_digits));
    calls.extend(item.map(|calls| quote!(.item(&rt::RULES #calls))));
    calls.extend(bounds.into_iter().flatten());
    if calls.is_empty() && (listed.is_some() || !CONSTRAINED_BUILTINS.split(' ').any(|name| name == facets.builtin)) {
        return calls;
    }
    let builtin = &facets.builtin;
    let white_space = facets.white_space.as_ref().map(|mode| quote!(.white_space(#mode)));
    let builtin = quote_if!(!builtin.is_empty(), .of(#builtin));
    quote!(#builtin #white_space #calls)
}
