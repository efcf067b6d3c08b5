//! How a value starts. The first edition gives every type a `Default`. Edition 2 gives one only where it invents
//! nothing, and otherwise a placeholder that only the decoder sees.

use proc_macro2::TokenStream;
use quote::quote;

use super::constructors::{self, is_parameter};
use super::scope::{Scope, ident};
use crate::model::{Enum, EnumKind, Field, Item, ItemId, ItemKind, Struct};

fn default_of(item: &Item, value: TokenStream) -> TokenStream {
    let name = ident(&item.ident);
    quote!(impl Default for #name { #[inline] fn default() -> Self { #value } })
}

fn placeholder_of(item: &Item, value: TokenStream) -> TokenStream {
    let name = ident(&item.ident);
    quote!(impl rt::Placeholder for #name { #[inline] fn placeholder() -> Self { #value } })
}

/// `None` if `Default` is derived.
pub(super) fn of_struct(item: &Item, structure: &Struct, scope: &Scope<'_>) -> Option<TokenStream> {
    if !scope.settings.has_edition_2() {
        return constrained_default(item, structure, scope);
    }
    if !structure.fields.iter().any(|field| is_parameter(field, scope)) {
        return Some(default_of(item, quote!(Self::new())));
    }
    let fields = structure.fields.iter().map(|field| {
        let name = ident(&field.ident);
        let value = if field.is_required() { quote!(rt::placeholder()) } else { constructors::absent(field) };
        quote!(#name: #value,)
    });
    Some(placeholder_of(item, quote!(Self { #(#fields)* unknown: rt::Unknown::NONE })))
}

/// A `Default` that gives required members their default or fixed values, if any has one.
fn constrained_default(item: &Item, structure: &Struct, scope: &Scope<'_>) -> Option<TokenStream> {
    let value_constraint = |field: &Field| constructors::contract_value(field, scope);
    structure.fields.iter().find_map(value_constraint)?;
    let fields = structure.fields.iter().map(|field| {
        let name = ident(&field.ident);
        let value = value_constraint(field).unwrap_or(quote!(Default::default()));
        quote!(#name: #value,)
    });
    Some(default_of(item, quote!(Self { #(#fields)* unknown: Default::default() })))
}

pub(super) fn unlisted_placeholder(item: &Item) -> TokenStream {
    placeholder_of(item, quote!(Self::Unlisted(String::new())))
}

pub(super) fn of_enum(item: &Item, value_enum: &Enum, scope: &Scope<'_>) -> TokenStream {
    let variant = value_enum.variants.get(value_enum.default).map(|variant| ident(&variant.ident));
    if !scope.settings.has_edition_2() {
        default_of(item, quote!(Self::#variant(Default::default())))
    } else if value_enum.kind == EnumKind::Union {
        unlisted_placeholder(item)
    } else {
        placeholder_of(item, quote!(Self::#variant(rt::placeholder())))
    }
}

/// The runtime cannot implement the trait for every box, beside every type that has a `Default`.
pub(super) fn of_box(id: ItemId, scope: &Scope<'_>) -> TokenStream {
    let item = &scope.model.items[id];
    let has_default = match &item.kind {
        ItemKind::Struct(structure) => !structure.fields.iter().any(|field| is_parameter(field, scope)),
        _ => false,
    };
    if has_default || !scope.settings.has_edition_2() || !scope.boxed.contains(&id) {
        return quote!();
    }
    let name = ident(&item.ident);
    quote!(impl rt::Placeholder for Box<#name> { #[inline] fn placeholder() -> Self { Self::new(rt::placeholder()) } })
}
