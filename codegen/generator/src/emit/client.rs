//! An interface: its ports, its clients, and a marker type for each operation.
//!
//! Each method is `#[inline]`, so that machine code is made only for the operations that a program calls.

use proc_macro2::TokenStream;
use quote::quote;
use wsdl_messages::{Addressing, SoapVersion};

use super::docs::{self, code};
use super::scope::{Scope, ident};
use super::tokens::quote_if;
use super::{constraints, doc_notes};
use crate::error::{Error, Result};
use crate::model::{Interface, ItemId, Message, Operation, Port};
use crate::settings::{CustomClient, Settings};

/// Gives the module's doc lines and its items.
pub(super) fn emit(
    interface: &Interface,
    settings: &Settings,
    scope: &mut Scope<'_>,
) -> Result<(Vec<String>, Vec<TokenStream>)> {
    let mut blocks = Vec::new();
    if settings.clients.is_empty() {
        blocks.extend(interface.ports.iter().map(|it| port(it, true, settings)));
        blocks.extend(generated_clients(interface, scope));
    } else {
        // Such a client is given its endpoint, so the code is the same wherever the contract came from.
        blocks.extend(interface.ports.iter().map(|it| port(it, false, settings)));
        for (index, client) in settings.clients.iter().enumerate() {
            let operations: Vec<_> = interface.operations.iter().filter(|it| it.custom_client == Some(index)).collect();
            blocks.extend(custom_client(client, &operations, scope)?);
        }
    }
    blocks.extend(interface.operations.iter().flat_map(|operation| marker(operation, scope)));
    let about = Some(docs::lines(&interface.doc)).filter(|lines| !lines.is_empty());
    Ok((about.unwrap_or_else(|| vec!["Clients, ports, and a marker type for each operation.".to_owned()]), blocks))
}

fn port(port: &Port, with_address: bool, settings: &Settings) -> TokenStream {
    let doc = match &port.service {
        Some(service) => format!(" A port of the service {}.", code(service)),
        None => " A binding that no service uses, so it has no address.".to_owned(),
    };
    let name = ident(&port.ident);
    let version = if port.version == SoapVersion::V1_1 { quote!(V1_1) } else { quote!(V1_2) };
    let address = match &port.address {
        Some(address) if with_address => quote!(.at(#address)),
        _ => TokenStream::new(),
    };
    let addressing = port.addressing.map(|addressing| match addressing {
        Addressing::August2004 => quote!(.with_addressing(rt::Addressing::August2004)),
        _ => quote!(.with_addressing(rt::Addressing::V1_0)),
    });
    let mtom = quote_if!(port.has_mtom, .with_mtom());
    let dotnet = quote_if!(settings.dotnet, .with_dotnet());
    quote!(#[doc = #doc] pub const #name: rt::Port = rt::Port::new(rt::SoapVersion::#version) #address #addressing #mtom #dotnet;)
}

fn body_type(message: Option<&Message>, scope: &mut Scope<'_>) -> TokenStream {
    message.and_then(|message| message.body.as_ref()).map_or(quote!(()), |(ty, _)| scope.ty(ty))
}

fn item_or_unit(id: Option<ItemId>, scope: &mut Scope<'_>) -> TokenStream {
    id.map_or(quote!(()), |id| scope.item(id))
}

fn method_doc(operation: &Operation, notes: Option<String>, scope: &mut Scope<'_>) -> TokenStream {
    scope.lints.note_method(&operation.method);
    let one_way = if operation.response.is_none() {
        Some("One-way: success means only that it was accepted.".to_owned())
    } else {
        None
    };
    let notes = doc_notes::wire_name(&operation.name, &operation.method).into_iter().chain(one_way).chain(notes);
    scope.doc(&docs::with_notes(&operation.doc, notes))
}

fn marker(operation: &Operation, scope: &mut Scope<'_>) -> [TokenStream; 2] {
    let marker = ident(&operation.marker);
    let name = &operation.name;
    let action = &operation.action;
    let response = operation.response.as_ref();
    let request_type = body_type(Some(&operation.request), scope);
    let response_type = body_type(response, scope);
    let request_headers = item_or_unit(operation.request.headers, scope);
    let response_headers = item_or_unit(response.and_then(|it| it.headers), scope);
    let fault = item_or_unit(operation.fault, scope);
    let mut path = |message: &Message| {
        let (ty, term) = message.body.as_ref()?;
        let term = scope.term(term);
        let typed_nil = quote_if!(ty.nil_item().is_some(), .with_attributes());
        Some(constraints::with(quote!(#term #typed_nil), constraints::facet_calls(&message.facets, ty, scope)))
    };
    let request = path(&operation.request).map(|term| quote!(.request(&[#term])));
    let response = response.map(path).map(|term| quote!(.response(&[#term])));
    let addressing = operation.addressing_action.as_ref().map(|action| quote!(.addressing_action(#action)));
    let action = quote_if!(!action.is_empty(), .with_action(#action));
    let read = quote_if!(operation.is_idempotent, .read());
    let encoded = quote_if!(operation.is_encoded, .encoded());
    let edition = quote_if!(scope.settings.has_edition_2(), edition2::);
    scope.lints.note_type(&operation.marker);
    let doc =
        if operation.is_idempotent { vec!["It changes nothing, so it may be retried.".to_owned()] } else { Vec::new() };
    let doc = scope.doc(&doc);
    [
        quote!(#doc #[derive(Debug)] pub struct #marker;),
        quote! {
            impl rt::#edition Operation for #marker {
                type Request = #request_type;
                type Response = #response_type;
                type RequestHeaders = #request_headers;
                type ResponseHeaders = #response_headers;
                type Fault = #fault;
                const INFO: rt::OperationInfo = rt::OperationInfo::named(#name) #action #request #response #addressing #read #encoded;
            }
        },
    ]
}

/// The request as a parameter and as an argument. An empty body is neither.
fn request_parameter(operation: &Operation, scope: &mut Scope<'_>) -> (Option<TokenStream>, TokenStream) {
    match &operation.request.body {
        Some((ty, _)) => {
            let ty = scope.ty(ty);
            (Some(quote!(, request: #ty)), quote!(&request))
        }
        None => (None, quote!(&())),
    }
}

fn generated_clients(interface: &Interface, scope: &mut Scope<'_>) -> Vec<TokenStream> {
    let mut async_methods = Vec::new();
    let mut blocking_methods = Vec::new();
    for operation in &interface.operations {
        let fault = operation.fault.map(|fault| &scope.model.items[fault].ident);
        let doc = method_doc(
            operation,
            fault.map(|it| format!("`Error::fault_detail` gives a fault's detail as [`{it}`].")),
            scope,
        );
        let method = ident(&operation.method);
        let marker = ident(&operation.marker);
        let (request_parameter, request) = request_parameter(operation, scope);
        let headers_parameter = operation.request.headers.map(|id| scope.item(id)).map(|ty| quote!(, headers: &#ty));
        let headers = if headers_parameter.is_some() { quote!(headers) } else { quote!(&()) };
        let body = body_type(operation.response.as_ref(), scope);
        let (result, call) = match operation.response.as_ref().and_then(|it| it.headers).map(|id| scope.item(id)) {
            Some(headers) => (quote!(rt::Reply<#body, #headers>), quote!(call)),
            None => (body, quote!(call_for_body)),
        };
        let signature = quote!(fn #method(&self #request_parameter #headers_parameter) -> Result<#result, rt::Error>);
        let call = quote!(self.0.#call::<#marker>(#request, #headers));
        async_methods.push(quote!(#doc #[inline] pub async #signature { #call.await }));
        blocking_methods.push(quote!(#doc #[inline] pub #signature { rt::block_on(#call) }));
    }
    let default_port = interface.ports.first().map(|port| ident(&port.ident));
    let doc = format!(" An async client of {}. Clones are cheap, and share connections.", code(&interface.name));
    let blocking = quote!(#[cfg(feature = "blocking")]);
    vec![
        quote!(#[doc = #doc] #[derive(Debug, Clone)] pub struct Client(rt::Client); rt::impl_client!(Client, #default_port);),
        quote!(impl Client { #(#async_methods)* }),
        quote! {
            /// The blocking variant of [`Client`].
            #blocking #[derive(Debug, Clone)] pub struct BlockingClient(rt::Client);
            #blocking rt::impl_client!(BlockingClient, #default_port);
        },
        quote!(#blocking impl BlockingClient { #(#blocking_methods)* }),
    ]
}

fn custom_client(client: &CustomClient, operations: &[&Operation], scope: &mut Scope<'_>) -> Result<Vec<TokenStream>> {
    let path = |text: &str| {
        syn::parse_str::<syn::Path>(text)
            .map_err(|_| Error::settings(format!("{text:?} in the settings' clients is not a Rust path")))
    };
    let error = path(&client.error_type)?;
    let async_type = path(&client.async_type)?;
    let mut async_methods = Vec::new();
    let mut blocking_methods = Vec::new();
    for operation in operations {
        let doc = method_doc(operation, None, scope);
        let method = ident(&operation.method);
        let marker = ident(&operation.marker);
        let (parameter, request) = request_parameter(operation, scope);
        let result = body_type(operation.response.as_ref(), scope);
        let signature = quote!(fn #method(&self #parameter) -> Result<#result, #error>);
        async_methods.push(quote!(#doc #[inline] pub async #signature { self.call::<#marker>(#request).await }));
        blocking_methods.push(quote!(#doc #[inline] pub #signature { self.call::<#marker>(#request) }));
    }
    let mut blocks = vec![quote!(impl #async_type { #(#async_methods)* })];
    if let Some(blocking_type) = client.blocking_type.as_deref().map(path).transpose()? {
        blocks.push(quote!(#[cfg(feature = "blocking")] impl #blocking_type { #(#blocking_methods)* }));
    }
    Ok(blocks)
}
