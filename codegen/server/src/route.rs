//! From a message to a typed method and back, with the types erased outside.

use std::pin::Pin;
use std::sync::Arc;

use wsdl_messages::__internal::{Document, Envelope, OperationInfoExt, ReadOptions, read_message, write_headers};
use wsdl_messages::edition2::Operation;
use wsdl_messages::soap::{Encoded, Format, Package};
use wsdl_messages::{DeviationKind, OperationInfo, QName, SoapVersion, Strictness, XmlError};

use crate::message::{Answer, ErrorResponse, Fault, Request};
use crate::rejection::{Rejected, Rejection};
use wsdl_messages::__internal::Placeholder;

type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;
type Method<S, O> = for<'s> fn(&'s S, Request<O>) -> BoxFuture<'s, Answer<O>>;
type Handler = Box<
    dyn Fn(RoutedRequest<'_>) -> Result<BoxFuture<'static, Result<SerializedResponse, ErrorResponse>>, Rejected>
        + Send
        + Sync,
>;

/// A request whose operation is known.
pub(crate) struct RoutedRequest<'a> {
    pub(crate) package: &'a Package,
    pub(crate) read_options: ReadOptions,
    pub(crate) understands: &'a dyn Fn(&QName) -> bool,
    pub(crate) user: Option<String>,
    pub(crate) http: http::request::Parts,
}

/// A result as XML, not yet in its envelope.
pub(crate) struct SerializedResponse {
    pub(crate) headers: Vec<Document>,
    pub(crate) body: Document,
    pub(crate) http_headers: http::HeaderMap,
}

impl SerializedResponse {
    pub(crate) fn frame(&self, format: impl FnOnce(bool) -> Format) -> Encoded {
        let envelope = Envelope { headers: &self.headers, body: &self.body, action: "" };
        envelope.write(format(envelope.has_attachments())).frame()
    }
}

pub(crate) struct Route {
    pub(crate) info: OperationInfo,
    /// For WS-Addressing.
    pub(crate) reply_action: &'static str,
    pub(crate) handler: Handler,
}

/// The operations of a service, as generated code lists them.
pub struct Routes<S> {
    service: Arc<S>,
    pub(crate) all: Vec<Route>,
}

#[allow(missing_docs, reason = "for generated code only")]
impl<S: Send + Sync + 'static> Routes<S> {
    pub fn new(service: S) -> Self {
        Self { service: Arc::new(service), all: Vec::new() }
    }

    pub fn add<O: Operation>(&mut self, reply_action: &'static str, method: Method<S, O>) {
        let service = Arc::clone(&self.service);
        let handler: Handler = Box::new(move |routed| {
            let request = read::<O>(routed)?;
            let service = Arc::clone(&service);
            Ok(Box::pin(async move {
                let version = request.version;
                write::<O>(method(&service, request).await, version)
            }))
        });
        self.all.push(Route { info: O::INFO, reply_action, handler });
    }
}

fn read<O: Operation>(
    RoutedRequest { package, read_options, understands, user, http }: RoutedRequest<'_>,
) -> Result<Request<O>, Rejected> {
    let mut body = O::Request::placeholder();
    let mut headers = O::RequestHeaders::default();
    let read_options = ReadOptions { is_encoded: O::INFO.is_encoded(), ..read_options };
    let mut envelope_parts =
        read_message(package, Some((&mut body, O::INFO.request_path())), &mut headers, read_options)?;
    if envelope_parts.fault.is_some() {
        return Err(Rejected::new(Rejection::Unreadable, "the request is a fault"));
    }
    // SOAP 1.1 §4.2.3, SOAP 1.2 Part 1 §5.2.3.
    envelope_parts.note_headers_not_understood(
        &headers,
        understands,
        ReadOptions { strictness: Strictness::Lenient, ..read_options },
    )?;
    if let Some(header) = envelope_parts.deviations.iter().find(|it| it.kind == DeviationKind::NotUnderstood) {
        return Err(Rejected::new(Rejection::NotUnderstood, header.to_string())
            .with_code(SoapVersion::V1_1.namespace(), "MustUnderstand"));
    }
    let raw_headers = envelope_parts.headers;
    let attachments = envelope_parts.attachments;
    let deviations = envelope_parts.deviations;
    let version = envelope_parts.version;
    Ok(Request { body, headers, raw_headers, attachments, deviations, version, user, http })
}

fn write<O: Operation>(answer: Answer<O>, version: SoapVersion) -> Result<SerializedResponse, ErrorResponse> {
    let response = answer.map_err(|fault| fault.error_response)?;
    let write_options = O::INFO.write_options(version);
    let unwritable =
        |error: XmlError| Fault::<()>::receiver(format!("the reply cannot be written: {error}")).error_response;
    let path = O::INFO.response_path().unwrap_or_default();
    Ok(SerializedResponse {
        headers: vec![
            write_headers(&response.headers, write_options).map_err(unwritable)?,
            Document::of_fragments(&response.raw_headers),
        ],
        body: wsdl_messages::__internal::write_message(&response.body, path, write_options).map_err(unwritable)?,
        http_headers: response.http_headers,
    })
}
