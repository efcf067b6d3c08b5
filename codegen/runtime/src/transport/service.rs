//! A tower `Service` of the user's as the transport.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;

use bytes::Buf;
use http::HeaderValue;
use http::header::{CONTENT_LENGTH, TRANSFER_ENCODING, USER_AGENT};
use http_body::Body;
use http_body_util::BodyExt;
use tokio::sync::Mutex;
use tower_service::Service;

use super::request::{DEFAULT_USER_AGENT, Request, RequestBody};
use super::response::{Response, ResponseBody};
use crate::error::{BoxError, Error, ErrorKind};
use crate::http_head::HttpHead;

/// What [`ClientBuilder::transport`](crate::ClientBuilder::transport) takes: any `tower_service::Service` from an
/// `http::Request<RequestBody>` to an `http::Response`.
///
/// The service, its future and its body must be `Send`, and their errors must convert to
/// `Box<dyn Error + Send + Sync>`. It need not be `Clone` or `Sync`.
pub trait HttpService: Sealed {}

impl<S: Sealed> HttpService for S {}

/// No other crate can name this, so the bounds can be loosened later.
pub trait Sealed: Send + 'static {
    fn erase(self) -> ErasedService;
}

type Reply = Pin<Box<dyn Future<Output = Result<Response, Error>> + Send>>;

#[derive(Clone)]
pub struct ErasedService(Arc<dyn Fn(http::Request<RequestBody>) -> Reply + Send + Sync>);

impl<S, B> Sealed for S
where
    S: Service<http::Request<RequestBody>, Response = http::Response<B>> + Send + 'static,
    S::Future: Send,
    S::Error: Into<BoxError>,
    B: Body + Send + 'static,
    B::Error: Into<BoxError>,
{
    fn erase(self) -> ErasedService {
        let service = Arc::new(Mutex::new(Ok(self)));
        ErasedService(Arc::new(move |request| {
            let service = Arc::clone(&service);
            Box::pin(async move {
                let reply = start(&service, request).await?;
                reply.await.map(into_response).map_err(|error| Error::from_service(ErrorKind::Transport, error.into()))
            })
        }))
    }
}

/// Waits until the service is ready, and calls it. One that fails to get ready must be discarded, by tower's
/// contract, so the reason takes its place.
async fn start<S>(slot: &Mutex<Result<S, String>>, request: http::Request<RequestBody>) -> Result<S::Future, Error>
where
    S: Service<http::Request<RequestBody>, Error: Into<BoxError>>,
{
    let mut slot = slot.lock().await;
    let service = slot.as_mut().map_err(|reason| Error::invalid_config(reason.as_str()))?;
    match poll_fn(|context| service.poll_ready(context).map_err(Into::<BoxError>::into)).await {
        Ok(()) => Ok(service.call(request)),
        Err(cause) => {
            let reason = format!("the transport takes no more requests: {cause}");
            *slot = Err(reason.clone());
            Err(Error::invalid_config(reason))
        }
    }
}

fn into_response<B: Body<Error: Into<BoxError>> + Send + 'static>(response: http::Response<B>) -> Response {
    let (parts, body) = response.into_parts();
    // RFC 9112 §6.3: `Transfer-Encoding` outranks the header.
    let announced = match parts.headers.get(CONTENT_LENGTH) {
        Some(length) if !parts.headers.contains_key(TRANSFER_ENCODING) => length.to_str().ok(),
        _ => None,
    };
    let content_length = announced.and_then(|length| length.trim().parse().ok()).or(body.size_hint().exact());
    let frames = body
        .map_frame(|frame| frame.map_data(|mut data| data.copy_to_bytes(data.remaining())))
        .map_err(|error| Error::from_service(ErrorKind::Truncated, error.into()));
    Response {
        head: HttpHead::new(parts.status.as_u16(), parts.headers),
        url: None,
        body: ResponseBody::new(frames.boxed_unsync(), content_length),
    }
}

impl ErasedService {
    pub(super) async fn send(&self, Request { method, url, mut headers, body }: Request) -> Result<Response, Error> {
        headers.entry(USER_AGENT).or_insert(HeaderValue::from_static(DEFAULT_USER_AGENT));
        // RFC 9110 §8.6.
        if let Some(length) = body.size_hint().exact() {
            headers.insert(CONTENT_LENGTH, length.into());
        }
        let mut request = http::Request::new(body);
        *request.method_mut() = method;
        *request.uri_mut() =
            url.as_str().parse().map_err(|_| Error::invalid_config("the URL is not a valid HTTP target"))?;
        *request.headers_mut() = headers;
        (self.0)(request).await
    }
}
