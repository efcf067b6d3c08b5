//! A member's terms, each with what the contract says of it beyond its name.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use wsdl_messages::QName;
use wsdl_messages::xml::XSD_NAMESPACE;

use super::scope::{Scope, ident};
use crate::resolve::has_spellings;
use crate::resolve::model::{Facets, Field, ItemKind, Occurrence, Term, Ty, WireType};

/// The built-in types that allow less than their Rust type does, or whose `xsi:type` always counts.
const TELLING_BUILTINS: &str = "language Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES anySimpleType";

pub(super) fn path(field: &Field, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let own = field.path.iter().position(|term| *term != Term::Run);
    let term = |(index, term): (usize, &Term)| {
        let occurrence = index.checked_sub(1).map_or(Some(&field.occurrence), |entry| field.entries.get(entry));
        let mut calls = occurrence.map(|it| counts(*it, index == 0)).unwrap_or_default();
        let fixed = field.preset.as_ref().filter(|preset| preset.is_fixed && own == Some(index));
        calls.extend(fixed.map(|preset| &preset.text).map(|text| quote!(.fixed(#text))));
        if index + 1 == field.path.len() {
            let (facets, builtin) = (facet_calls(&field.facets, &field.ty, scope), &field.facets.builtin);
            // A fixed value is compared as one of its type.
            calls.extend((facets.is_empty() && fixed.is_some() && !builtin.is_empty()).then(|| quote!(.of(#builtin))));
            calls.extend(facets);
        }
        calls.extend(field.wire_types.get(index).filter(|_| scope.states_types).map(wire_type));
        with(scope.term(term), calls)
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
    let (method, value) = (ident(method), Literal::u64_unsuffixed(value?));
    Some(quote!(.#method(#value)))
}

pub(super) fn facet_calls(it: &Facets, ty: &Ty, scope: &Scope<'_>) -> TokenStream {
    let listed = ty.item().and_then(|id| match &scope.model.items[id].kind {
        ItemKind::Enumeration(enumeration) if it.item.is_none() => Some(enumeration.values.len()),
        _ => None,
    });
    let (patterns, values) = (&it.patterns, &it.values);
    let spellings: Vec<_> = patterns.iter().filter_map(|pattern| scope.model.spellings.get(pattern)).collect();
    let bounds = [("min", &it.min), ("max", &it.max)].map(|(side, bound)| {
        let (bound, value) = bound.as_ref().map(|bound| (bound, &bound.value))?;
        let method = ident(&format!("{side}_{}", if bound.is_inclusive { "inclusive" } else { "exclusive" }));
        Some(quote!(.#method(#value)))
    });
    let item = it.item.as_deref().map(|item| facet_calls(item, ty, scope)).filter(|calls| !calls.is_empty());
    let calls = [
        (!patterns.is_empty()).then(|| quote!(.patterns(&[#(#patterns),*]))),
        (!spellings.is_empty() && has_spellings(ty) && it.item.is_none())
            .then(|| quote!(.spellings(&[#(#spellings),*]))),
        (!values.is_empty() && listed.is_none_or(|listed| values.len() < listed))
            .then(|| quote!(.one_of(&[#(#values),*]))),
        count("min_length", it.min_length),
        count("max_length", it.max_length),
        count("total_digits", it.total_digits),
        count("fraction_digits", it.fraction_digits),
        item.map(|calls| quote!(.item(&rt::RULES #calls))),
    ];
    let calls: TokenStream = calls.into_iter().chain(bounds).flatten().collect();
    if calls.is_empty() && (listed.is_some() || !TELLING_BUILTINS.split(' ').any(|name| name == it.builtin)) {
        return calls;
    }
    let (builtin, white_space) = (&it.builtin, it.white_space.as_ref().map(|mode| quote!(.white_space(#mode))));
    let builtin = (!builtin.is_empty()).then(|| quote!(.of(#builtin)));
    quote!(#builtin #white_space #calls)
}
