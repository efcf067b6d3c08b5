//! One attempt at a call: stamp, send, read.

use reqwest::header::{ACCEPT_ENCODING, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use tracing::Span;

use super::driver::{on_driver, unblock};
use super::echo::Echo;
use super::error::{Error, ErrorKind};
use super::exchange::{Exchange, masked};
use super::http::{self, HttpReply};
use super::patience::Patience;
use super::reply::{AnyReply, Expectation};
use super::shared::{ExtraHeaders, Shared};
use super::stamp::Stamp;
use super::upload::{Progress, Upload};
use super::verdict::Failure;
use crate::soap::{Encoded, Envelope, Format};
use crate::xml::{Document, Writer, XmlError};
use crate::{OperationInfo, SoapVersion};

/// A reply of this size is read in about a millisecond. Larger ones leave the executor's thread.
const READ_IN_PLACE: usize = 256 << 10;

pub(super) type Stamper<'a> = &'a (dyn Fn() -> Result<Stamp<Document>, XmlError> + Sync);

/// What all the attempts at a call have in common.
pub(super) struct Call<'a> {
    pub(super) shared: &'a Shared,
    pub(super) extra: &'a ExtraHeaders,
    pub(super) info: OperationInfo,
    pub(super) body: Document,
    pub(super) stamp: Stamper<'a>,
    pub(super) empty_reply: fn() -> Box<dyn AnyReply>,
}

impl Call<'_> {
    /// `is_mtom` is told whether the message has attachments.
    pub(super) async fn attempt(
        &self,
        patience: Patience,
        is_mtom: impl FnOnce(bool) -> bool,
    ) -> Result<Box<dyn AnyReply>, Failure> {
        let unwritable = |error| Failure::unsent(Error::new(ErrorKind::Encode(error)));
        let mut stamp = (self.stamp)().map_err(unwritable)?;
        let (encoded, was_mtom) = self.encode(&mut stamp, is_mtom).map_err(unwritable)?;
        let request_id = stamp.echo.as_ref().map(|echo| echo.id.as_str());
        Span::current().record("request_id", request_id).record("request_bytes", encoded.chunks.remaining);

        let shared = self.shared;
        let headers = self.http_headers(&encoded).map_err(Failure::unsent)?;
        let shown = shared.on_exchange.as_ref().map(|hook| (hook, encoded.chunks.clone()));
        let (length, progress) = (encoded.chunks.remaining, Progress::new());
        let upload = Upload::new(encoded.chunks, progress.clone(), shared.lessons.may_refuse(length, was_mtom));
        let posted = on_driver(patience.watch(&progress, http::post(shared, headers, upload, &progress)));
        let (http, result) = match posted.await {
            Ok(http) => self.read(http, stamp.echo.clone()).await,
            Err(error) => (None, Err(error)),
        };

        let status = http.as_ref().map(|http| http.head.status()).or_else(|| result.as_ref().err()?.status());
        Span::current().record("status", status).record("reply_bytes", http.as_ref().map(|http| http.size));
        if let Some((hook, request)) = shown {
            hook(&Exchange {
                operation: self.info.name(),
                request_id: request_id.map(str::to_owned),
                request_content_type: encoded.content_type,
                request: masked(&request.join(), &stamp.secrets),
                status,
                reply: http.as_ref().map(|http| masked(&http.body, &stamp.secrets)).unwrap_or_default(),
                reply_content_type: http.map(|http| http.head.text("content-type").into_owned()).unwrap_or_default(),
            });
        }
        match result {
            Ok(reply) => {
                shared.lessons.note_taken(length, was_mtom);
                Ok(reply)
            }
            Err(error) => {
                let failure = Failure { error: error.with_request_id(request_id), sent: progress.withdraw(), was_mtom };
                shared.lessons.note_failure(&failure);
                Err(failure)
            }
        }
    }

    /// Returns whether the message is MTOM.
    fn encode(
        &self,
        stamp: &mut Stamp<Document>,
        is_mtom: impl FnOnce(bool) -> bool,
    ) -> Result<(Encoded, bool), XmlError> {
        let shared = self.shared;
        let raw = &self.extra.soap;
        let mut addressed = Writer::default();
        if let Some(addressing) = shared.port.addressing {
            let namespace = addressing.namespace();
            let is_given = |local: &str| raw.iter().any(|header| header.name().is(namespace, local));
            let id = uuid::Uuid::new_v4().urn().to_string();
            addressing.write(
                &mut addressed,
                shared.port.version,
                [self.info.addressing_action, &id, shared.endpoint.as_str()],
                is_given,
            )?;
            if !is_given("MessageID") {
                stamp.echo.get_or_insert(Echo { namespace, local: "RelatesTo", id, is_required: false });
            }
        }
        let headers = [addressed.finish(), std::mem::take(&mut stamp.headers), Document::of_fragments(raw)];
        let envelope = Envelope { headers: &headers, body: &self.body, action: self.action() };
        let is_mtom = is_mtom(envelope.has_attachments());
        let format = if is_mtom { Format::mtom(shared.port.version) } else { Format::text(shared.port.version) };
        Ok((envelope.encode(format), is_mtom))
    }

    /// With WS-Addressing, an action in HTTP must be the same as the one in the envelope.
    fn action(&self) -> &'static str {
        match self.shared.port.addressing {
            Some(_) => self.info.addressing_action,
            None => self.info.action(),
        }
    }

    fn http_headers(&self, encoded: &Encoded) -> Result<HeaderMap, Error> {
        let value =
            |text: &str| HeaderValue::try_from(text).map_err(|_| Error::config("the SOAP action is not fit for HTTP"));
        let mut headers = HeaderMap::with_capacity(8);
        headers.insert(CONTENT_TYPE, value(&encoded.content_type)?);
        headers.insert(ACCEPT_ENCODING, HeaderValue::from_static("gzip"));
        if self.shared.port.version == SoapVersion::V1_1 {
            headers.insert(
                const { HeaderName::from_static("soapaction") },
                value(&Envelope::quoted_action(self.action()))?,
            );
        }
        for (name, value) in &self.extra.http {
            headers.insert(name, value.clone());
        }
        Ok(headers)
    }

    async fn read(
        &self,
        mut http: HttpReply,
        echo: Option<Echo>,
    ) -> (Option<HttpReply>, Result<Box<dyn AnyReply>, Error>) {
        let limits = self.shared.limits;
        let expectation = Expectation { path: self.info.response, empty_reply: self.empty_reply, echo, limits };
        let is_small = http.body.len() <= READ_IN_PLACE && !http.is_compressed();
        let keeps_body = self.shared.on_exchange.is_some();
        let read = move || {
            let result = expectation.read(&mut http);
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
        unblock(read).await.unwrap_or_else(|error| (None, Err(error)))
    }
}
