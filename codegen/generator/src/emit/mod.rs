//! Stage 5: Rust items to source files. No other stage sees tokens.

mod accessors;
mod client;
mod constraints;
mod constructors;
mod defaults;
mod doc_notes;
mod docs;
mod lints;
mod manifest;
mod print;
mod scope;
mod serde_attributes;
mod server;
mod tokens;
mod types;
mod user_code;

use std::collections::{BTreeMap, BTreeSet};

use quote::quote;

pub(crate) use self::manifest::manifest;
use self::print::print;
use self::scope::{Scope, ident};
use self::tokens::quote_if;
use crate::error::Result;
use crate::model::{ItemId, Model, ModuleId};
use crate::naming::unused_module_name;
use crate::publish::Published;
use crate::settings::Settings;

/// What generated code needs of its runtime. `require_runtime_version!` in `wsdl-runtime` says when to raise it.
fn generated_code_version(settings: &Settings) -> u32 {
    if settings.has_edition_2() { 2 } else { 1 }
}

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
    user_code::check(settings)?;
    let mut items_by_module: BTreeMap<ModuleId, Vec<ItemId>> =
        (0..model.interfaces.len()).map(|it| (ModuleId::Interface(it), Vec::new())).collect();
    for (id, item) in model.items.iter().enumerate() {
        items_by_module.entry(item.module_id.clone()).or_default().push(id);
    }
    let mut modules = BTreeMap::new();
    for (module_id, mut items) in items_by_module {
        items.sort_by_key(|&id| &model.items[id].ident);
        let mut scope = Scope::new(model, settings, &module_id);
        let (about, mut blocks) = match &module_id {
            ModuleId::Namespace(uri) if uri.is_empty() => (vec!["Types in no namespace.".to_owned()], Vec::new()),
            ModuleId::Namespace(uri) => (vec![format!("Types of the namespace {}.", docs::code(uri))], Vec::new()),
            ModuleId::Interface(index) => client::emit(&model.interfaces[*index], settings, &mut scope)?,
        };
        blocks.extend(
            items.into_iter().flat_map(|id| user_code::annotated(types::emit(id, &mut scope), &model.items[id], model)),
        );
        scope.lints.note_doc(&about);
        let about = about.iter().map(|line| format!(" {line}").trim_end().to_owned());
        blocks
            .splice(0..0, [quote!(#(#![doc = #about])*), scope.lints.attribute()].into_iter().chain(scope.preamble()));
        modules.insert(model.module(&module_id).to_owned(), print(blocks)?);
    }
    if let Some(published) = published {
        modules.extend(server_modules(model, settings, published)?);
    }
    let root = root(model, settings, form, modules.keys())?;
    Ok(Sources { modules, root })
}

/// The server side alone. Its modules take what names are left, so that the others' are the same without it.
pub(crate) fn server_modules(
    model: &Model,
    settings: &Settings,
    published: &Published,
) -> Result<BTreeMap<String, String>> {
    user_code::check(settings)?;
    let type_modules = model.items.iter().map(|item| model.module(&item.module_id));
    let taken: BTreeSet<&str> = type_modules.chain(model.interfaces.iter().map(|it| it.module.as_str())).collect();
    let metadata = unused_module_name("server_metadata", |name| taken.contains(name));
    let mut modules = BTreeMap::from([(metadata.clone(), server::metadata(published))]);
    for (index, interface) in model.interfaces.iter().enumerate() {
        let preferred = format!("{}_server", interface.module.trim_end_matches('_'));
        let name = unused_module_name(&preferred, |name| taken.contains(name) || modules.contains_key(name));
        let module_id = ModuleId::Interface(index);
        modules.insert(name, server::emit(interface, &metadata, &mut Scope::new(model, settings, &module_id))?);
    }
    Ok(modules)
}

/// It has no inner attributes, so that a build script's output can be `include!`d.
fn root<'m>(
    model: &Model,
    settings: &Settings,
    form: Form,
    modules: impl Iterator<Item = &'m String>,
) -> Result<String> {
    let modules = modules.map(|name| ident(name));
    // The crate around these may use few of them, may lack the `serde` and `blocking` features, and may
    // name their parent after the service too.
    let is_in_user_crate = form == Form::Modules;
    let allow = quote_if!(is_in_user_crate, #[allow(dead_code, unexpected_cfgs, clippy::module_inception)]);
    let mut blocks = vec![quote!(#(#allow pub mod #modules;)*)];
    let primary: Vec<_> = model.interfaces.iter().filter(|it| !it.is_low_priority).collect();
    if let ([only], []) = (primary.as_slice(), settings.clients.as_slice()) {
        let module = ident(&only.module);
        let allow = quote_if!(is_in_user_crate, #[allow(unused_imports)]);
        blocks.push(quote!(#allow pub use self::#module::Client;));
    }
    let mut head = Vec::new();
    if form == Form::Crate {
        // Proving that a long chain of types is Send takes more steps than rustc allows by default.
        let attributes = quote!(#![doc = " Types and clients for a SOAP service."] #![recursion_limit = "1024"]);
        let server = quote_if!(settings.server, pub use wsdl_server;);
        head = vec![attributes, quote! { pub use wsdl_runtime as rt; }, server];
    }
    let mut text = print(head)?;
    // A runtime with no such macro cannot explain itself, but rustc quotes this line.
    text.push_str("\n::wsdl_runtime::__private::require_runtime_version! { // If this fails, update wsdl-runtime.\n");
    text.push_str(&format!("    {},\n", generated_code_version(settings)));
    // The first line is the marker.
    for line in print(blocks)?.lines().skip(1) {
        text.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
    }
    Ok(text + "}\n")
}
