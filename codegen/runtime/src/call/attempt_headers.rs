//! The headers of one attempt.

use super::correlation_id::CorrelationId;

/// The headers of one attempt, for services that sign each request.
pub struct AttemptHeaders<Headers> {
    pub(crate) headers: Headers,
    pub(crate) correlation_id: Option<CorrelationId>,
    pub(crate) secrets: Vec<String>,
}

impl<Headers> AttemptHeaders<Headers> {
    /// Just these headers.
    pub fn new(headers: Headers) -> Self {
        Self { headers, correlation_id: None, secrets: Vec::new() }
    }

    /// Names the request in errors and traces, and requires a result to repeat `id` in that header.
    #[must_use]
    pub fn request_id(mut self, namespace: &'static str, header: &'static str, id: String) -> Self {
        self.correlation_id = Some(CorrelationId { namespace, local: header, id, is_required: true });
        self
    }

    /// Text to redact wherever it occurs in an [`Exchange`](crate::Exchange).
    #[must_use]
    pub fn secret(mut self, text: String) -> Self {
        self.secrets.push(text);
        self
    }
}
