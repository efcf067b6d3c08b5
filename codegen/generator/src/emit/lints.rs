//! The lints that a contract's own names and text would set off. A file allows only those that it does.

use std::collections::BTreeSet;

use heck::ToSnakeCase;
use proc_macro2::TokenStream;

use super::tokens::quote_if;

/// The methods of standard traits that take `&self`, by clippy's list.
const TRAIT_METHODS: [&str; 9] = ["as_ref", "borrow", "clone", "cmp", "deref", "eq", "hash", "index", "ne"];

#[derive(Default)]
pub(super) struct Lints(BTreeSet<&'static str>);

impl Lints {
    fn allow_if(&mut self, is_triggered: bool, lint: &'static str) {
        if is_triggered {
            self.0.insert(lint);
        }
    }

    pub(super) fn note_doc(&mut self, lines: &[String]) {
        self.allow_if(lines.is_empty(), "missing_docs");
        let has_bare_url = |line: &String| line.split('`').step_by(2).any(|text| text.contains("://"));
        self.allow_if(lines.iter().any(has_bare_url), "rustdoc::bare_urls");
    }

    pub(super) fn note_type(&mut self, name: &str) {
        self.allow_if(name.len() > 2 && name.chars().all(|it| it.is_ascii_uppercase()), "clippy::upper_case_acronyms");
    }

    pub(super) fn note_method(&mut self, name: &str) {
        self.allow_if(TRAIT_METHODS.contains(&name), "clippy::should_implement_trait");
        let wants_other_receiver = name.starts_with("from_") || name.starts_with("into_") || name.ends_with("_mut");
        self.allow_if(wants_other_receiver, "clippy::wrong_self_convention");
    }

    pub(super) fn note_parameters(&mut self, names: &[&str]) {
        self.allow_if(names.len() > 7, "clippy::too_many_arguments");
        self.allow_if(names.iter().any(|name| ["foo", "baz", "quux"].contains(name)), "clippy::disallowed_names");
    }

    pub(super) fn note_enum(&mut self, name: &str, variants: &[&str], has_large_variant: bool) {
        self.allow_if(has_large_variant, "clippy::large_enum_variant");
        variants.iter().for_each(|variant| self.note_type(variant));
        let words: Vec<String> = variants.iter().map(|variant| variant.to_snake_case()).collect();
        let all_share = |end: fn(&str) -> Option<&str>| words.windows(2).all(|pair| end(&pair[0]) == end(&pair[1]));
        let repeats = all_share(|it| it.split('_').next())
            || all_share(|it| it.split('_').next_back())
            || variants
                .iter()
                .any(|variant| *variant != name && (variant.starts_with(name) || variant.ends_with(name)));
        self.allow_if(variants.len() > 2 && repeats, "clippy::enum_variant_names");
    }

    pub(super) fn attribute(&self) -> TokenStream {
        let lints = self.0.iter().filter_map(|lint| lint.parse::<TokenStream>().ok());
        quote_if!(!self.0.is_empty(), #![allow(#(#lints),*)])
    }
}
