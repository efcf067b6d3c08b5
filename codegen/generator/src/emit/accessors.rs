//! Methods that read a member: of a struct, or of whichever variant an enum holds.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Scope, ident};
use super::tokens::quote_if;
use crate::model::{Enum, Field, Item, ItemKind, SharedMember, Ty, Wrapper};
use crate::naming::accessor_name;

fn method_name(field: &Field, scope: &Scope<'_>) -> Option<String> {
    if scope.settings.has_edition_2() {
        return Some(accessor_name(&field.ident));
    }
    // As methods, these would hide the traits' own.
    let is_taken = matches!(field.ident.as_str(), "clone" | "default" | "eq" | "ne" | "fmt" | "into" | "new" | "len");
    if is_taken { None } else { Some(field.ident.clone()) }
}

pub(super) fn of_field(field: &Field, scope: &mut Scope<'_>) -> Option<TokenStream> {
    let method_name = method_name(field, scope)?;
    let method = ident(&method_name);
    let name = ident(&field.ident);
    if let Some(value_constraint) = field.value_constraint.as_ref()
        && field.is_attribute()
        && field.occurrence.is_optional
    {
        let ty = scope.ty(&field.ty);
        let text = &value_constraint.text;
        let doc = " The attribute, or the contract's value if it is absent.";
        scope.lints.note_method(&method_name);
        return Some(
            quote!(#[doc = #doc] #[inline] pub fn #method(&self) -> #ty { rt::or_literal(self.#name.as_ref(), #text) }),
        );
    }
    let Ty::Wrapped(Wrapper::Option, optional) = field.full_ty() else { return None };
    let Ty::Wrapped(Wrapper::Vec, entry) = *optional else { return None };
    let entry = scope.ty(&entry);
    let doc = " Empty if the list is absent.";
    scope.lints.note_method(&method_name);
    Some(
        quote!(#[doc = #doc] #[inline] pub fn #method(&self) -> &[#entry] { self.#name.as_deref().unwrap_or_default() }),
    )
}

pub(super) fn of_shared_members(item: &Item, value_enum: &Enum, scope: &mut Scope<'_>) -> TokenStream {
    let name = ident(&item.ident);
    let methods: Vec<_> = value_enum.shared.iter().map(|member| of_shared_member(member, value_enum, scope)).collect();
    quote_if!(!methods.is_empty(), impl #name { #(#methods)* })
}

fn of_shared_member(member: &SharedMember, value_enum: &Enum, scope: &mut Scope<'_>) -> TokenStream {
    let model = scope.model;
    let arms: Vec<_> = value_enum
        .variants
        .iter()
        .zip(&member.idents)
        .map(|(variant, name)| {
            let Some(name) = name else {
                let variant = ident(&variant.ident);
                return quote!(Self::#variant(_) => Default::default(),);
            };
            let held = variant.ty.item().map(|id| &model.items[id].kind);
            let read = match held {
                Some(ItemKind::Struct(structure)) => {
                    structure.fields.iter().find(|field| field.ident == *name).map(|field| borrow(field, scope).value)
                }
                _ => None,
            };
            let name = ident(name);
            let read = read.unwrap_or_else(|| quote!(value.#name()));
            let variant = ident(&variant.ident);
            quote!(Self::#variant(value) => #read,)
        })
        .collect();
    scope.lints.note_method(&member.accessor);
    let method = ident(&member.accessor);
    let ty = borrow(&member.field, scope).ty;
    let doc = format!(" The `{}` of whichever variant it is.", member.field.ident);
    quote!(#[doc = #doc] #[inline] pub fn #method(&self) -> #ty { match self { #(#arms)* } })
}

/// How an accessor gives a field of the struct `value`.
struct Borrowed {
    ty: TokenStream,
    value: TokenStream,
}

fn borrow(field: &Field, scope: &mut Scope<'_>) -> Borrowed {
    let name = ident(&field.ident);
    let full = field.full_ty();
    let Ty::Wrapped(Wrapper::Option, inner) = &full else {
        let ty = referent(&full, scope);
        if full.is_primitive() {
            return Borrowed { ty, value: quote!(value.#name) };
        }
        return Borrowed { ty: quote!(&#ty), value: quote!(&value.#name) };
    };
    let ty = referent(inner, scope);
    match &**inner {
        _ if inner.is_primitive() => Borrowed { ty: quote!(Option<#ty>), value: quote!(value.#name) },
        Ty::Wrapped(Wrapper::Vec, _) => {
            Borrowed { ty: quote!(&#ty), value: quote!(value.#name.as_deref().unwrap_or_default()) }
        }
        _ if is_string(inner) || matches!(**inner, Ty::Wrapped(Wrapper::Box, _)) => {
            Borrowed { ty: quote!(Option<&#ty>), value: quote!(value.#name.as_deref()) }
        }
        _ => Borrowed { ty: quote!(Option<&#ty>), value: quote!(value.#name.as_ref()) },
    }
}

fn is_string(ty: &Ty) -> bool {
    matches!(ty, Ty::Builtin(builtin) if builtin.path == "String" && builtin.custom.is_none())
}

/// What a reference to `ty` points to, by Rust's custom.
fn referent(ty: &Ty, scope: &mut Scope<'_>) -> TokenStream {
    match ty {
        _ if is_string(ty) => quote!(str),
        Ty::Wrapped(Wrapper::Vec, entry) => {
            let entry = scope.ty(entry);
            quote!([#entry])
        }
        _ => scope.ty(ty.unboxed()),
    }
}
