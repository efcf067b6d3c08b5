//! Reading a request's body, within limits of size and time.

use std::time::Duration;

use bytes::{Buf, BufMut, Bytes};
use http::StatusCode;
use http_body_util::BodyExt;
use tokio::time::{Instant, timeout};

/// After its first `patience`, a sender must keep to this many bytes a second on average.
const SLOWEST: f64 = 1024.0;

pub(crate) async fn read<B: http_body::Body>(body: B, limit: usize, patience: Duration) -> Result<Bytes, StatusCode> {
    if body.size_hint().lower() > limit as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    // Memory is taken as bytes come, and not for a length that is only announced.
    let (mut body, mut bytes, started) = (std::pin::pin!(body), Vec::new(), Instant::now());
    loop {
        let earned = patience.saturating_add(Duration::from_secs_f64(bytes.len() as f64 / SLOWEST));
        let frame = timeout(earned.saturating_sub(started.elapsed()).min(patience), body.frame()).await;
        let Some(frame) = frame.map_err(|_| StatusCode::REQUEST_TIMEOUT)? else { return Ok(bytes.into()) };
        if let Ok(data) = frame.map_err(|_| StatusCode::BAD_REQUEST)?.into_data() {
            if bytes.len() + data.remaining() > limit {
                return Err(StatusCode::PAYLOAD_TOO_LARGE);
            }
            bytes.put(data);
        }
    }
}
