//! A multipart reply on its way to a download: its first attachment is written while it arrives.

use std::sync::Arc;

use bytes::Bytes;
use wsdl_messages::__internal::{MultipartSplitter, Streamed};

use super::sink::Sink;
use crate::error::Error;
use crate::executor::threads::run_blocking;
use crate::timeout::progress::Progress;
use crate::transport::buffer::too_large;
use crate::transport::response::ResponseBody;

/// Reads all but the first attachment, which goes to `sink` and does not count against `limit`.
pub(crate) async fn read_multipart(
    mut response: ResponseBody,
    limit: usize,
    progress: &Progress,
    sink: &Arc<Sink>,
    mut splitter: MultipartSplitter,
) -> Result<(Bytes, Option<(String, Streamed)>), Error> {
    const WRITTEN_AT_ONCE: usize = 1 << 20;
    let total = response.content_length();
    let worker_sink = Arc::clone(sink);
    let attempt = run_blocking(move || worker_sink.begin()).await?.map_err(Error::from_file)?;
    let mut pending = Vec::new();
    loop {
        let chunk = response.chunk().await?;
        match &chunk {
            Some(chunk) => splitter.feed(chunk, &mut pending),
            None => splitter.feed_end(&mut pending),
        }
        if splitter.kept_length() > limit {
            return Err(too_large(limit));
        }
        if pending.len() >= WRITTEN_AT_ONCE || (chunk.is_none() && !pending.is_empty()) {
            let worker_sink = Arc::clone(sink);
            pending = run_blocking(move || worker_sink.write(attempt, &pending, total).map(|()| pending))
                .await?
                .map_err(Error::from_file)?;
            pending.clear();
        }
        progress.note_movement();
        if chunk.is_none() {
            let (kept, content_id) = splitter.finish();
            return Ok((kept, content_id.map(|id| (id, sink.seal(attempt, false)))));
        }
    }
}
