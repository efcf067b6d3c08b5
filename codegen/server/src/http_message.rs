//! Making HTTP responses, and reading a request's headers.

use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderValue, StatusCode};
use http_body_util::Full;

/// What a [`Server`](crate::Server) answers with.
pub type HttpResponse = http::Response<Full<Bytes>>;

pub(crate) fn response(status: StatusCode, content_type: &str, body: impl Into<Bytes>) -> HttpResponse {
    let mut response = http::Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    if !content_type.is_empty()
        && let Ok(value) = HeaderValue::try_from(content_type)
    {
        response.headers_mut().insert(CONTENT_TYPE, value);
    }
    response
}

pub(crate) fn empty_response(status: StatusCode) -> HttpResponse {
    response(status, "", "")
}

/// Empty if the header is absent, or is not text.
pub(crate) fn header<'h>(http: &'h http::request::Parts, name: &str) -> &'h str {
    http.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}
