//! Structs and enums, each with the table that states its members.

use proc_macro2::TokenStream;
use quote::quote;

use super::scope::{Scope, ident};
use super::tokens::quote_if;
use super::{constraints, doc_notes, docs};
use crate::model::Class;
use crate::model::{Enum, EnumKind, Enumeration, Field, Item, ItemKind, Role, Struct, Term, Ty, Wrapper};

pub(super) fn emit(item: &Item, scope: &mut Scope<'_>) -> Vec<TokenStream> {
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
    blocks
}

fn field_doc(field: &Field, scope: &mut Scope<'_>) -> TokenStream {
    scope.doc(&docs::with_notes(&field.doc, doc_notes::of_field(field, scope.model, scope.settings)))
}

fn serde_derive(options: TokenStream) -> TokenStream {
    quote! {
        #[cfg_attr(feature = "serde", derive(rt::serde::Serialize, rt::serde::Deserialize))]
        #[cfg_attr(feature = "serde", serde(crate = "rt::serde" #options))]
    }
}

fn serde_for_floats(ty: &Ty) -> TokenStream {
    let is_float =
        matches!(ty.core(), Ty::Builtin(builtin) if builtin.class == Class::Float && builtin.custom.is_none());
    quote_if!(is_float, #[cfg_attr(feature = "serde", serde(with = "rt::serde_floats"))])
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
            let floats = serde_for_floats(&field.ty);
            let name = ident(&field.ident);
            let ty = scope.ty(&field.full_ty());
            quote!(#doc #floats pub #name: #ty,)
        })
        .collect();
    let default = constrained_default(item, structure, scope);
    let derive_default = quote_if!(default.is_none(), Default,);
    let implement = match item.role {
        Role::Headers => quote!(impl_headers!(#name)),
        _ if structure.is_sequence => quote!(impl_struct!(#name, impl_sequence)),
        _ => quote!(impl_struct!(#name)),
    };
    let serde = serde_derive(quote!(, default));
    let definition = quote! {
        #[derive(Clone, #derive_default PartialEq)]
        #serde
        pub struct #name {
            #(#fields)*
            /// What the contract lacks, kept to be written back.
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
    let accessors: Vec<_> = structure.fields.iter().filter_map(|field| accessor(field, scope)).collect();
    let accessors = quote_if!(!accessors.is_empty(), impl #name { #(#accessors)* });
    vec![definition, accessors, default.unwrap_or_default(), table]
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

/// A `Default` that gives required members their default or fixed values, if any has one.
fn constrained_default(item: &Item, structure: &Struct, scope: &Scope<'_>) -> Option<TokenStream> {
    let value_constraint = |field: &Field| {
        if !is_text(&field.full_ty(), scope) {
            return None;
        }
        let text = &field.value_constraint.as_ref()?.text;
        Some(quote!(rt::literal(#text)))
    };
    structure.fields.iter().find_map(value_constraint)?;
    let fields = structure.fields.iter().map(|field| {
        let name = ident(&field.ident);
        let value = value_constraint(field).unwrap_or(quote!(Default::default()));
        quote!(#name: #value,)
    });
    let name = ident(&item.ident);
    Some(
        quote!(impl Default for #name { #[inline] fn default() -> Self { Self { #(#fields)* unknown: Default::default() } } }),
    )
}

fn accessor(field: &Field, scope: &mut Scope<'_>) -> Option<TokenStream> {
    // As methods, these would hide the traits' own.
    if matches!(field.ident.as_str(), "clone" | "default" | "eq" | "ne" | "fmt" | "into" | "new" | "len") {
        return None;
    }
    let name = ident(&field.ident);
    if let Some(value_constraint) = field.value_constraint.as_ref()
        && field.is_attribute()
        && field.occurrence.is_optional
    {
        let ty = scope.ty(&field.ty);
        let text = &value_constraint.text;
        let doc = " The attribute, or the contract's value if it is absent.";
        scope.lints.note_method(&field.ident);
        return Some(
            quote!(#[doc = #doc] #[inline] pub fn #name(&self) -> #ty { rt::or_literal(self.#name.as_ref(), #text) }),
        );
    }
    let Ty::Wrapped(Wrapper::Option, optional) = field.full_ty() else { return None };
    let Ty::Wrapped(Wrapper::Vec, entry) = *optional else { return None };
    let entry = scope.ty(&entry);
    let doc = " Empty if the list is absent.";
    scope.lints.note_method(&field.ident);
    Some(quote!(#[doc = #doc] #[inline] pub fn #name(&self) -> &[#entry] { self.#name.as_deref().unwrap_or_default() }))
}

fn enumeration(item: &Item, enumeration: &Enumeration, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let serde = serde_derive(quote!());
    let xml_name = xml_name(item, scope);
    let idents: Vec<&str> = enumeration.values.iter().map(|value| value.ident.as_str()).chain(["Unlisted"]).collect();
    scope.lints.note_enum(&item.ident, &idents, false);
    let variants = enumeration.values.iter().enumerate().map(|(index, value)| {
        let doc = scope.doc(&docs::with_notes(&value.doc, doc_notes::wire_name(&value.text, &value.ident)));
        let default = quote_if!(index == 0, #[default]);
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
    let definition = quote! {
        #[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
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
    vec![definition, table]
}

fn value_enum(item: &Item, value_enum: &Enum, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let name = ident(&item.ident);
    let serde = serde_derive(quote!());
    let xml_name = xml_name(item, scope);
    let unlisted = if value_enum.kind == EnumKind::Union { Some("Unlisted") } else { None };
    let idents: Vec<&str> = value_enum.variants.iter().map(|variant| variant.ident.as_str()).chain(unlisted).collect();
    scope.lints.note_enum(&item.ident, &idents, value_enum.has_large_variant);
    let mut variants = Vec::new();
    let mut rows = Vec::new();
    for variant in &value_enum.variants {
        let doc = field_doc(variant, scope);
        let floats = serde_for_floats(&variant.ty);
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
    let default = value_enum.variants.get(value_enum.default).map(|variant| ident(&variant.ident));
    vec![
        quote!(#[derive(Debug, Clone, PartialEq)] #serde #non_exhaustive pub enum #name { #(#variants)* }),
        quote!(impl Default for #name { #[inline] fn default() -> Self { Self::#default(Default::default()) } }),
        quote!(impl rt::#implemented for #name { #xml_name #table = &[#(#rows),*]; } rt::#implement!(#name);),
    ]
}
