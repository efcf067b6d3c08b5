//! The server side of an interface: its trait, and the contract that it gives to clients.

use quote::quote;

use super::doc_notes;
use super::docs::{self, code};
use super::print::print;
use super::scope::{Scope, ident};
use super::tokens::quote_if;
use crate::error::Result;
use crate::model::Interface;
use crate::publish::Published;
use crate::write_plan::MARKER;

pub(super) fn emit(interface: &Interface, metadata: &str, scope: &mut Scope<'_>) -> Result<String> {
    let module = ident(&interface.module);
    let metadata = ident(metadata);
    let mut methods = Vec::new();
    let mut routes = Vec::new();
    for operation in &interface.operations {
        scope.lints.note_method(&operation.method);
        let one_way =
            if operation.response.is_none() { Some("One-way: success is answered with 202.".to_owned()) } else { None };
        let doc = scope.doc(&docs::with_notes(
            &operation.doc,
            doc_notes::wire_name(&operation.name, &operation.method).into_iter().chain(one_way),
        ));
        let method = ident(&operation.method);
        let marker = ident(&operation.marker);
        let action = &operation.reply_action;
        methods.push(quote! {
            #doc
            fn #method(&self, request: Request<ops::#marker>) -> impl Future<Output = Answer<ops::#marker>> + Send {
                not_implemented(request)
            }
        });
        routes.push(quote!(routes.add(#action, |service, request| Box::pin(S::#method(service, request)));));
    }
    let ports = interface.ports.iter().map(|port| ident(&port.ident));
    let preset = quote_if!(scope.settings.has_edition_2(), .for_existing_callers());
    let about = format!(" The server side of {}.", code(&interface.name));
    let blocks = [
        quote!(#![doc = #about]),
        scope.lints.attribute(),
        quote!(
            use std::future::Future;
        ),
        quote!(
            use wsdl_server::__private::{Routes, new_server};
            use wsdl_server::{Answer, Request, Server, not_implemented};
        ),
        quote!(use super::#module as ops; use super::#metadata::METADATA;),
        quote! {
            /// A method for each operation. Write each as an `async fn`; one that is left out answers with a fault.
            pub trait Service: Send + Sync + 'static { #(#methods)* }
        },
        quote! {
            /// Makes `service` a tower `Service`.
            pub fn server<S: Service>(service: S) -> Server {
                let mut routes = Routes::new(service);
                #(#routes)*
                new_server(routes, &[#(ops::#ports),*], METADATA) #preset
            }
        },
    ];
    Ok(reformat(&print(blocks)?))
}

/// Methods are set apart, and `routes` and `.add(` go on one line, as rustfmt has them.
fn reformat(printed: &str) -> String {
    let (head, routes) = printed.rsplit_once("\npub fn server<").unwrap_or((printed, ""));
    let calls = routes
        .split("\n    routes\n        .add(")
        .enumerate()
        .map(|(index, rest)| if index == 0 { rest.to_owned() } else { rest.replace("\n        ", "\n    ") });
    let routes = calls.collect::<Vec<_>>().join("\n    routes.add(");
    format!("{}\npub fn server<{routes}", head.replace("\n    }\n    fn ", "\n    }\n\n    fn "))
}

/// As raw strings, which keep the contract's lines, so that a change of it is a short diff.
pub(super) fn metadata(Published { documents, single }: &Published) -> String {
    let literal = |text: &String| {
        let longest = text.split('"').map(|rest| rest.bytes().take_while(|it| *it == b'#').count()).max().unwrap_or(0);
        // Rust allows 255 of them.
        if longest >= 255 {
            return format!("{text:?}");
        }
        let hashes = "#".repeat(longest + 1);
        format!("r{hashes}\"{text}\"{hashes}")
    };
    let has_odd_characters = documents.iter().any(|text| {
        text.contains(|it| matches!(it, '\u{AD}' | '\u{200B}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}'))
    });
    let allow = if has_odd_characters {
        "#![allow(text_direction_codepoint_in_literal, clippy::invisible_characters)]\n"
    } else {
        ""
    };
    let documents: String = documents.iter().map(|text| format!("        {},\n", literal(text))).collect();
    let single = single.as_ref().map_or("None".to_owned(), |text| format!("Some({})", literal(text)));
    format!(
        "// {MARKER}\n\n//! The contract that a server gives to its clients.\n{allow}\nuse wsdl_server::__private::Metadata;\n\n\
         pub(super) const METADATA: Metadata = Metadata {{\n    documents: &[\n{documents}    ],\n    single: {single},\n}};\n"
    )
}
