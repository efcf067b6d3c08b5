//! One attempt at a call: stamp, send, read.

use reqwest::header::{
    ACCEPT_ENCODING, CONNECTION, CONTENT_LENGTH, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue, TRANSFER_ENCODING,
};
use tracing::Span;

use crate::body::{Progress, RequestBody};
use crate::compression::OFFERED;
use crate::driver::{on_driver, unblock};
use crate::echo::Echo;
use crate::error::{Error, ErrorKind};
use crate::exchange::{Exchange, masked};
use crate::http::{self, DownloadTarget, HttpReply};
use crate::interceptor::OutgoingRequest;
use crate::patience::Patience;
use crate::reply::{AnyReply, Expectation, Types};
use crate::session::Visit;
use crate::shared::{Extras, Shared};
use crate::stamp::Stamp;
use crate::verdict::Failure;
use wsdl_messages::soap::Format;
use wsdl_messages::soap::wire::{Envelope, Reading, Unframed};
use wsdl_messages::xml::{Document, XmlError};
use wsdl_messages::{Mtom, OperationInfo, SoapVersion};

/// A reply of this size is read in about a millisecond. Larger ones leave the executor's thread.
const READ_IN_PLACE: usize = 256 << 10;

pub(crate) type Stamper<'a> = &'a (dyn Fn() -> Result<Stamp<Document>, XmlError> + Sync);

/// What all the attempts at a call have in common.
pub(crate) struct Call<'a> {
    pub(crate) shared: &'a Shared,
    pub(crate) extra: &'a Extras,
    pub(crate) info: OperationInfo,
    pub(crate) body: Document,
    pub(crate) stamp: Stamper<'a>,
    pub(crate) types: Types,
}

impl Call<'_> {
    /// `is_mtom` is told whether the message has attachments.
    pub(crate) async fn attempt(
        &self,
        patience: Patience,
        is_mtom: impl FnOnce(bool) -> bool,
    ) -> Result<Box<dyn AnyReply>, Failure> {
        let unwritable = |error| Failure::unsent(Error::new(ErrorKind::Encode(error)));
        let mut stamp = (self.stamp)().map_err(unwritable)?;
        let (mut message, was_mtom) = self.encode(&mut stamp, is_mtom).map_err(unwritable)?;
        let request_id = stamp.echo.as_ref().map(|echo| echo.id.as_str());
        let (shared, content_type) = (self.shared, message.content_type());
        let mut headers = self.http_headers(&content_type).map_err(Failure::unsent)?;
        // A server that refuses MTOM may hang up unannounced, just as the text goes out on that connection.
        if was_mtom && shared.mtom == Mtom::Auto && !shared.lessons.knows_about_mtom() {
            headers.insert(CONNECTION, HeaderValue::from_static("close"));
        }
        if !shared.session.is_anonymous() {
            let (http, url, secrets) = (&shared.http, &shared.endpoint, &mut stamp.secrets);
            let visit = Visit { http, method: reqwest::Method::POST, url, headers: &mut headers, secrets };
            let introduced = Box::pin(shared.session.introduce(visit));
            on_driver(patience.watch(&Progress::new(), introduced)).await.map_err(Failure::unsent)?;
        }
        self.intercept(&mut message, &mut headers, &mut stamp.secrets).map_err(Failure::unsent)?;
        let body = message.into_body();
        Span::current().record("request_id", request_id).record("request_bytes", body.remaining());

        let shown = shared.on_exchange.as_ref().map(|hook| (hook, body.clone()));
        let (length, progress) = (body.remaining(), Progress::new());
        let upload = RequestBody::new(body, progress.clone(), shared.lessons.may_refuse(length, was_mtom));
        let download = self.download_target(stamp.echo.as_ref());
        let posted = on_driver(patience.watch(&progress, http::post(shared, headers, upload, &progress, download)));
        let (http, result) = match posted.await {
            Ok(http) => self.read(http, stamp.echo.clone()).await,
            Err(error) => (None, Err(progress.take_file_error().map_or(error, Error::from_file))),
        };

        let head = http.as_ref().map(|http| &http.head).or_else(|| result.as_ref().err()?.http());
        head.inspect(|head| shared.session.note_reply(&shared.endpoint, head, &mut stamp.secrets));
        let status = head.map(|head| head.status());
        Span::current().record("status", status).record("reply_bytes", http.as_ref().map(|http| http.size));
        if let Some((hook, request)) = shown {
            hook(&Exchange {
                operation: self.info.name(),
                request_id: request_id.map(str::to_owned),
                request_content_type: content_type,
                request: masked(
                    &request.join(|content| format!("[{} bytes from an upload]", content.0.length())),
                    &stamp.secrets,
                ),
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
    ) -> Result<(Unframed, bool), XmlError> {
        let shared = self.shared;
        let raw = &self.extra.soap;
        let mut addressed = Document::default();
        if let Some(addressing) = shared.port.addressing() {
            let namespace = addressing.namespace();
            let is_given = |local: &str| raw.iter().any(|header| header.name().is(namespace, local));
            let id = uuid::Uuid::new_v4().urn().to_string();
            addressed = addressing.request_headers(
                shared.port.version(),
                [self.info.action_for_addressing(), &id, shared.endpoint.as_str()],
                is_given,
            )?;
            if !is_given("MessageID") {
                stamp.echo.get_or_insert(Echo { namespace, local: "RelatesTo", id, is_required: false });
            }
        }
        let headers =
            [addressed, std::mem::take(&mut stamp.headers), Document::of_fragments(raw), self.extra.attached.clone()];
        let envelope = Envelope { headers: &headers, body: &self.body, action: self.action() };
        let is_mtom = is_mtom(envelope.has_attachments());
        let format = if is_mtom { Format::mtom(shared.port.version()) } else { Format::text(shared.port.version()) };
        Ok((envelope.write(format), is_mtom))
    }

    fn intercept(
        &self,
        message: &mut Unframed,
        headers: &mut HeaderMap,
        secrets: &mut Vec<String>,
    ) -> Result<(), Error> {
        if self.shared.interceptors.is_empty() {
            return Ok(());
        }
        let (operation, version, envelope) = (self.info, self.shared.port.version(), message.take_xml());
        let mut request =
            OutgoingRequest { operation, version, headers, envelope, attachments: message.attachments(), secrets };
        self.shared.interceptors.iter().try_for_each(|it| it.request(&mut request)).map_err(Error::from_interceptor)?;
        let envelope = request.envelope;
        message
            .set_xml(envelope)
            .ok_or_else(|| Error::from_interceptor("it removed the comment that stands for an upload".into()))?;
        // With a wrong length, the rest of the body could pass for another request.
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
        // A value can share the memory of an owner whose `Drop` would run on the I/O thread.
        for value in headers.values_mut() {
            if let Ok(mut copy) = HeaderValue::from_bytes(value.as_bytes()) {
                copy.set_sensitive(value.is_sensitive());
                *value = copy;
            }
        }
        Ok(())
    }

    /// With WS-Addressing, an action in HTTP must be the same as the one in the envelope.
    fn action(&self) -> &'static str {
        match self.shared.port.addressing() {
            Some(_) => self.info.action_for_addressing(),
            None => self.info.action(),
        }
    }

    fn http_headers(&self, content_type: &str) -> Result<HeaderMap, Error> {
        let value =
            |text: &str| HeaderValue::try_from(text).map_err(|_| Error::config("the SOAP action is not fit for HTTP"));
        let mut headers = HeaderMap::with_capacity(8);
        headers.insert(CONTENT_TYPE, value(content_type)?);
        // An attachment is streamed to a download only if it is not compressed.
        headers.insert(
            ACCEPT_ENCODING,
            HeaderValue::from_static(if self.extra.sink.is_some() { "identity" } else { OFFERED }),
        );
        if self.shared.port.version() == SoapVersion::V1_1 {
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

    fn download_target(&self, echo: Option<&Echo>) -> Option<DownloadTarget> {
        let mut target = DownloadTarget { sink: self.extra.sink.clone()?, trial: None };
        if !self.shared.interceptors.iter().any(|interceptor| interceptor.needs_whole_reply()) {
            let expectation = self.expectation(echo.cloned());
            target.trial = Some(Box::new(move |package| expectation.try_decoding(package)));
        }
        Some(target)
    }

    fn expectation(&self, echo: Option<Echo>) -> Expectation {
        let (limits, strictness) = (self.shared.limits, self.shared.strictness);
        let reading = Reading { limits, strictness, is_encoded: self.info.is_encoded(), is_reply: true };
        let interceptors = Some(&self.shared.interceptors).filter(|all| !all.is_empty()).cloned();
        Expectation { operation: self.info, types: self.types, echo, reading, interceptors }
    }

    async fn read(
        &self,
        mut http: HttpReply,
        echo: Option<Echo>,
    ) -> (Option<HttpReply>, Result<Box<dyn AnyReply>, Error>) {
        let expectation = self.expectation(echo);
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
