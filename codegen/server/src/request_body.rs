//! Reading a request's body, within limits of size and time.

use std::time::Duration;

use bytes::{Buf, BufMut, Bytes};
use http::StatusCode;
use http_body_util::BodyExt;
use tokio::time::{Instant, timeout};

/// After its first `read_timeout`, a sender must keep to this many bytes a second on average.
const MIN_BYTES_PER_SECOND: f64 = 1024.0;

pub(crate) async fn read<B: http_body::Body>(
    body: B,
    limit: usize,
    read_timeout: Duration,
) -> Result<Bytes, StatusCode> {
    if body.size_hint().lower() > limit as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    // Memory is taken as bytes come, and not for a length that is only announced.
    let mut body = std::pin::pin!(body);
    let mut bytes = Vec::new();
    let started = Instant::now();
    loop {
        let allowed = read_timeout.saturating_add(Duration::from_secs_f64(bytes.len() as f64 / MIN_BYTES_PER_SECOND));
        let frame = timeout(allowed.saturating_sub(started.elapsed()).min(read_timeout), body.frame()).await;
        let Some(frame) = frame.map_err(|_| StatusCode::REQUEST_TIMEOUT)? else { return Ok(bytes.into()) };
        if let Ok(data) = frame.map_err(|_| StatusCode::BAD_REQUEST)?.into_data() {
            if bytes.len() + data.remaining() > limit {
                return Err(StatusCode::PAYLOAD_TOO_LARGE);
            }
            bytes.put(data);
        }
    }
}
