//! One SOAP request, from its bytes to its reply.

use bytes::Bytes;
use http::StatusCode;
use wsdl_messages::__internal::{Document, FaultExt, Preview, ReadOptions, encode_fault_with};
use wsdl_messages::soap::{Format, MessageError, Package};
use wsdl_messages::{Mtom, QName, SoapVersion};

use crate::addressing::AddressingHeaders;
use crate::dispatch::find_route;
use crate::endpoint::{Endpoint, RequestFormat};
use crate::http_message::{HttpResponse, empty_response, header, response};
use crate::message::{ErrorResponse, Fault};
use crate::rejection::{Rejected, Rejection};
use crate::route::RoutedRequest;

pub(crate) struct Exchange<'e> {
    endpoint: &'e Endpoint,
    request_format: RequestFormat,
    addressing: Option<AddressingHeaders>,
}

impl<'e> Exchange<'e> {
    pub(crate) fn new(endpoint: &'e Endpoint, request_format: RequestFormat) -> Self {
        Self { endpoint, request_format, addressing: None }
    }

    pub(crate) async fn answer(mut self, http: http::request::Parts, body: Bytes) -> HttpResponse {
        self.serve(http, body).await.unwrap_or_else(|Rejected(rejection, fault)| {
            tracing::debug!(why = ?rejection, "a request is rejected");
            self.error_reply(match &self.endpoint.on_rejection {
                Some(hook) => hook(rejection, *fault).error_response,
                None => ErrorResponse::Soap(fault),
            })
        })
    }

    /// It says nothing of the cause, as a panic's message can hold anything.
    pub(crate) fn internal_error(&self) -> HttpResponse {
        self.error_reply(Fault::<()>::receiver("the server has failed").error_response)
    }

    async fn serve(&mut self, http: http::request::Parts, body: Bytes) -> Result<HttpResponse, Rejected> {
        let endpoint = self.endpoint;
        let (package, user) =
            endpoint.authenticate(Package::parse(header(&http, "content-type"), body, endpoint.limits)?)?;
        let preview = self.preview(&package)?;
        self.addressing = AddressingHeaders::of(&preview.headers);
        let route = find_route(endpoint, &http, self.addressing.as_ref(), preview.first.as_ref())?;
        if let Some(addressing) = &self.addressing
            && !route.info.is_one_way()
        {
            addressing.check_reply_to()?;
        }
        let read_options =
            ReadOptions { limits: endpoint.limits, strictness: endpoint.strictness, ..ReadOptions::default() };
        let understands = |name: &QName| (endpoint.understands)(name) || endpoint.checks_security(name);
        let call =
            (route.handler)(RoutedRequest { package: &package, read_options, understands: &understands, user, http })?;
        drop(package);
        let mut serialized = match call.await {
            Ok(serialized) => serialized,
            Err(error_response) => return Ok(self.error_reply(error_response)),
        };
        let mut reply = if route.info.is_one_way() {
            // WS-I Basic Profile 1.1 R2714: the response to a one-way operation has no envelope.
            empty_response(StatusCode::ACCEPTED)
        } else {
            if let Some(addressing) = &self.addressing {
                serialized.headers.push(Document::of_fragments(&addressing.reply_headers(Some(route.reply_action))));
            }
            let encoded = serialized.frame(|has_attachments| self.format(has_attachments));
            response(StatusCode::OK, encoded.content_type().to_owned().as_str(), encoded.into_bytes())
        };
        serialized.http_headers.remove("content-length");
        reply.headers_mut().extend(serialized.http_headers);
        Ok(reply)
    }

    /// An envelope in another namespace is a `VersionMismatch` (SOAP 1.1 §4.1.2).
    fn preview(&self, package: &Package) -> Result<Preview, Rejected> {
        let mismatch = |reason| {
            Rejected::new(Rejection::Unreadable, reason).with_code(SoapVersion::V1_1.namespace(), "VersionMismatch")
        };
        match Preview::of(package, self.endpoint.limits) {
            Ok(preview) if preview.version == self.request_format.version => Ok(preview),
            Ok(_) => Err(mismatch("the envelope is of another SOAP version than its content type")),
            Err(MessageError::NotSoap) => Err(mismatch("the message is no envelope of SOAP 1.1 or 1.2")),
            Err(error) => Err(error.into()),
        }
    }

    fn format(&self, has_attachments: bool) -> Format {
        let is_offered = || {
            self.endpoint
                .ports
                .iter()
                .any(|port| port.version() == self.request_format.version && port.mtom() == Mtom::Auto)
        };
        let is_mtom = match self.endpoint.mtom {
            Mtom::Auto => self.request_format.is_mtom || (has_attachments && is_offered()),
            mode => mode == Mtom::Always,
        };
        if is_mtom { Format::mtom(self.request_format.version) } else { Format::text(self.request_format.version) }
    }

    fn error_reply(&self, error_response: ErrorResponse) -> HttpResponse {
        let fault = match error_response {
            ErrorResponse::Soap(fault) => fault,
            ErrorResponse::Status(status) => return empty_response(status),
        };
        // A fault is 500 (SOAP 1.1 §6.2), but for the sender's in SOAP 1.2 (Part 2 §7.5.2.2).
        let is_400 = self.request_format.version == SoapVersion::V1_2 && fault.class() == "Sender";
        let status = if is_400 { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
        let headers = self.addressing.as_ref().map(|it| it.reply_headers(None)).unwrap_or_default();
        match encode_fault_with(&fault, &headers, self.format(false)) {
            Ok(encoded) => response(status, encoded.content_type().to_owned().as_str(), encoded.into_bytes()),
            Err(_) => empty_response(StatusCode::INTERNAL_SERVER_ERROR),
        }
    }
}
