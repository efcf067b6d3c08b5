//! Stage 4: Rust items to source files. No other stage sees tokens.

mod docs;
mod interface;
mod lints;
mod manifest;
mod notes;
mod print;
mod rules;
mod scope;
mod server;
mod types;

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use self::manifest::manifest;
use self::print::print;
use self::scope::{Scope, ident};
use crate::error::Result;
use crate::publish::Published;
use crate::resolve::model::{Home, Item, Model};
use crate::settings::Settings;

/// The text of each module by its name, and of the root that declares them.
pub(crate) struct Sources {
    pub(crate) modules: BTreeMap<String, String>,
    pub(crate) root: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Modules,
    Crate,
}

/// With a contract to publish, the server side too.
pub(crate) fn emit(model: &Model, settings: &Settings, form: Form, published: Option<&Published>) -> Result<Sources> {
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
        scope.lints.note_doc(&about);
        let about = about.iter().map(|line| format!(" {line}").trim_end().to_owned());
        blocks.splice(
            0..0,
            [quote!(#(#![doc = #about])*), scope.lints.attribute().unwrap_or_default()]
                .into_iter()
                .chain(scope.preamble()),
        );
        modules.insert(model.module(&home).to_owned(), print(blocks)?);
    }
    if let Some(published) = published {
        // These take what names are left, so that the other modules' are the same without them.
        let free = |modules: &BTreeMap<String, String>, wish: &str| {
            std::iter::successors(Some(wish.to_owned()), |it| Some(format!("{it}_")))
                .find(|it| !modules.contains_key(it))
                .unwrap_or_default()
        };
        let metadata = free(&modules, "server_metadata");
        modules.insert(metadata.clone(), server::metadata(published));
        for (index, interface) in model.interfaces.iter().enumerate() {
            let code = server::emit(interface, &metadata, &mut Scope::new(model, settings, &Home::Interface(index)))?;
            modules.insert(free(&modules, &format!("{}_server", interface.module.trim_end_matches('_'))), code);
        }
    }
    let root = print(root(model, settings, form, modules.keys()))?;
    Ok(Sources { modules, root })
}

/// It has no inner attributes, so that a build script's output can be `include!`d.
fn root<'m>(
    model: &Model,
    settings: &Settings,
    form: Form,
    modules: impl Iterator<Item = &'m String>,
) -> Vec<TokenStream> {
    let modules = modules.map(|name| ident(name));
    // The crate around these may use few of them, may lack the `serde` and `blocking` features, and may
    // name their parent after the service too.
    let is_guest = form == Form::Modules;
    let allow = is_guest.then(|| quote!(#[allow(dead_code, unexpected_cfgs, clippy::module_inception)]));
    let mut blocks = vec![quote!(#(#allow pub mod #modules;)*)];
    let early: Vec<_> = model.interfaces.iter().filter(|it| !it.is_late).collect();
    if let ([only], []) = (early.as_slice(), settings.clients.as_slice()) {
        let (module, allow) = (ident(&only.module), is_guest.then(|| quote!(#[allow(unused_imports)])));
        blocks.push(quote!(#allow pub use self::#module::Client;));
    }
    if form == Form::Crate {
        // Proving that a long chain of types is Send takes more steps than rustc allows by default.
        let head = quote!(#![doc = " Types and clients for a SOAP service."] #![recursion_limit = "1024"]);
        blocks.splice(
            0..0,
            [
                head,
                quote!(
                    pub use wsdl_runtime as rt;
                ),
                if settings.server {
                    quote!(
                        pub use wsdl_server;
                    )
                } else {
                    TokenStream::new()
                },
            ],
        );
    }
    blocks
}
