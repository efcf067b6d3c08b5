//! Paths and terms as one module writes them, and the imports and constants that they need.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::docs;
use super::lints::Lints;
use super::tokens::quote_if;
use super::user_code;
use crate::model::{ItemId, Model, ModuleId, Term, Ty, Wildcard, Wrapper};
use crate::naming::identifiers;
use crate::settings::Settings;

/// `name` comes from the naming module, so it is a valid identifier.
pub(super) fn ident(name: &str) -> Ident {
    if identifiers::needs_raw(name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

pub(super) struct Scope<'m> {
    pub(super) model: &'m Model,
    pub(super) settings: &'m Settings,
    module_id: &'m ModuleId,
    pub(super) lints: Lints,
    /// Some operation is encoded, so each accessor states its type.
    pub(super) states_types: bool,
    /// The items that some member holds in a box.
    pub(super) boxed: BTreeSet<ItemId>,
    imports: BTreeSet<&'m str>,
    /// Namespace URIs, by the name of their constant.
    namespaces: BTreeMap<String, String>,
}

impl<'m> Scope<'m> {
    pub(super) fn new(model: &'m Model, settings: &'m Settings, module_id: &'m ModuleId) -> Self {
        Self {
            model,
            settings,
            module_id,
            lints: Lints::default(),
            states_types: model.has_encoded_operations(),
            boxed: model.boxed_items(),
            imports: BTreeSet::new(),
            namespaces: BTreeMap::new(),
        }
    }

    pub(super) fn preamble(&self) -> [TokenStream; 3] {
        let imports = self.imports.iter().map(|name| ident(name));
        let constants = self.namespaces.iter().map(|(name, uri)| {
            let name = ident(name);
            quote!(const #name: rt::Namespace = rt::Namespace(#uri);)
        });
        [
            quote!(
                use wsdl_runtime::__private as rt;
            ),
            quote!(#(use super::#imports;)*),
            quote!(#(#constants)*),
        ]
    }

    /// The doc comment of something public.
    pub(super) fn doc(&mut self, lines: &[String]) -> TokenStream {
        self.lints.note_doc(lines);
        docs::attributes(lines)
    }

    pub(super) fn item(&mut self, id: ItemId) -> TokenStream {
        let item = &self.model.items[id];
        let name = ident(&item.ident);
        if item.module_id == *self.module_id {
            return quote!(#name);
        }
        let module = self.model.module(&item.module_id);
        self.imports.insert(module);
        let module = ident(module);
        quote!(#module::#name)
    }

    pub(super) fn ty(&mut self, ty: &Ty) -> TokenStream {
        match ty {
            Ty::Item(id) => self.item(*id),
            Ty::Builtin(builtin) => {
                let segments = builtin.path.split("::").map(ident);
                let path = quote!(#(#segments)::*);
                match builtin.custom {
                    Some(index) => {
                        user_code::custom_type(&self.model.custom_types[index], builtin, path, self.settings)
                    }
                    None => path,
                }
            }
            Ty::Wrapped(wrapper, inner) => {
                let inner = self.ty(inner);
                match wrapper {
                    Wrapper::Option => quote!(Option<#inner>),
                    Wrapper::Vec => quote!(Vec<#inner>),
                    Wrapper::Box => quote!(Box<#inner>),
                    Wrapper::Nillable => quote!(rt::types::Nillable<#inner>),
                    Wrapper::OrNil(attributes) => {
                        let attributes = self.item(*attributes);
                        quote!(rt::types::OrNil<#inner, #attributes>)
                    }
                    Wrapper::List => quote!(rt::types::List<#inner>),
                }
            }
        }
    }

    pub(super) fn namespace(&mut self, uri: &str) -> Ident {
        let name = match self.module_id {
            ModuleId::Namespace(own) if own == uri => "NS".to_owned(),
            _ => format!("{}_NS", self.model.namespaces[uri].to_ascii_uppercase()),
        };
        let constant = ident(&name);
        self.namespaces.entry(name).or_insert_with(|| uri.to_owned());
        constant
    }

    pub(super) fn term(&mut self, term: &Term) -> TokenStream {
        let namespace = term.namespace().map(|uri| self.namespace(uri));
        let local = term.name().map(|name| &name.local);
        match term {
            Term::Element { is_nillable, reads_any_name, default, .. } => {
                let method = if *is_nillable { quote!(nillable) } else { quote!(element) };
                let any_name = quote_if!(*reads_any_name, .or_any_name());
                let default = default.as_ref().map(|text| quote!(.or_default(#text)));
                quote!(#namespace.#method(#local) #any_name #default)
            }
            Term::Attribute(_) => quote!(#namespace.attribute(#local)),
            Term::Type { .. } => quote!(#namespace.name(#local)),
            Term::Group(id) => {
                let group = self.item(*id);
                quote!(#group::GROUP)
            }
            Term::Wildcard(Wildcard::Any) => quote!(rt::Term::ANY),
            Term::Wildcard(Wildcard::Other(_)) => quote!(#namespace.any_other()),
            Term::Wildcard(Wildcard::Listed(uris)) => {
                let list = uris.join(" ");
                quote!(rt::Term::any_in(#list))
            }
            Term::AnyAttribute => quote!(rt::Term::ANY_ATTRIBUTE),
            Term::Text => quote!(rt::Term::TEXT),
            Term::MixedText => quote!(rt::Term::MIXED_TEXT),
            Term::Attachment { name, content_type } => quote!(rt::Term::attachment(#name, #content_type)),
            Term::Run => quote!(rt::Term::RUN),
        }
    }
}
