//! From a message to a typed method and back, with the types erased outside.

use std::pin::Pin;
use std::sync::Arc;

use wsdl_messages::soap::wire::{Envelope, Reading, open, write_headers};
use wsdl_messages::soap::{Encoded, Format, Package};
use wsdl_messages::xml::Document;
use wsdl_messages::{DeviationKind, Operation, OperationInfo, QName, SoapVersion, Strictness, XmlError};

use crate::message::{Answer, Fault, Refusal, Request};
use crate::rejection::{Rejected, Rejection};

type Boxed<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;
type Method<S, O> = for<'s> fn(&'s S, Request<O>) -> Boxed<'s, Answer<O>>;
type Start = Box<dyn Fn(Arrival<'_>) -> Result<Boxed<'static, Result<Written, Refusal>>, Rejected> + Send + Sync>;

/// A request whose operation is known.
pub(crate) struct Arrival<'a> {
    pub(crate) package: &'a Package,
    pub(crate) reading: Reading,
    pub(crate) understands: &'a dyn Fn(&QName) -> bool,
    pub(crate) user: Option<String>,
    pub(crate) http: http::request::Parts,
}

/// A result as XML, not yet in its envelope.
pub(crate) struct Written {
    pub(crate) headers: Vec<Document>,
    pub(crate) body: Document,
    pub(crate) http_headers: http::HeaderMap,
}

impl Written {
    pub(crate) fn frame(&self, format: impl FnOnce(bool) -> Format) -> Encoded {
        let envelope = Envelope { headers: &self.headers, body: &self.body, action: "" };
        envelope.write(format(envelope.has_attachments())).frame()
    }
}

pub(crate) struct Route {
    pub(crate) info: OperationInfo,
    /// For WS-Addressing.
    pub(crate) reply_action: &'static str,
    pub(crate) start: Start,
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
        let start: Start = Box::new(move |arrival| {
            let (request, service) = (read::<O>(arrival)?, Arc::clone(&service));
            Ok(Box::pin(async move {
                let version = request.version;
                write::<O>(method(&service, request).await, version)
            }))
        });
        self.all.push(Route { info: O::INFO, reply_action, start });
    }
}

fn read<O: Operation>(
    Arrival { package, reading, understands, user, http }: Arrival<'_>,
) -> Result<Request<O>, Rejected> {
    let (mut body, mut headers) = (O::Request::default(), O::RequestHeaders::default());
    let reading = Reading { is_encoded: O::INFO.is_encoded(), ..reading };
    let mut opened = open(package, Some((&mut body, O::INFO.request_path())), &mut headers, reading)?;
    if opened.fault.is_some() {
        return Err(Rejected::new(Rejection::Unreadable, "the request is a fault"));
    }
    opened.note_headers_not_understood(
        &headers,
        understands,
        Reading { strictness: Strictness::Lenient, ..reading },
    )?;
    if let Some(header) = opened.deviations.iter().find(|it| it.kind == DeviationKind::NotUnderstood) {
        return Err(Rejected::new(Rejection::NotUnderstood, header.to_string())
            .with_code(SoapVersion::V1_1.namespace(), "MustUnderstand"));
    }
    let (raw_headers, attachments, deviations, version) =
        (opened.headers, opened.attachments, opened.deviations, opened.version);
    Ok(Request { body, headers, raw_headers, attachments, deviations, version, user, http })
}

fn write<O: Operation>(answer: Answer<O>, version: SoapVersion) -> Result<Written, Refusal> {
    let (response, writing) = (answer.map_err(|fault| fault.refusal)?, O::INFO.writing(version));
    let unwritable = |error: XmlError| Fault::<()>::receiver(format!("the reply cannot be written: {error}")).refusal;
    let path = O::INFO.response_path().unwrap_or_default();
    Ok(Written {
        headers: vec![
            write_headers(&response.headers, writing).map_err(unwritable)?,
            Document::of_fragments(&response.raw_headers),
        ],
        body: wsdl_messages::codec::write_message(&response.body, path, writing).map_err(unwritable)?,
        http_headers: response.http_headers,
    })
}
