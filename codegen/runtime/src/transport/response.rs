//! A reply's head, and its body as it arrives.

use bytes::Bytes;

use super::buffer::{append, too_large};
use crate::error::{Error, body_error};
use crate::executor::threads::yield_now;
use crate::timeout::progress::Progress;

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
    while let Some(chunk) = response.chunk().await.map_err(body_error)? {
        progress.note_movement();
        if body.is_empty() && chunk.len() == announced {
            // Reading on to the end gives the connection back to the pool.
            response.chunk().await.map_err(body_error)?;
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
