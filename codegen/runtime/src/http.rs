//! One HTTP request and its reply, as bytes.

use std::sync::Arc;

use bytes::Bytes;
use reqwest::header::HeaderMap;

use crate::base64_download::{Base64Download, StreamedValue, TrialDecode};
use crate::body::{Progress, RequestBody};
use crate::buffer::{append, too_large};
use crate::compression::decompress;
use crate::driver::{unblock, yield_now};
use crate::error::{Error, ErrorKind, cut};
use crate::head::HttpHead;
use crate::shared::Shared;
use crate::sink::Sink;
use wsdl_messages::Limits;
use wsdl_messages::soap::wire::{Base64Splitter, Diverter};
use wsdl_messages::xml::External;

#[derive(Clone)]
pub(crate) struct HttpReply {
    pub(crate) head: HttpHead,
    /// The body ends where the connection does, so only its content can show that it is cut.
    pub(crate) ends_at_close: bool,
    pub(crate) content_encoding: String,
    pub(crate) body: Bytes,
    /// The length of the body, which outlasts it.
    pub(crate) size: usize,
    /// The part whose content went to a download, by its `Content-ID`.
    pub(crate) diverted: Option<(String, External)>,
    pub(crate) streamed: Option<StreamedValue>,
}

pub(crate) struct DownloadTarget {
    pub(crate) sink: Arc<Sink>,
    /// `None` if a text reply has to stay whole.
    pub(crate) trial: Option<TrialDecode>,
}

pub(crate) async fn post(
    shared: &Shared,
    headers: HeaderMap,
    upload: RequestBody,
    progress: &Progress,
    download: Option<DownloadTarget>,
) -> Result<HttpReply, Error> {
    let mut request = reqwest::Request::new(reqwest::Method::POST, shared.endpoint.clone());
    *request.headers_mut() = headers;
    *request.body_mut() = Some(reqwest::Body::wrap(upload));
    let mut response = shared.http.execute(request).await.map_err(Error::from_transport)?;
    progress.note_movement();
    // A client that the user handed in has followed a redirect, and the first status is gone.
    if *response.url() != shared.endpoint {
        return Err(Error::new(ErrorKind::Http { status: 302, content_type: String::new() }));
    }
    let head = HttpHead::new(response.status().as_u16(), std::mem::take(response.headers_mut()));
    let ends_at_close = response.content_length().is_none() && head.header("transfer-encoding").is_none();
    let mut content_encoding = head.text("content-encoding").trim().to_ascii_lowercase();
    if content_encoding == "identity" {
        content_encoding.clear();
    }
    let mut reply = HttpReply {
        head,
        ends_at_close,
        content_encoding,
        body: Bytes::new(),
        size: 0,
        diverted: None,
        streamed: None,
    };
    let read = match download {
        Some(download) if reply.head.is_success() => {
            Box::pin(reply.read_to_download(response, shared.limits, progress, download)).await
        }
        _ => read_body(response, shared.limits.max_message_bytes(), progress).await.map(|body| reply.body = body),
    };
    match read {
        Ok(()) => reply.size = reply.body.len(),
        // A server that refuses a request often resets the connection. Its status still stands.
        Err(error) if matches!(error.kind(), ErrorKind::Truncated) && (400..500).contains(&reply.head.status()) => {}
        Err(error) => return Err(error.with_http(reply.head)),
    }
    Ok(reply)
}

/// Reads all but the first attachment, which goes to `sink` and does not count against `limit`.
async fn read_diverting(
    mut response: reqwest::Response,
    limit: usize,
    progress: &Progress,
    sink: &Arc<Sink>,
    mut diverter: Diverter,
) -> Result<(Bytes, Option<(String, External)>), Error> {
    const WRITTEN_AT_ONCE: usize = 1 << 20;
    let (total, own) = (response.content_length(), Arc::clone(sink));
    let attempt = unblock(move || own.begin()).await?.map_err(Error::from_file)?;
    let mut pending = Vec::new();
    loop {
        let chunk = response.chunk().await.map_err(cut)?;
        diverter.feed(chunk.as_deref().unwrap_or_default(), &mut pending);
        if diverter.kept_length() > limit {
            return Err(too_large(limit));
        }
        if pending.len() >= WRITTEN_AT_ONCE || (chunk.is_none() && !pending.is_empty()) {
            let own = Arc::clone(sink);
            pending = unblock(move || own.write(attempt, &pending, total).map(|()| pending))
                .await?
                .map_err(Error::from_file)?;
            pending.clear();
        }
        progress.note_movement();
        if chunk.is_none() {
            let (kept, content_id) = diverter.finish();
            return Ok((kept, content_id.map(|id| (id, sink.seal(attempt, false)))));
        }
    }
}

/// Reads into one buffer, which attachments then share.
pub(crate) async fn read_body(
    mut response: reqwest::Response,
    limit: usize,
    progress: &Progress,
) -> Result<Bytes, Error> {
    let announced = usize::try_from(response.content_length().unwrap_or(0)).unwrap_or(usize::MAX);
    if announced > limit {
        return Err(too_large(limit));
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(cut)? {
        progress.note_movement();
        if body.is_empty() && chunk.len() == announced {
            // Reading on to the end gives the connection back to the pool.
            response.chunk().await.map_err(cut)?;
            return Ok(chunk);
        }
        let room = announced.saturating_sub(body.len());
        append(&mut body, &chunk, room, limit)?;
        // A fast connection always has more ready, and would keep the executor to itself.
        if chunk.len() > 64 << 10 {
            yield_now().await;
        }
    }
    Ok(body.into())
}

impl HttpReply {
    async fn read_to_download(
        &mut self,
        response: reqwest::Response,
        limits: Limits,
        progress: &Progress,
        DownloadTarget { sink, trial }: DownloadTarget,
    ) -> Result<(), Error> {
        let limit = limits.max_message_bytes();
        let content_type = self.head.text("content-type").into_owned();
        let content_length = response.content_length();
        let is_plain = self.content_encoding.is_empty();
        let threshold = Base64Splitter::threshold(limits) as u64;
        let is_short = is_plain && content_length.is_some_and(|length| length < threshold);
        match (Diverter::new(&content_type), trial) {
            (Some(diverter), _) if is_plain => {
                (self.body, self.diverted) = read_diverting(response, limit, progress, &sink, diverter).await?;
            }
            (None, Some(trial)) if !is_short => {
                let content_encoding = std::mem::take(&mut self.content_encoding);
                let progress = progress.clone();
                let download =
                    Base64Download { sink, trial, content_type, content_encoding, content_length, limits, progress };
                (self.body, self.streamed) = download.read(response).await?;
            }
            _ => self.body = read_body(response, limit, progress).await?,
        }
        Ok(())
    }

    pub(crate) fn is_compressed(&self) -> bool {
        !self.body.is_empty() && !self.content_encoding.is_empty()
    }

    pub(crate) fn decompress(&mut self, limit: usize) -> Result<(), Error> {
        self.body = decompress(&self.content_encoding, self.body.clone(), limit)?;
        self.content_encoding.clear();
        Ok(())
    }
}
