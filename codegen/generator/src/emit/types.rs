//! Structs and enums, each with the table that states its members.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Scope, ident};
use super::tokens::quote_if;
use super::{accessors, constraints, constructors, defaults, doc_notes, docs, serde_attributes};
use crate::model::{Enum, EnumKind, Enumeration, Field, Item, ItemId, ItemKind, Role, Struct, Term};

pub(super) fn emit(id: ItemId, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let item = &scope.model.items[id];
    let note = if item.doc.from_settings.is_none() { doc_notes::of_item(item) } else { None };
    let doc = scope.doc(&docs::with_notes(&item.doc, note));
    scope.lints.note_type(&item.ident);
    let mut blocks = match &item.kind {
        ItemKind::Struct(it) => structure(item, it, scope),
        ItemKind::Enumeration(it) => enumeration(item, it, scope),
        ItemKind::Enum(it) => value_enum(item, it, scope),
        ItemKind::Alias(id) => {
            let name = ident(&item.ident);
            let target = scope.item(*id);
            vec![quote!(pub type #name = #target;)]
        }
        ItemKind::Pending => Vec::new(),
    };
    if let Some(definition) = blocks.first_mut() {
        *definition = quote!(#doc #definition);
    }
    blocks.push(defaults::of_box(id, scope));
    blocks
}

fn field_doc(field: &Field, scope: &mut Scope<'_>) -> TokenStream {
    scope.doc(&docs::with_notes(&field.doc, doc_notes::of_field(field, scope.model, scope.settings)))
}

fn xml_name(item: &Item, scope: &mut Scope<'_>) -> TokenStream {
    let namespace = scope.namespace(&item.xml_name.namespace);
    let local = &item.xml_name.local;
    let is_abstract = quote_if!(matches!(&item.kind, ItemKind::Struct(it) if it.is_abstract), .abstract_type());
    quote!(const NAME: rt::Term = #namespace.name(#local) #is_abstract;)
}

fn structure(item: &Item, structure: &Struct, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let fields: Vec<_> = structure
        .fields
        .iter()
        .map(|field| {
            let doc = field_doc(field, scope);
            let serde = serde_attributes::of_field(field, structure, scope.settings);
            let name = ident(&field.ident);
            let ty = scope.ty(&field.full_ty());
            quote!(#doc #serde pub #name: #ty,)
        })
        .collect();
    let default = defaults::of_struct(item, structure, scope);
    let derive_default = quote_if!(default.is_none(), Default,);
    let implement = match item.role {
        Role::Headers => quote!(impl_headers!(#name)),
        _ if structure.is_sequence => quote!(impl_struct!(#name, impl_sequence)),
        _ => quote!(impl_struct!(#name)),
    };
    let serde = serde_attributes::of_struct(structure, scope.settings);
    let serde_of_unknown = serde_attributes::of_unknown(structure, scope.settings);
    let definition = quote! {
        #[derive(Clone, #derive_default PartialEq)]
        #serde
        pub struct #name {
            #(#fields)*
            /// What the contract lacks, kept to be written back.
            #serde_of_unknown
            pub unknown: rt::Unknown,
        }
    };

    // The runtime reads attributes first, then any text, then the children.
    let mut in_wire_order: Vec<&Field> = structure.fields.iter().collect();
    in_wire_order.sort_by_key(|field| match field.path.first() {
        Some(Term::Attribute(_)) => 0,
        Some(Term::AnyAttribute) => 1,
        Some(Term::Text | Term::MixedText) => 2,
        _ => 3,
    });
    let members: Vec<_> = in_wire_order.into_iter().map(|field| member(field, scope)).collect();
    let xml_name = xml_name(item, scope);
    let any_order = quote_if!(structure.is_any_order, const ANY_ORDER: bool = true;);
    let table = quote! {
        impl rt::Complex for #name {
            #xml_name
            const MEMBERS: &'static [rt::Member<Self>] = &[#(#members),*];
            #any_order
        }
        rt::#implement;
    };
    let mut methods = Vec::new();
    if scope.settings.has_edition_2() {
        methods.push(constructors::new(structure, scope));
        methods.extend(structure.fields.iter().filter_map(|field| constructors::setter(field, scope)));
    }
    methods.extend(structure.fields.iter().filter_map(|field| accessors::of_field(field, scope)));
    let methods = quote_if!(!methods.is_empty(), impl #name { #(#methods)* });
    vec![definition, methods, default.unwrap_or_default(), table]
}

fn member(field: &Field, scope: &mut Scope<'_>) -> TokenStream {
    let kind = match (field.occurrence.repeats, field.occurrence.is_optional) {
        (true, true) => quote!(repeated),
        (true, false) => quote!(one_or_more),
        (false, true) => quote!(optional),
        (false, false) => quote!(required),
    };
    let name = ident(&field.ident);
    let terms = constraints::path(field, scope);
    quote!(rt::#kind!(#name, #(#terms),*))
}

fn enumeration(item: &Item, enumeration: &Enumeration, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let serde = serde_attributes::of_enum();
    let xml_name = xml_name(item, scope);
    let idents: Vec<&str> = enumeration.values.iter().map(|value| value.ident.as_str()).chain(["Unlisted"]).collect();
    scope.lints.note_enum(&item.ident, &idents, false);
    let has_default = !scope.settings.has_edition_2();
    let variants = enumeration.values.iter().enumerate().map(|(index, value)| {
        let doc = scope.doc(&docs::with_notes(&value.doc, doc_notes::wire_name(&value.text, &value.ident)));
        let default = quote_if!(has_default && index == 0, #[default]);
        let name = ident(&value.ident);
        quote!(#doc #default #name,)
    });
    let values = enumeration.values.iter().map(|value| {
        let name = ident(&value.ident);
        let text = &value.text;
        quote!((Self::#name, #text))
    });
    let trims = quote_if!(enumeration.trims, const TRIMS: bool = true;);
    let form =
        enumeration.form.map(ident).map(|form| quote!(const FORM: rt::Normalization = rt::Normalization::#form;));
    let derive_default = quote_if!(has_default, Default,);
    let placeholder = if has_default { quote!() } else { defaults::unlisted_placeholder(item) };
    let definition = quote! {
        #[derive(Debug, Clone, #derive_default PartialEq, Eq, Hash)]
        #serde
        #[non_exhaustive]
        pub enum #name {
            #(#variants)*
            /// A value that the contract does not list.
            Unlisted(String),
        }
    };
    let table = quote! {
        impl rt::Enumeration for #name {
            #xml_name
            const VALUES: &'static [(Self, &'static str)] = &[#(#values),*];
            #trims
            #form
        }
        rt::impl_enumeration!(#name);
    };
    vec![definition, placeholder, table]
}

fn value_enum(item: &Item, value_enum: &Enum, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let serde = serde_attributes::of_enum();
    let xml_name = xml_name(item, scope);
    let unlisted = if value_enum.kind == EnumKind::Union { Some("Unlisted") } else { None };
    let idents: Vec<&str> = value_enum.variants.iter().map(|variant| variant.ident.as_str()).chain(unlisted).collect();
    scope.lints.note_enum(&item.ident, &idents, value_enum.has_large_variant);
    let mut variants = Vec::new();
    let mut rows = Vec::new();
    for variant in &value_enum.variants {
        let doc = field_doc(variant, scope);
        let floats = serde_attributes::for_floats(&variant.ty);
        let name = ident(&variant.ident);
        let ty = scope.ty(&variant.ty);
        variants.push(quote!(#doc #floats #name(#ty),));
        rows.push(if value_enum.kind == EnumKind::Union {
            let calls =
                Some(constraints::facet_calls(&variant.facets, &variant.ty, scope)).filter(|calls| !calls.is_empty());
            let rules = calls.map(|calls| quote!(, &rt::RULES #calls));
            quote!(rt::union_member!(#name #rules))
        } else {
            let terms = constraints::path(variant, scope);
            quote!(rt::variant!(#name, #(#terms),*))
        });
    }
    let variants_table = quote!(const VARIANTS: &'static [rt::Variant<Self>]);
    let (implemented, table, implement) = match value_enum.kind {
        EnumKind::Choice => (quote!(Choice), variants_table, quote!(impl_choice)),
        EnumKind::Subtypes => (quote!(Subtypes), variants_table, quote!(impl_subtypes)),
        EnumKind::Union => {
            variants.push(quote! {
                /// Text that fits none of the members.
                Unlisted(String),
            });
            (quote!(Union), quote!(const MEMBERS: &'static [rt::UnionMember<Self>]), quote!(impl_union))
        }
    };
    // A service grows new subtypes, substitutes and faults; it seldom changes a choice.
    let may_grow = value_enum.kind != EnumKind::Choice || matches!(item.role, Role::Substitutes | Role::Fault);
    let non_exhaustive = quote_if!(may_grow, #[non_exhaustive]);
    let mut blocks =
        vec![quote!(#[derive(Debug, Clone, PartialEq)] #serde #non_exhaustive pub enum #name { #(#variants)* })];
    if scope.settings.has_edition_2() && value_enum.kind != EnumKind::Union {
        blocks.push(accessors::of_shared_members(item, value_enum, scope));
        blocks.extend(constructors::conversions(item, value_enum, scope));
    }
    blocks.push(defaults::of_enum(item, value_enum, scope));
    blocks.push(quote!(impl rt::#implemented for #name { #xml_name #table = &[#(#rows),*]; } rt::#implement!(#name);));
    blocks
}
