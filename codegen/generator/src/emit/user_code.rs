//! The Rust that the settings bring: derives, attributes and the paths of custom types.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Ident, Path, Token, Type};

use super::tokens::quote_if;
use crate::error::{Error, Result};
use crate::model::{Annotations, Builtin, Class, Item, Model};
use crate::settings::{CustomType, Settings};

/// Refuses what is not Rust, so that no later step can fail on it.
pub(super) fn check(settings: &Settings) -> Result<()> {
    let refusal = |text: &str, table: &str, what: &str| {
        Error::settings(format!("{text:?} in the settings' {table} is not {what}"))
    };
    for text in settings.derives.values().flatten() {
        syn::parse_str::<Path>(text).map_err(|_| refusal(text, "derives", "the path of a derive macro"))?;
    }
    for text in settings.attributes.values().flatten() {
        if parse_attributes(text).is_empty() {
            return Err(refusal(text, "attributes", "an attribute of the form #[…]"));
        }
    }
    for CustomType { path, .. } in settings.custom_types.values() {
        syn::parse_str::<Type>(path).map_err(|_| refusal(path, "custom_types", "a Rust type"))?;
    }
    Ok(())
}

fn parse_attributes(text: &str) -> Vec<Attribute> {
    Attribute::parse_outer.parse_str(text).unwrap_or_default()
}

/// `base` is the type that `builtin` would have without the setting.
pub(super) fn custom_type(
    custom: &CustomType,
    builtin: &Builtin,
    base: TokenStream,
    settings: &Settings,
) -> TokenStream {
    let own = syn::parse_str::<Type>(&custom.path).ok();
    let is_text = matches!(builtin.class, Class::String | Class::Token);
    let base = if builtin.class == Class::Token { quote!(rt::types::Token) } else { base };
    let base = if is_text && custom.ignore_case { quote!(rt::types::IgnoreCase<#base>) } else { base };
    let has_default = quote_if!(!settings.has_edition_2(), , true);
    quote!(rt::types::Parsed<#own, #base #has_default>)
}

/// Adds the settings' derives and attributes to the first of an item's `blocks`, which is its definition.
pub(super) fn annotated(mut blocks: Vec<TokenStream>, item: &Item, model: &Model) -> Vec<TokenStream> {
    if let Some(annotations) = model.annotations.get(&(item.module_id.clone(), item.ident.clone()))
        && let [first, rest @ ..] = blocks.as_mut_slice()
        && let Ok(mut definition) = syn::parse2::<DeriveInput>(first.clone())
    {
        add_derives(&mut definition, annotations, rest);
        definition.attrs.extend(attributes(&annotations.attributes));
        let of_member = |ident: &Ident| {
            attributes(annotations.member_attributes.get(&ident.unraw().to_string()).map_or(&[], Vec::as_slice))
        };
        match &mut definition.data {
            Data::Struct(data) => {
                data.fields.iter_mut().for_each(|field| field.attrs.extend(field.ident.iter().flat_map(of_member)));
            }
            Data::Enum(data) => {
                data.variants.iter_mut().for_each(|variant| variant.attrs.extend(of_member(&variant.ident)))
            }
            Data::Union(_) => {}
        }
        *first = definition.into_token_stream();
    }
    blocks
}

/// Each once, however many keys give it.
fn attributes(texts: &[String]) -> Vec<Attribute> {
    let distinct = texts.iter().enumerate().filter(|(index, text)| !texts[..*index].contains(text));
    distinct.flat_map(|(_, text)| parse_attributes(text)).collect()
}

/// A trait that the type has already is left out, so that one key can serve types of every kind.
fn add_derives(definition: &mut DeriveInput, annotations: &Annotations, impls: &[TokenStream]) {
    let mut present = vec!["Debug".to_owned()];
    if impls.iter().any(|block| block.to_string().contains("impl Default for")) {
        present.push("Default".to_owned());
    }
    for attribute in definition.attrs.iter().filter(|attribute| attribute.path().is_ident("derive")) {
        let paths = attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated).unwrap_or_default();
        present.extend(paths.iter().map(trait_name));
    }
    let mut added = Vec::new();
    for path in annotations.derives.iter().filter_map(|text| syn::parse_str::<Path>(text).ok()) {
        if !present.contains(&trait_name(&path)) {
            present.push(trait_name(&path));
            added.push(path);
        }
    }
    if !added.is_empty() {
        definition.attrs.push(syn::parse_quote!(#[derive(#(#added),*)]));
    }
}

/// The same for `Hash` and `std::hash::Hash`.
fn trait_name(path: &Path) -> String {
    let segments: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match segments.as_slice() {
        [first, .., last] if first == "std" || first == "core" => last.clone(),
        _ => segments.join("::"),
    }
}
