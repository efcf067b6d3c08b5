//! What a server knows, and its answers at the level of HTTP.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderValue, StatusCode};
use http_body_util::Full;
use wsdl_messages::soap::ContentType;
use wsdl_messages::{Fault, Limits, Mtom, Port, QName, SoapVersion, Strictness};

use crate::metadata::Metadata;
use crate::rejection::Rejection;
use crate::route::Route;

/// What a [`Server`](crate::Server) answers with.
pub type HttpResponse = http::Response<Full<Bytes>>;

type RejectionHook = dyn Fn(Rejection, Fault) -> crate::message::Fault + Send + Sync;

#[derive(Clone)]
pub(crate) struct Endpoint {
    pub(crate) routes: Arc<[Route]>,
    pub(crate) ports: &'static [Port],
    pub(crate) metadata: Option<Metadata>,
    pub(crate) address: Option<String>,
    pub(crate) limits: Limits,
    pub(crate) patience: Duration,
    pub(crate) strictness: Strictness,
    pub(crate) mtom: Mtom,
    pub(crate) requires_action: bool,
    pub(crate) understands: fn(&QName) -> bool,
    pub(crate) on_rejection: Option<Arc<RejectionHook>>,
    #[cfg(feature = "security")]
    pub(crate) requirements: Option<wsdl_security::Requirements>,
}

pub(crate) fn response(status: StatusCode, content_type: &str, body: impl Into<Bytes>) -> HttpResponse {
    let mut response = http::Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    response
        .headers_mut()
        .extend(HeaderValue::try_from(content_type).ok().filter(|it| !it.is_empty()).map(|it| (CONTENT_TYPE, it)));
    response
}

pub(crate) fn bare(status: StatusCode) -> HttpResponse {
    response(status, "", "")
}

pub(crate) fn header<'h>(http: &'h http::request::Parts, name: &str) -> &'h str {
    http.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// What a request's `Content-Type` says.
#[derive(Clone, Copy)]
pub(crate) struct Framing {
    pub(crate) version: SoapVersion,
    pub(crate) is_mtom: bool,
}

impl Endpoint {
    pub(crate) fn speaks(&self, version: SoapVersion) -> bool {
        self.ports.iter().any(|port| port.version() == version)
    }

    /// `None` for a type that this server does not take.
    pub(crate) fn framing(&self, http: &http::request::Parts) -> Option<Framing> {
        let content_type = ContentType::parse(header(http, "content-type"));
        let inner = |name| content_type.parameter(name).map(|it| ContentType::parse(it).essence().to_owned());
        let is_mtom =
            content_type.essence() == "multipart/related" && inner("type").as_deref() == Some("application/xop+xml");
        let own = match content_type.essence() {
            "multipart/related" => inner(if is_mtom { "start-info" } else { "type" }).unwrap_or("text/xml".to_owned()),
            essence => essence.to_owned(),
        };
        let version = match own.as_str() {
            "text/xml" => SoapVersion::V1_1,
            "application/soap+xml" => SoapVersion::V1_2,
            _ => return None,
        };
        (self.speaks(version) && !(is_mtom && self.mtom == Mtom::Never)).then_some(Framing { version, is_mtom })
    }

    pub(crate) fn describe(&self, http: &http::request::Parts) -> HttpResponse {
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
