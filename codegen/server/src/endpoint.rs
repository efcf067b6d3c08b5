//! A server's routes and settings, and what they decide from a request's HTTP headers alone.

use std::sync::Arc;
use std::time::Duration;

use http::StatusCode;
use wsdl_messages::soap::ContentType;
use wsdl_messages::{Fault, Limits, Mtom, Port, QName, SoapVersion, Strictness};

use crate::http_message::{HttpResponse, header, response};
use crate::metadata::Metadata;
use crate::rejection::Rejection;
use crate::route::Route;

type RejectionHook = dyn Fn(Rejection, Fault) -> crate::message::Fault + Send + Sync;

#[derive(Clone)]
pub(crate) struct Endpoint {
    pub(crate) routes: Arc<[Route]>,
    pub(crate) ports: &'static [Port],
    pub(crate) metadata: Option<Metadata>,
    pub(crate) address: Option<String>,
    pub(crate) limits: Limits,
    pub(crate) read_timeout: Duration,
    pub(crate) strictness: Strictness,
    pub(crate) mtom: Mtom,
    pub(crate) dispatches_by_local_name: bool,
    pub(crate) requires_action: bool,
    pub(crate) understands: fn(&QName) -> bool,
    pub(crate) on_rejection: Option<Arc<RejectionHook>>,
    #[cfg(feature = "security")]
    pub(crate) requirements: Option<wsdl_security::Requirements>,
}

/// What a request's `Content-Type` says.
#[derive(Clone, Copy)]
pub(crate) struct RequestFormat {
    pub(crate) version: SoapVersion,
    pub(crate) is_mtom: bool,
}

impl Endpoint {
    pub(crate) fn supports(&self, version: SoapVersion) -> bool {
        self.ports.iter().any(|port| port.version() == version)
    }

    /// `None` for a content type or a content encoding that this server does not take.
    pub(crate) fn request_format(&self, http: &http::request::Parts) -> Option<RequestFormat> {
        if !["", "identity"].contains(&header(http, "content-encoding")) {
            return None;
        }
        let content_type = ContentType::parse(header(http, "content-type"));
        let inner = |name| content_type.parameter(name).map(|it| ContentType::parse(it).essence().to_owned());
        let is_mtom =
            content_type.essence() == "multipart/related" && inner("type").as_deref() == Some("application/xop+xml");
        let envelope_type = match content_type.essence() {
            "multipart/related" => inner(if is_mtom { "start-info" } else { "type" }).unwrap_or("text/xml".to_owned()),
            essence => essence.to_owned(),
        };
        let version = match envelope_type.as_str() {
            "text/xml" => SoapVersion::V1_1,
            "application/soap+xml" => SoapVersion::V1_2,
            _ => return None,
        };
        if !self.supports(version) || (is_mtom && self.mtom == Mtom::Never) {
            return None;
        }
        Some(RequestFormat { version, is_mtom })
    }

    pub(crate) fn serve_contract(&self, http: &http::request::Parts) -> HttpResponse {
        let host = http.uri.authority().map_or(header(http, "host"), |it| it.as_str());
        let scheme = if http.uri.scheme_str() == Some("https") || header(http, "x-forwarded-proto") == "https" {
            "https"
        } else {
            "http"
        };
        let address = self.address.clone().unwrap_or_else(|| format!("{scheme}://{host}{}", http.uri.path()));
        match self.metadata.and_then(|it| it.answer(http.uri.query()?, &address)) {
            Some(document) => response(StatusCode::OK, "text/xml; charset=utf-8", document),
            None => response(
                StatusCode::NOT_FOUND,
                "text/plain",
                "This is a SOAP service. Any contract that it has is at ?wsdl.\n",
            ),
        }
    }
}
