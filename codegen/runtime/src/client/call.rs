//! A call: its attempts, and the decision to make another.

use std::any::Any;
use std::sync::atomic::Ordering;
use std::time::Duration;

use tokio::time::Instant;
use tracing::field::Empty;
use tracing::{Instrument, Span};

use super::attempt::Failure;
use super::driver::sleep;
use super::echo::Echo;
use super::head::HttpHead;
use super::reply::AnyReply;
use super::{Client, Error, ErrorKind, Reply};
use crate::codec::{Value, write_document};
use crate::soap::write_headers;
use crate::xml::{Document, XmlError};
use crate::{Mtom, Operation, OperationInfo};

/// The headers of one attempt, for services that sign each request.
pub struct Stamp<Headers> {
    pub(super) headers: Headers,
    pub(super) echo: Option<Echo>,
    pub(super) secrets: Vec<String>,
}

impl<Headers> Stamp<Headers> {
    /// Just these headers.
    pub fn new(headers: Headers) -> Self {
        Self { headers, echo: None, secrets: Vec::new() }
    }

    /// Names the request in errors and traces, and requires a result to repeat `id` in that header.
    #[must_use]
    pub fn request_id(mut self, namespace: &'static str, header: &'static str, id: String) -> Self {
        self.echo = Some(Echo { namespace, local: header, id, is_required: true });
        self
    }

    /// Text to mask wherever it occurs in an [`Exchange`](crate::Exchange).
    #[must_use]
    pub fn secret(mut self, text: String) -> Self {
        self.secrets.push(text);
        self
    }
}

type Boxed<'a, T> = std::pin::Pin<Box<dyn Future<Output = Result<T, Error>> + Send + 'a>>;
type Stamper<'a> = &'a (dyn Fn() -> Result<Stamp<Document>, XmlError> + Sync);

pub(super) struct Call<'a> {
    pub(super) client: &'a Client,
    pub(super) info: OperationInfo,
    pub(super) body: Document,
    pub(super) stamp: Stamper<'a>,
    pub(super) empty_reply: fn() -> Box<dyn AnyReply>,
}

impl Client {
    /// Calls the operation `O`.
    pub async fn call<O: Operation>(
        &self,
        request: &O::Request,
        headers: &O::RequestHeaders,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        self.call_typed::<O>(request, &|| write_headers(headers).map(Stamp::new)).await
    }

    /// What a generated method does if the reply has no headers. It is boxed so that the compiler
    /// has a plain type to check in each of them.
    #[doc(hidden)]
    pub fn call_for_body<'a, O: Operation>(
        &'a self,
        request: &'a O::Request,
        headers: &'a O::RequestHeaders,
    ) -> Boxed<'a, O::Response> {
        Box::pin(async move { Ok(self.call::<O>(request, headers).await?.body) })
    }

    /// Calls the operation `O`, with fresh headers from `stamp` for each attempt.
    pub async fn call_stamped<O: Operation>(
        &self,
        request: &O::Request,
        stamp: impl Fn() -> Stamp<O::RequestHeaders> + Sync,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let written = || {
            let Stamp { headers, echo, secrets } = stamp();
            Ok(Stamp { headers: write_headers(&headers)?, echo, secrets })
        };
        self.call_typed::<O>(request, &written).await
    }

    async fn call_typed<O: Operation>(
        &self,
        request: &O::Request,
        stamp: Stamper<'_>,
    ) -> Result<Reply<O::Response, O::ResponseHeaders>, Error> {
        let empty_reply = || -> Box<dyn AnyReply> {
            let (body, headers) = (O::Response::default(), O::ResponseHeaders::default());
            Box::new(Reply {
                body,
                headers,
                raw_headers: Vec::new(),
                attachments: Vec::new(),
                http: HttpHead::default(),
            })
        };
        let reply: Box<dyn Any + Send> = self.call_erased(O::INFO, request, stamp, empty_reply).await?;
        reply.downcast().map(|reply| *reply).map_err(|_| Error::config("the reply has another type than was asked for"))
    }

    /// Boxed, so that each generated method stays a small future that is quick to compile.
    fn call_erased<'a>(
        &'a self,
        info: OperationInfo,
        request: &'a (dyn Value + Sync),
        stamp: Stamper<'a>,
        empty_reply: fn() -> Box<dyn AnyReply>,
    ) -> Boxed<'a, Box<dyn AnyReply>> {
        let span = tracing::info_span!(
            "soap_call",
            operation = info.name(),
            request_id = Empty,
            status = Empty,
            request_bytes = Empty,
            reply_bytes = Empty,
            attempts = Empty,
            elapsed_ms = Empty,
        );
        let call = async move {
            let started = Instant::now();
            let result = match write_document(request, info.request) {
                Ok(body) => Call { client: self, info, body, stamp, empty_reply }.run(started).await,
                Err(error) => Err(Error::new(ErrorKind::Encode(error))),
            };
            Span::current().record("elapsed_ms", started.elapsed().as_secs_f64() * 1000.0);
            tracing::debug!(succeeded = result.is_ok(), "call finished");
            result.map_err(|error| error.in_operation(info.name()))
        };
        Box::pin(call.instrument(span))
    }
}

impl Call<'_> {
    async fn run(&self, started: Instant) -> Result<Box<dyn AnyReply>, Error> {
        const NEVER: Duration = Duration::from_secs(365 * 24 * 3600);
        let shared = &self.client.shared;
        let deadline = started + shared.timeout.min(NEVER);
        let (mut attempts, mut retries) = (0u32, 0);
        loop {
            attempts = attempts.saturating_add(1);
            Span::current().record("attempts", attempts);
            let failure = match self.attempt(deadline).await {
                Ok(reply) => return Ok(reply),
                Err(failure) => failure,
            };
            if failure.was_mtom
                && shared.mtom == Mtom::Auto
                && matches!(failure.error.kind(), ErrorKind::Http { status: 415, .. })
            {
                tracing::debug!("the server refuses MTOM, so requests go as text");
                shared.refuses_mtom.store(true, Ordering::Relaxed);
                continue;
            }
            // A server that refuses a large request may close before its 415 can be read. That proves
            // nothing about this request, but text is always safe for the next.
            if failure.was_mtom
                && matches!(failure.error.kind(), ErrorKind::Transport)
                && !shared.has_taken_mtom.load(Ordering::Relaxed)
            {
                shared.refuses_mtom.store(true, Ordering::Relaxed);
            }
            let may_repeat = failure.is_transient() && (self.info.is_read() || failure.was_unsent);
            let time_left = deadline.saturating_duration_since(Instant::now());
            match shared
                .retry
                .delay(retries, failure.error.retry_after())
                .filter(|delay| may_repeat && *delay < time_left)
            {
                Some(delay) => {
                    tracing::debug!(?delay, status = failure.error.status(), "retrying");
                    sleep(delay).await?;
                    retries += 1;
                }
                None => {
                    let is_unknown = !self.info.is_read() && !failure.was_refused();
                    return Err(failure.error.with_unknown_outcome(is_unknown));
                }
            }
        }
    }
}

impl Failure {
    fn is_transient(&self) -> bool {
        matches!(self.error.kind(), ErrorKind::Connect | ErrorKind::Transport | ErrorKind::Truncated)
            || matches!(self.error.status(), Some(408 | 429 | 502..=504))
    }

    /// Whether the request is known to have changed nothing.
    ///
    /// A gateway can answer 429 or 5xx after passing the request on, and a server can fail after
    /// it has stored, so neither proves anything.
    fn was_refused(&self) -> bool {
        self.was_unsent
            || match self.error.kind() {
                ErrorKind::Fault(fault) => fault.is_sender(),
                ErrorKind::Http { status, .. } => matches!(status, 400 | 401 | 403..=407 | 411 | 413..=415 | 431),
                _ => false,
            }
    }
}
