//! A reply's head, and its body as it arrives.

use bytes::Bytes;
use http_body_util::BodyExt;
use http_body_util::combinators::UnsyncBoxBody;
use url::Url;

use super::buffer::{append, too_large};
use crate::error::{Error, ErrorKind};
use crate::executor::threads::yield_now;
use crate::http_head::HttpHead;
use crate::timeout::progress::Progress;

pub(crate) struct Response {
    pub(crate) head: HttpHead,
    /// Where the reply came from, if the transport tells.
    pub(crate) url: Option<Url>,
    pub(crate) body: ResponseBody,
}

pub(crate) struct ResponseBody {
    pub(super) frames: UnsyncBoxBody<Bytes, Error>,
    content_length: Option<u64>,
    received: u64,
}

impl ResponseBody {
    pub(super) fn new(frames: UnsyncBoxBody<Bytes, Error>, content_length: Option<u64>) -> Self {
        Self { frames, content_length, received: 0 }
    }

    pub(crate) fn content_length(&self) -> Option<u64> {
        self.content_length
    }

    /// The next bytes, which are never empty, or `None` at the end. A custom transport may not check the length.
    pub(crate) async fn chunk(&mut self) -> Result<Option<Bytes>, Error> {
        while let Some(frame) = self.frames.frame().await {
            let chunk = frame?.into_data().unwrap_or_default();
            self.received += chunk.len() as u64;
            if self.content_length.is_some_and(|length| self.received > length) {
                return Err(Error::new(ErrorKind::Framing("it is longer than was announced".to_owned())));
            }
            if !chunk.is_empty() {
                return Ok(Some(chunk));
            }
        }
        if self.content_length.is_some_and(|length| self.received < length) {
            return Err(Error::new(ErrorKind::Truncated));
        }
        Ok(None)
    }
}

/// Reads into one buffer, which attachments then share.
pub(crate) async fn read_body(mut response: ResponseBody, limit: usize, progress: &Progress) -> Result<Bytes, Error> {
    let announced = usize::try_from(response.content_length().unwrap_or(0)).unwrap_or(usize::MAX);
    if announced > limit {
        return Err(too_large(limit));
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        progress.note_movement();
        if body.is_empty() && chunk.len() == announced {
            // Reading on to the end gives the connection back to the pool.
            response.chunk().await?;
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
