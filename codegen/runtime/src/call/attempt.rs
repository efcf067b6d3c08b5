//! One attempt at a call: encode, authenticate, intercept, send, decode.

use http::header::{
    ACCEPT_ENCODING, CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue, TRANSFER_ENCODING,
};
use tracing::Span;
use wsdl_messages::__internal::{AddressingExt, Charset, Document, Envelope, OperationInfoExt, ReadOptions, Unframed};
use wsdl_messages::soap::Format;
use wsdl_messages::xml::XmlError;
use wsdl_messages::{Mtom, OperationInfo, SoapVersion};

use super::attempt_headers::AttemptHeaders;
use super::config::{ClientConfig, RequestExtras};
use super::correlation_id::CorrelationId;
use super::http_reply::{DownloadTarget, HttpReply, post};
use super::reply::{AnyReply, ReplyDecoder, ReplyTypes};
use crate::authentication::session::RequestContext;
use crate::error::{Error, ErrorKind};
use crate::executor::threads::{on_io_thread, run_blocking};
use crate::hooks::exchange::{Exchange, redacted};
use crate::hooks::interceptor::OutgoingRequest;
use crate::retry::classifier::Failure;
use crate::streaming::tracked_body::TrackedBody;
use crate::timeout::deadline::Deadline;
use crate::timeout::progress::Progress;
use crate::transport::compression::ACCEPTED_ENCODINGS;

/// A reply of this size is read in about a millisecond. Larger ones leave the executor's thread.
const MAX_INLINE_DECODE: usize = 256 << 10;

pub(crate) type MakeHeaders<'a> = &'a (dyn Fn() -> Result<AttemptHeaders<Document>, XmlError> + Sync);

/// What all the attempts at a call have in common.
pub(crate) struct Call<'a> {
    pub(crate) config: &'a ClientConfig,
    pub(crate) extras: &'a RequestExtras,
    pub(crate) info: OperationInfo,
    pub(crate) body: Document,
    pub(crate) make_headers: MakeHeaders<'a>,
    pub(crate) types: ReplyTypes,
}

impl Call<'_> {
    /// `is_mtom` is told whether the message has attachments.
    pub(crate) async fn attempt(
        &self,
        deadline: Deadline,
        is_mtom: impl FnOnce(bool) -> bool,
    ) -> Result<Box<dyn AnyReply>, Failure> {
        let unwritable = |error| Failure::unsent(Error::new(ErrorKind::Encode(error)));
        let mut attempt_headers = (self.make_headers)().map_err(unwritable)?;
        let (mut message, was_mtom) = self.encode(&mut attempt_headers, is_mtom).map_err(unwritable)?;
        let request_id = attempt_headers.correlation_id.as_ref().map(|correlation_id| correlation_id.id.as_str());
        let config = self.config;
        let content_type = message.content_type();
        let mut headers = self.http_headers(&content_type).map_err(Failure::unsent)?;
        // A server that refuses MTOM may hang up unannounced, just as the text goes out on that connection.
        if was_mtom && config.mtom == Mtom::Auto && !config.capabilities.knows_about_mtom() {
            headers.insert(CONNECTION, HeaderValue::from_static("close"));
        }
        if !config.session.is_anonymous() {
            let context = RequestContext {
                transport: &config.transport,
                method: http::Method::POST,
                url: &config.endpoint,
                headers: &mut headers,
                secrets: &mut attempt_headers.secrets,
            };
            let authenticated = Box::pin(config.session.authenticate(context));
            on_io_thread(deadline.enforce(&Progress::new(), authenticated)).await.map_err(Failure::unsent)?;
        }
        let charset =
            self.intercept(&mut message, &mut headers, &mut attempt_headers.secrets).map_err(Failure::unsent)?;
        // The hook gets UTF-8 whatever is sent, as secrets are found by their UTF-8 bytes.
        let observed = config.on_exchange.as_ref().map(|hook| (hook, message.clone().into_body()));
        if let Some(charset) = charset {
            message.transcode(charset).map_err(unwritable)?;
            relabel(&mut headers, charset);
        }
        let body = message.into_body();
        Span::current().record("request_id", request_id).record("request_bytes", body.remaining());

        let length = body.remaining();
        let progress = Progress::new();
        let _if_dropped = progress.withdraw_on_drop();
        let upload = TrackedBody::new(body, progress.clone(), config.capabilities.may_refuse(length, was_mtom));
        let download = self.download_target(attempt_headers.correlation_id.as_ref());
        let posted = on_io_thread(deadline.enforce(&progress, post(config, headers, upload, &progress, download)));
        let (http, result) = match posted.await {
            Ok(http) => self.read(http, attempt_headers.correlation_id.clone()).await,
            Err(error) => (None, Err(progress.take_file_error().map_or(error, Error::from_file))),
        };

        let head = http.as_ref().map(|http| &http.head).or_else(|| result.as_ref().err()?.http());
        if let Some(head) = head {
            config.session.note_reply(&config.endpoint, head, &mut attempt_headers.secrets);
        }
        let status = head.map(|head| head.status());
        Span::current().record("status", status).record("reply_bytes", http.as_ref().map(|http| http.size));
        if let Some((hook, request)) = observed {
            hook(&Exchange {
                operation: self.info.name(),
                request_id: request_id.map(str::to_owned),
                request_content_type: content_type,
                request: redacted(
                    &request.join(|content| format!("[{} bytes from an upload]", content.0.length())),
                    &attempt_headers.secrets,
                ),
                status,
                reply: http.as_ref().map(|http| redacted(&http.body, &attempt_headers.secrets)).unwrap_or_default(),
                reply_content_type: http.map(|http| http.head.text("content-type").into_owned()).unwrap_or_default(),
            });
        }
        match result {
            Ok(reply) => {
                config.capabilities.note_accepted(length, was_mtom);
                Ok(reply)
            }
            Err(error) => {
                let failure = Failure { error: error.with_request_id(request_id), sent: progress.withdraw(), was_mtom };
                config.capabilities.note_failure(&failure);
                Err(failure)
            }
        }
    }

    /// Returns whether the message is MTOM.
    fn encode(
        &self,
        attempt_headers: &mut AttemptHeaders<Document>,
        is_mtom: impl FnOnce(bool) -> bool,
    ) -> Result<(Unframed, bool), XmlError> {
        let config = self.config;
        let raw = &self.extras.soap;
        let mut addressed = Document::default();
        if let Some(addressing) = config.port.addressing() {
            let namespace = addressing.namespace();
            let is_given = |local: &str| raw.iter().any(|header| header.name().is(namespace, local));
            let id = uuid::Uuid::new_v4().urn().to_string();
            addressed = addressing.request_headers(
                config.port.version(),
                [self.info.action_for_addressing(), &id, config.endpoint.as_str()],
                is_given,
            )?;
            if !is_given("MessageID") {
                attempt_headers.correlation_id.get_or_insert(CorrelationId {
                    namespace,
                    local: "RelatesTo",
                    id,
                    is_required: false,
                });
            }
        }
        let headers = [
            addressed,
            std::mem::take(&mut attempt_headers.headers),
            Document::of_fragments(raw),
            self.extras.attached.clone(),
        ];
        let envelope = Envelope { headers: &headers, body: &self.body, action: self.action() };
        let is_mtom = is_mtom(envelope.has_attachments());
        let format = if is_mtom { Format::mtom(config.port.version()) } else { Format::text(config.port.version()) };
        Ok((envelope.write(format), is_mtom))
    }

    /// Returns the charset that an interceptor has asked for.
    fn intercept(
        &self,
        message: &mut Unframed,
        headers: &mut HeaderMap,
        secrets: &mut Vec<String>,
    ) -> Result<Option<Charset>, Error> {
        if self.config.interceptors.is_empty() {
            return Ok(None);
        }
        let envelope = message.take_xml();
        let mut request = OutgoingRequest {
            operation: self.info,
            version: self.config.port.version(),
            headers,
            envelope,
            attachments: message.attachments(),
            secrets,
            charset: None,
        };
        for interceptor in self.config.interceptors.iter() {
            interceptor.request(&mut request).map_err(Error::from_interceptor)?;
        }
        let OutgoingRequest { envelope, charset, .. } = request;
        message
            .set_xml(envelope)
            .ok_or_else(|| Error::from_interceptor("it removed the comment that stands for an upload".into()))?;
        // With a wrong length, the rest of the body could pass for another request (RFC 9112 §11.2).
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
        // A value can share the memory of an owner whose `Drop` would run on the I/O thread.
        for value in headers.values_mut() {
            if let Ok(mut copy) = HeaderValue::from_bytes(value.as_bytes()) {
                copy.set_sensitive(value.is_sensitive());
                *value = copy;
            }
        }
        Ok(charset)
    }

    /// With WS-Addressing, an action in HTTP must equal the one in the envelope (its SOAP Binding, §2.4 and §4.2).
    fn action(&self) -> &'static str {
        match self.config.port.addressing() {
            Some(_) => self.info.action_for_addressing(),
            None => self.info.action(),
        }
    }

    fn http_headers(&self, content_type: &str) -> Result<HeaderMap, Error> {
        let value = |text: &str| {
            HeaderValue::try_from(text)
                .map_err(|_| Error::invalid_config("the SOAP action is not a valid HTTP header value"))
        };
        let mut headers = HeaderMap::with_capacity(8);
        headers.insert(CONTENT_TYPE, value(content_type)?);
        // An attachment is streamed to a download only if it is not compressed.
        headers.insert(
            ACCEPT_ENCODING,
            HeaderValue::from_static(if self.extras.sink.is_some() { "identity" } else { ACCEPTED_ENCODINGS }),
        );
        // SOAP 1.1 §6.1.1. SOAP 1.2 has the action in the media type (RFC 3902).
        if self.config.port.version() == SoapVersion::V1_1 {
            headers.insert(
                const { HeaderName::from_static("soapaction") },
                value(&Envelope::quoted_action(self.action()))?,
            );
        }
        for (name, value) in &self.extras.http {
            headers.insert(name, value.clone());
        }
        Ok(headers)
    }

    fn download_target(&self, correlation_id: Option<&CorrelationId>) -> Option<DownloadTarget> {
        let mut target = DownloadTarget { sink: self.extras.sink.clone()?, trial: None };
        if !self.config.interceptors.iter().any(|interceptor| interceptor.needs_whole_reply()) {
            let decoder = self.decoder(correlation_id.cloned());
            target.trial = Some(Box::new(move |package| decoder.try_decoding(package)));
        }
        Some(target)
    }

    fn decoder(&self, correlation_id: Option<CorrelationId>) -> ReplyDecoder {
        let read_options = ReadOptions {
            limits: self.config.limits,
            strictness: self.config.strictness,
            is_encoded: self.info.is_encoded(),
            is_reply: true,
        };
        let all = &self.config.interceptors;
        let interceptors = if all.is_empty() { None } else { Some(all.clone()) };
        ReplyDecoder { operation: self.info, types: self.types, correlation_id, read_options, interceptors }
    }

    async fn read(
        &self,
        mut http: HttpReply,
        correlation_id: Option<CorrelationId>,
    ) -> (Option<HttpReply>, Result<Box<dyn AnyReply>, Error>) {
        let decoder = self.decoder(correlation_id);
        let is_small = http.body.len() <= MAX_INLINE_DECODE && !http.is_compressed();
        let keeps_body = self.config.on_exchange.is_some();
        let read = move || {
            let result = decoder.read(&mut http);
            http.size = http.body.len();
            // Freeing a large buffer takes long enough to belong on this thread too.
            if !keeps_body {
                http.body = bytes::Bytes::new();
            }
            (Some(http), result)
        };
        if is_small {
            return read();
        }
        run_blocking(read).await.unwrap_or_else(|error| (None, Err(error)))
    }
}

/// Replaces the charset in the `Content-Type`, and keeps whatever else an interceptor has put there.
fn relabel(headers: &mut HeaderMap, charset: Charset) {
    let Some(value) = headers.get_mut(CONTENT_TYPE) else { return };
    let relabelled = |parameter: &str| match parameter.split_once('=') {
        Some((name, _)) if name.trim().eq_ignore_ascii_case("charset") => format!("{name}={}", charset.name()),
        _ => parameter.to_owned(),
    };
    let pieces: Vec<String> = String::from_utf8_lossy(value.as_bytes()).split(';').map(relabelled).collect();
    if let Ok(new) = HeaderValue::try_from(pieces.join(";")) {
        *value = new;
    }
}
