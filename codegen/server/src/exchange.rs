//! One SOAP request, from its bytes to its reply.

use bytes::Bytes;
use http::StatusCode;
use wsdl_messages::soap::wire::{Envelope, Preview, Reading, encode_fault_with};
use wsdl_messages::soap::{ContentType, Format, MessageError, Package};
use wsdl_messages::xml::Document;
use wsdl_messages::{Mtom, QName, SoapVersion};

use crate::addressing::Addressed;
use crate::endpoint::{Endpoint, Framing, HttpResponse, bare, header, response};
use crate::message::{Fault, Refusal};
use crate::rejection::{Rejected, Rejection};
use crate::route::{Arrival, Route};

pub(crate) struct Exchange<'e> {
    endpoint: &'e Endpoint,
    framing: Framing,
    addressed: Option<Addressed>,
}

impl<'e> Exchange<'e> {
    pub(crate) fn new(endpoint: &'e Endpoint, framing: Framing) -> Self {
        Self { endpoint, framing, addressed: None }
    }

    pub(crate) async fn answer(mut self, http: http::request::Parts, body: Bytes) -> HttpResponse {
        self.serve(http, body).await.unwrap_or_else(|Rejected(why, fault)| {
            tracing::debug!(?why, "a request is rejected");
            self.refuse(
                self.endpoint
                    .on_rejection
                    .as_ref()
                    .map_or(Refusal::Soap(fault.clone()), |hook| hook(why, *fault).refusal),
            )
        })
    }

    /// It says nothing of the cause, as a panic's message can hold anything.
    pub(crate) fn break_down(&self) -> HttpResponse {
        self.refuse(Fault::<()>::receiver("the server has failed").refusal)
    }

    async fn serve(&mut self, http: http::request::Parts, body: Bytes) -> Result<HttpResponse, Rejected> {
        let endpoint = self.endpoint;
        let (package, user) = self.admit(Package::parse(header(&http, "content-type"), body, endpoint.limits)?)?;
        let preview = self.preview(&package)?;
        self.addressed = Addressed::of(&preview.headers);
        let route = self.route(&http, preview.first.as_ref())?;
        self.addressed.iter().filter(|_| !route.info.is_one_way()).try_for_each(Addressed::check_reply_to)?;
        let reading = Reading { limits: endpoint.limits, strictness: endpoint.strictness, ..Reading::default() };
        let understands = |name: &QName| (endpoint.understands)(name) || self.checks_security(name);
        let call = (route.start)(Arrival { package: &package, reading, understands: &understands, user, http })?;
        drop(package);
        let mut written = match call.await {
            Ok(written) => written,
            Err(refusal) => return Ok(self.refuse(refusal)),
        };
        let mut reply = if route.info.is_one_way() {
            bare(StatusCode::ACCEPTED)
        } else {
            written.headers.extend(
                self.addressed.iter().map(|it| Document::of_fragments(&it.reply_headers(Some(route.reply_action)))),
            );
            let encoded = written.frame(|has_attachments| self.format(has_attachments));
            response(StatusCode::OK, encoded.content_type().to_owned().as_str(), encoded.into_bytes())
        };
        written.http_headers.remove("content-length");
        reply.headers_mut().extend(written.http_headers);
        Ok(reply)
    }

    fn preview(&self, package: &Package) -> Result<Preview, Rejected> {
        let mismatch = |reason| {
            Rejected::new(Rejection::Unreadable, reason).with_code(SoapVersion::V1_1.namespace(), "VersionMismatch")
        };
        match Preview::of(package, self.endpoint.limits) {
            Ok(preview) if preview.version == self.framing.version => Ok(preview),
            Ok(_) => Err(mismatch("the envelope is of another SOAP version than its content type")),
            Err(MessageError::NotSoap) => Err(mismatch("the message is no envelope of SOAP 1.1 or 1.2")),
            Err(error) => Err(error.into()),
        }
    }

    /// By the action, and by the body's element where that leaves several operations or none.
    fn route(&self, http: &http::request::Parts, element: Option<&QName>) -> Result<&'e Route, Rejected> {
        let content_type = ContentType::parse(header(http, "content-type"));
        let inner = ContentType::parse(content_type.parameter("start-info").unwrap_or_default());
        let in_http = content_type
            .parameter("action")
            .or(inner.parameter("action"))
            .unwrap_or(header(http, "soapaction").trim().trim_matches('"'));
        let addressed = self.addressed.as_ref().and_then(|it| Some((it.namespace, it.action.as_deref()?)));
        let has_action = |route: &&Route| match addressed {
            Some((_, action)) => [route.info.action_for_addressing(), route.info.action()].contains(&action),
            None => {
                let own = route.info.action();
                // What HTTP cannot carry comes percent-encoded.
                own == in_http || (in_http.contains('%') && Envelope::quoted_action(own).trim_matches('"') == in_http)
            }
        };
        let has_element = |route: &&Route| route.info.starts_with(element);
        let (all, is_binding) = (&self.endpoint.routes, addressed.is_some() || self.endpoint.requires_action);
        let mut by_action = all.iter().filter(has_action);
        let (only, mut by_element) = match (by_action.next(), by_action.next()) {
            (None, _) if is_binding => {
                let refusal = Rejected::new(
                    Rejection::UnknownOperation,
                    "ActionNotSupported: no operation has the request's action",
                );
                return Err(if let Some((namespace, _)) = addressed {
                    refusal.with_code(namespace, "ActionNotSupported")
                } else {
                    refusal
                });
            }
            (Some(only), None) if is_binding || !in_http.is_empty() => (Some(only), Vec::new()),
            _ => (None, all.iter().filter(has_element).collect::<Vec<_>>()),
        };
        if is_binding || by_element.len() > 1 {
            by_element.retain(has_action);
        }
        // Of two that fit, the wrong one could store what was meant for the other.
        only.or(by_element.first().copied().filter(|_| by_element.len() == 1)).ok_or_else(|| {
            let name = element.map_or("an empty Body".to_owned(), |it| format!("the element {:.200}", it.to_string()));
            Rejected::new(
                Rejection::UnknownOperation,
                format!("the action names no operation, and no one operation takes {name}"),
            )
        })
    }

    fn format(&self, has_attachments: bool) -> Format {
        let is_offered = || {
            self.endpoint.ports.iter().any(|port| port.version() == self.framing.version && port.mtom() == Mtom::Auto)
        };
        let is_mtom = match self.endpoint.mtom {
            Mtom::Auto => self.framing.is_mtom || (has_attachments && is_offered()),
            mode => mode == Mtom::Always,
        };
        if is_mtom { Format::mtom(self.framing.version) } else { Format::text(self.framing.version) }
    }

    fn refuse(&self, refusal: Refusal) -> HttpResponse {
        let fault = match refusal {
            Refusal::Soap(fault) => fault,
            Refusal::Status(status) => return bare(status),
        };
        let is_400 = self.framing.version == SoapVersion::V1_2 && fault.class() == "Sender";
        let status = if is_400 { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
        let headers = self.addressed.as_ref().map(|it| it.reply_headers(None)).unwrap_or_default();
        match encode_fault_with(&fault, &headers, self.format(false)) {
            Ok(encoded) => response(status, encoded.content_type().to_owned().as_str(), encoded.into_bytes()),
            Err(_) => bare(StatusCode::INTERNAL_SERVER_ERROR),
        }
    }
}

#[cfg(not(feature = "security"))]
impl Exchange<'_> {
    fn admit(&self, package: Package) -> Result<(Package, Option<String>), Rejected> {
        Ok((package, None))
    }

    fn checks_security(&self, _: &QName) -> bool {
        false
    }
}

#[cfg(feature = "security")]
impl Exchange<'_> {
    const WSSE: &'static str = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";

    /// Gives what is to be read, and whose UsernameToken it has.
    fn admit(&self, package: Package) -> Result<(Package, Option<String>), Rejected> {
        let Some(requirements) = &self.endpoint.requirements else { return Ok((package, None)) };
        let refusal = |error: wsdl_security::Error| {
            Rejected::new(Rejection::Unauthorized, error.to_string()).with_code(Self::WSSE, "FailedAuthentication")
        };
        requirements.admit(package).map_err(refusal)
    }

    fn checks_security(&self, header: &QName) -> bool {
        self.endpoint.requirements.is_some() && header.is(Self::WSSE, "Security")
    }
}
