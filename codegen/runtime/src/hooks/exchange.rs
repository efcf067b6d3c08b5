//! The opt-in view of what went over the wire.

use std::fmt;
use std::sync::Arc;

use wsdl_messages::xml::escape_text;

pub(crate) type ExchangeHook = Arc<dyn Fn(&Exchange) + Send + Sync>;

const MASK: &[u8] = b"********";

/// One attempt's raw request and reply, with credentials, cookies and the secrets of its
/// [`AttemptHeaders`](crate::AttemptHeaders) redacted.
///
/// The bodies hold all the call's data, so `Debug` leaves them out.
#[non_exhaustive]
pub struct Exchange {
    /// The operation's name.
    pub operation: &'static str,
    /// The request's ID, where requests have one.
    pub request_id: Option<String>,
    /// The request's `Content-Type`.
    pub request_content_type: String,
    /// The request's body.
    pub request: Vec<u8>,
    /// The HTTP status, if a reply began.
    pub status: Option<u16>,
    /// The reply's `Content-Type`, empty if it has none.
    pub reply_content_type: String,
    /// The reply's body, decompressed. Empty if it did not arrive whole.
    pub reply: Vec<u8>,
}

impl fmt::Debug for Exchange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exchange")
            .field("operation", &self.operation)
            .field("status", &self.status)
            .finish_non_exhaustive()
    }
}

pub(crate) fn redacted(body: &[u8], secrets: &[String]) -> Vec<u8> {
    let mut body = body.to_vec();
    let mut secrets: Vec<&String> = secrets.iter().filter(|secret| !secret.is_empty()).collect();
    // A short secret inside a long one would leave the rest of that unmatched.
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    for secret in secrets {
        let mut escaped = String::new();
        escape_text(&mut escaped, secret);
        body = replace(&replace(&body, &escaped), secret);
    }
    body
}

fn replace(body: &[u8], secret: &str) -> Vec<u8> {
    let mut result = Vec::with_capacity(body.len());
    let mut copied_to = 0;
    for start in memchr::memmem::find_iter(body, secret) {
        result.extend_from_slice(&body[copied_to..start]);
        result.extend_from_slice(MASK);
        copied_to = start + secret.len();
    }
    result.extend_from_slice(&body[copied_to..]);
    result
}
