//! One HTTP request and its reply, as bytes.

use std::sync::Arc;

use bytes::Bytes;
use http::header::HeaderMap;
use wsdl_messages::__internal::{Base64Splitter, MultipartSplitter, Streamed};
use wsdl_messages::Limits;

use super::config::ClientConfig;
use crate::error::{Error, ErrorKind};
use crate::http_head::HttpHead;
use crate::streaming::base64_download::{Base64Download, StreamedValue, TrialDecode};
use crate::streaming::multipart_download::read_multipart;
use crate::streaming::sink::Sink;
use crate::streaming::tracked_body::TrackedBody;
use crate::timeout::progress::Progress;
use crate::transport::compression::decompress;
use crate::transport::request::{Request, RequestBody};
use crate::transport::response::{Response, ResponseBody, read_body};

#[derive(Clone)]
pub(crate) struct HttpReply {
    pub(crate) head: HttpHead,
    /// The body ends where the connection does (RFC 9112 §6.3), so only its content can show that it is truncated.
    pub(crate) ends_at_close: bool,
    pub(crate) content_encoding: String,
    pub(crate) body: Bytes,
    /// The length of the body, which outlasts it.
    pub(crate) size: usize,
    /// The part whose content went to a download, by its `Content-ID`.
    pub(crate) streamed_part: Option<(String, Streamed)>,
    pub(crate) streamed: Option<StreamedValue>,
}

pub(crate) struct DownloadTarget {
    pub(crate) sink: Arc<Sink>,
    /// `None` if a text reply has to stay whole.
    pub(crate) trial: Option<TrialDecode>,
}

pub(crate) async fn post(
    config: &ClientConfig,
    headers: HeaderMap,
    upload: TrackedBody,
    progress: &Progress,
    download: Option<DownloadTarget>,
) -> Result<HttpReply, Error> {
    let request =
        Request { method: http::Method::POST, url: config.endpoint.clone(), headers, body: RequestBody::new(upload) };
    let Response { head, url, body: response } = config.transport.send(request).await?;
    progress.note_movement();
    // A client that the user handed in has followed a redirect, and the first status is gone.
    if url.is_some_and(|url| url != config.endpoint) {
        return Err(Error::new(ErrorKind::Http { status: 302, content_type: String::new() }));
    }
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
        streamed_part: None,
        streamed: None,
    };
    let read = match download {
        Some(download) if reply.head.is_success() => {
            Box::pin(reply.read_to_download(response, config.limits, progress, download)).await
        }
        _ => read_body(response, config.limits.max_message_bytes(), progress).await.map(|body| reply.body = body),
    };
    match read {
        Ok(()) => reply.size = reply.body.len(),
        // A server that refuses a request often resets the connection. Its status still stands.
        Err(error) if matches!(error.kind(), ErrorKind::Truncated) && (400..500).contains(&reply.head.status()) => {}
        Err(error) => return Err(error.with_http(reply.head)),
    }
    Ok(reply)
}

impl HttpReply {
    async fn read_to_download(
        &mut self,
        response: ResponseBody,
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
        match (MultipartSplitter::new(&content_type), trial) {
            (Some(splitter), _) if is_plain => {
                (self.body, self.streamed_part) = read_multipart(response, limit, progress, &sink, splitter).await?;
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
