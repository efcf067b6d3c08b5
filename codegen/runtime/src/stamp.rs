//! The headers of one attempt.

use crate::echo::Echo;

/// The headers of one attempt, for services that sign each request.
pub struct Stamp<Headers> {
    pub(crate) headers: Headers,
    pub(crate) echo: Option<Echo>,
    pub(crate) secrets: Vec<String>,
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
