//! The ways to make a value in edition 2: `new`, the `with_` methods, and `From` for variants.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Scope, ident};
use crate::model::{Enum, EnumKind, Field, Item, ItemKind, Struct, Term, Ty, Wrapper};

fn is_text(ty: &Ty, scope: &Scope<'_>) -> bool {
    match ty {
        Ty::Item(id) => !matches!(
            scope.model.items[*id].kind,
            ItemKind::Struct(_) | ItemKind::Enum(Enum { kind: EnumKind::Choice | EnumKind::Subtypes, .. })
        ),
        Ty::Wrapped(wrapper, _) => *wrapper == Wrapper::List,
        Ty::Builtin(_) => true,
    }
}

/// The default or fixed value of a field that is plain text.
pub(super) fn contract_value(field: &Field, scope: &Scope<'_>) -> Option<TokenStream> {
    if !is_text(&field.full_ty(), scope) {
        return None;
    }
    let text = &field.value_constraint.as_ref()?.text;
    Some(quote!(rt::literal(#text)))
}

/// Whether `new` takes it. A fixed value leaves the caller nothing to say.
pub(super) fn is_parameter(field: &Field, scope: &Scope<'_>) -> bool {
    let is_fixed = field.value_constraint.as_ref().is_some_and(|constraint| constraint.is_fixed);
    field.is_required() && !(is_fixed && is_text(&field.full_ty(), scope))
}

/// The value of a field that is not required, before it is set.
pub(super) fn absent(field: &Field) -> TokenStream {
    match field.full_ty() {
        Ty::Wrapped(Wrapper::Option, _) => quote!(None),
        Ty::Wrapped(Wrapper::Vec, _) => quote!(Vec::new()),
        _ => quote!(Default::default()),
    }
}

/// A parameter's type, and the expression that makes a field's value of it.
struct Parameter {
    ty: TokenStream,
    value: TokenStream,
}

impl Parameter {
    fn new(name: &str, ty: &Ty, scope: &mut Scope<'_>) -> Self {
        let name = ident(name);
        let own = scope.ty(ty.unboxed());
        match ty {
            Ty::Wrapped(Wrapper::Box, _) => Self { ty: quote!(impl Into<#own>), value: quote!(Box::new(#name.into())) },
            Ty::Wrapped(Wrapper::Vec, entry) if is_taken_as_it_is(entry, scope) => {
                let entry = scope.ty(entry);
                Self {
                    ty: quote!(impl ::core::iter::IntoIterator<Item = #entry>),
                    value: quote!(Vec::from_iter(#name)),
                }
            }
            Ty::Wrapped(Wrapper::Vec, entry) => {
                let entry = scope.ty(entry);
                Self {
                    ty: quote!(impl ::core::iter::IntoIterator<Item = impl Into<#entry>>),
                    value: quote!(rt::collect(#name)),
                }
            }
            _ if is_taken_as_it_is(ty, scope) => Self { ty: own, value: quote!(#name) },
            _ => Self { ty: quote!(impl Into<#own>), value: quote!(#name.into()) },
        }
    }
}

/// Behind `Into`, the literal `5` would be an `i32`, which no `u32` is made from. No type converts to a struct.
fn is_taken_as_it_is(ty: &Ty, scope: &Scope<'_>) -> bool {
    match ty {
        Ty::Builtin(_) => ty.is_primitive(),
        Ty::Item(id) => matches!(scope.model.items[*id].kind, ItemKind::Struct(_)),
        Ty::Wrapped(..) => false,
    }
}

pub(super) fn new(structure: &Struct, scope: &mut Scope<'_>) -> TokenStream {
    let mut names = Vec::new();
    let mut parameters = Vec::new();
    let mut fields = Vec::new();
    for field in &structure.fields {
        let name = ident(&field.ident);
        let value = if is_parameter(field, scope) {
            let Parameter { ty, value } = Parameter::new(&field.ident, &field.full_ty(), scope);
            names.push(field.ident.as_str());
            parameters.push(quote!(#name: #ty));
            value
        } else {
            contract_value(field, scope).unwrap_or_else(|| absent(field))
        };
        fields.push(if name == value.to_string() { quote!(#name,) } else { quote!(#name: #value,) });
    }
    scope.lints.note_parameters(&names);
    let doc =
        if names.is_empty() { " A value with no optional member set." } else { " A value of the required members." };
    quote! {
        #[doc = #doc]
        #[inline]
        pub fn new(#(#parameters),*) -> Self {
            Self { #(#fields)* unknown: rt::Unknown::NONE }
        }
    }
}

pub(super) fn setter(field: &Field, scope: &mut Scope<'_>) -> Option<TokenStream> {
    let setter = field.setter.as_ref()?;
    scope.lints.note_method(setter);
    let method = ident(setter);
    let name = ident(&field.ident);
    let Parameter { ty, value } = match field.full_ty() {
        Ty::Wrapped(Wrapper::Option, inner) => {
            let Parameter { ty, value } = Parameter::new("value", &inner, scope);
            Parameter { ty, value: quote!(Some(#value)) }
        }
        whole => Parameter::new("value", &whole, scope),
    };
    let doc = format!(" Sets `{}`.", field.ident);
    Some(quote! {
        #[doc = #doc]
        #[inline]
        #[must_use]
        pub fn #method(mut self, value: #ty) -> Self {
            self.#name = #value;
            self
        }
    })
}

/// The type that a variant is made from, with no `Option` or box around it.
fn source(ty: &Ty) -> &Ty {
    match ty {
        Ty::Wrapped(Wrapper::Option | Wrapper::Nillable | Wrapper::OrNil(_) | Wrapper::Box, inner) => source(inner),
        other => other,
    }
}

fn wrapped(ty: &Ty) -> TokenStream {
    let Ty::Wrapped(wrapper, inner) = ty else { return quote!(value) };
    let inner = wrapped(inner);
    match wrapper {
        Wrapper::Option => quote!(Some(#inner)),
        Wrapper::Nillable => quote!(rt::types::Nillable::Value(#inner)),
        Wrapper::OrNil(_) => quote!(rt::types::OrNil::Value(#inner)),
        Wrapper::Box => quote!(Box::new(#inner)),
        Wrapper::Vec | Wrapper::List => quote!(value),
    }
}

/// `From` for each variant whose type no other has.
pub(super) fn conversions(item: &Item, value_enum: &Enum, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let mut conversions = Vec::new();
    // They are compared as text, since two of the settings' custom types may be one Rust type.
    let sources: Vec<TokenStream> = value_enum.variants.iter().map(|variant| scope.ty(source(&variant.ty))).collect();
    let mut counts: HashMap<String, usize> = HashMap::new();
    sources.iter().for_each(|from| *counts.entry(from.to_string()).or_default() += 1);
    for (variant, from) in value_enum.variants.iter().zip(sources) {
        let is_abstract = matches!(variant.path.first(), Some(Term::Type { is_abstract: true, .. }));
        if is_abstract || counts[&from.to_string()] > 1 {
            continue;
        }
        let value = wrapped(&variant.ty);
        let variant = ident(&variant.ident);
        conversions.push(
            quote!(impl From<#from> for #name { #[inline] fn from(value: #from) -> Self { Self::#variant(#value) } }),
        );
    }
    conversions
}
