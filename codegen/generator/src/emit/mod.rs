//! Stage 4: Rust items to source files. No other stage sees tokens.

mod docs;
mod interface;
mod manifest;
mod scope;
mod types;

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use self::manifest::manifest;
use self::scope::{Scope, ident};
use crate::error::{Error, ErrorKind, Result};
use crate::files::MARKER;
use crate::resolve::model::{Home, Item, Model};
use crate::settings::Settings;

/// The text of each module by its name, and of the root that declares them.
pub(crate) struct Sources {
    pub(crate) modules: BTreeMap<String, String>,
    pub(crate) root: String,
}

pub(crate) fn emit(model: &Model, settings: &Settings) -> Result<Sources> {
    let mut homes: BTreeMap<Home, Vec<&Item>> =
        (0..model.interfaces.len()).map(|it| (Home::Interface(it), Vec::new())).collect();
    model.items.iter().for_each(|item| homes.entry(item.home.clone()).or_default().push(item));
    let mut modules = BTreeMap::new();
    for (home, mut items) in homes {
        items.sort_by_key(|item| &item.ident);
        let mut scope = Scope::new(model, settings, &home);
        let (about, mut blocks) = match &home {
            Home::Namespace(uri) if uri.is_empty() => (vec!["Types in no namespace.".to_owned()], Vec::new()),
            Home::Namespace(uri) => (vec![format!("Types of the namespace {}.", docs::code(uri))], Vec::new()),
            Home::Interface(index) => interface::emit(&model.interfaces[*index], settings, &mut scope)?,
        };
        blocks.extend(items.into_iter().flat_map(|item| types::emit(item, &mut scope)));
        let about = about.iter().map(|line| format!(" {line}").trim_end().to_owned());
        blocks.splice(0..0, [quote!(#(#![doc = #about])*), allowed_lints()].into_iter().chain(scope.preamble()));
        modules.insert(model.module(&home).to_owned(), print(blocks)?);
    }
    let root = print(root(model, settings, modules.keys()))?;
    Ok(Sources { modules, root })
}

/// What these lints object to is the contract's doing (names, sizes, what goes unused), or that the
/// user's crate lacks the `serde` and `blocking` features.
fn allowed_lints() -> TokenStream {
    quote! {
        #![allow(dead_code, unexpected_cfgs, rustdoc::bare_urls, clippy::large_enum_variant)]
        #![allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
        #![allow(clippy::should_implement_trait, clippy::wrong_self_convention)]
    }
}

/// It has no inner attributes, so that a build script's output can be `include!`d.
fn root<'m>(model: &Model, settings: &Settings, modules: impl Iterator<Item = &'m String>) -> Vec<TokenStream> {
    let modules = modules.map(|name| ident(name));
    let mut blocks = vec![quote!(#(pub mod #modules;)*)];
    if let ([only], []) = (model.interfaces.as_slice(), settings.clients.as_slice()) {
        let module = ident(&only.module);
        blocks.push(quote!(#[allow(unused_imports)] pub use self::#module::Client;));
    }
    blocks
}

/// prettyplease leaves no blank lines, so blocks are printed one by one and set apart.
fn print(blocks: Vec<TokenStream>) -> Result<String> {
    let mut text = format!("// {MARKER}\n");
    for block in blocks.into_iter().filter(|block| !block.is_empty()) {
        let file: syn::File = syn::parse2(block).map_err(|cause| {
            Error::new(
                ErrorKind::Unsupported,
                format!("the generator made code that is not Rust, which is a bug in it: {cause}"),
            )
        })?;
        text.push('\n');
        let printed = prettyplease::unparse(&file).replace("\n    }\n    ///", "\n    }\n\n    ///");
        push_with_whole_rows(&mut text, &printed);
    }
    Ok(text)
}

/// prettyplease breaks a macro's arguments at any token, so each row of a table is put back on one line.
fn push_with_whole_rows(text: &mut String, printed: &str) {
    let mut is_in_row = false;
    for line in printed.lines() {
        let piece = if is_in_row { line.trim_start() } else { line };
        if is_in_row && text.ends_with(',') {
            text.push(' ');
        }
        text.push_str(piece);
        is_in_row =
            if is_in_row { line != "        )," } else { line.starts_with("        rt::") && line.ends_with("!(") };
        if !is_in_row {
            text.push('\n');
        }
    }
}

pub(crate) fn as_crate_root(root: &str) -> String {
    let (marker, modules) = root.split_once('\n').unwrap_or((root, ""));
    // Proving that a long chain of types is Send takes more steps than rustc allows by default.
    format!(
        "{marker}\n\n//! Types and clients for a SOAP service.\n#![recursion_limit = \"1024\"]\n\n\
         pub use wsdl_runtime as rt;\n{modules}"
    )
}
