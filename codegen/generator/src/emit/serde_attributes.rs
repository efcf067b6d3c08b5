//! The serde attributes of generated types. Edition 2 refuses a missing required member and an unknown key.

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::quote_if;
use crate::model::{Class, Field, Struct, Ty, Wrapper};
use crate::settings::Settings;

fn derive(options: TokenStream) -> TokenStream {
    quote! {
        #[cfg_attr(feature = "serde", derive(rt::serde::Serialize, rt::serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(crate = "rt::serde" #options))]
    }
}

/// Whether any key may be left out.
fn defaults_as_a_whole(structure: &Struct, settings: &Settings) -> bool {
    !settings.has_edition_2() || !structure.fields.iter().any(Field::is_required)
}

fn holds_floats(ty: &Ty) -> bool {
    matches!(ty.core(), Ty::Builtin(builtin) if builtin.class == Class::Float && builtin.custom.is_none())
}

pub(super) fn of_enum() -> TokenStream {
    derive(quote!())
}

pub(super) fn of_struct(structure: &Struct, settings: &Settings) -> TokenStream {
    let default = quote_if!(defaults_as_a_whole(structure, settings), , default);
    let strict = quote_if!(settings.has_edition_2(), , deny_unknown_fields);
    derive(quote!(#default #strict))
}

pub(super) fn of_unknown(structure: &Struct, settings: &Settings) -> TokenStream {
    quote_if!(!defaults_as_a_whole(structure, settings), #[cfg_attr(feature = "serde", serde(default))])
}

pub(super) fn of_field(field: &Field, structure: &Struct, settings: &Settings) -> TokenStream {
    let floats = for_floats(&field.ty);
    if defaults_as_a_whole(structure, settings) {
        return floats;
    }
    // serde takes a missing `Option` for `None`, unless a function reads it. For a required member, that would send nil.
    let is_none_if_missing = matches!(field.full_ty(), Ty::Wrapped(Wrapper::Option, _)) && !holds_floats(&field.ty);
    match (field.is_required(), is_none_if_missing) {
        (true, true) => quote!(#[cfg_attr(feature = "serde", serde(with = "rt::serde_required"))]),
        (false, false) => quote!(#floats #[cfg_attr(feature = "serde", serde(default))]),
        _ => floats,
    }
}

pub(super) fn for_floats(ty: &Ty) -> TokenStream {
    quote_if!(holds_floats(ty), #[cfg_attr(feature = "serde", serde(with = "rt::serde_floats"))])
}
