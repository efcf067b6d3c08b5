//! What sends a client's requests, and on which runtime. Every request leaves through here.

use http_body::Body;
use http_body_util::BodyExt;
use tokio::runtime::Handle;

use super::relay::run_on;
use super::request::Request;
use super::response::{Response, ResponseBody};
use super::service::ErasedService;
use crate::error::{Error, body_error};
use crate::executor::threads::user_runtime;
use crate::http_head::HttpHead;

#[derive(Clone)]
pub(crate) enum Backend {
    Reqwest(reqwest::Client),
    Service(ErasedService),
}

#[derive(Clone)]
pub(crate) struct Transport {
    pub(crate) backend: Backend,
    /// The caller's, if they gave one.
    pub(crate) runtime: Option<Handle>,
}

impl Transport {
    /// Sends `request` once. It must be polled inside [`on_io_thread`](crate::executor::threads::on_io_thread).
    pub(crate) async fn send(&self, request: Request) -> Result<Response, Error> {
        let runtime = match (&self.runtime, &self.backend) {
            (Some(runtime), _) => runtime,
            // A service is user code, which must not hold up the I/O thread.
            (None, Backend::Service(_)) => user_runtime()?,
            (None, Backend::Reqwest(client)) => return send_with_reqwest(client, request).await,
        };
        let backend = self.backend.clone();
        let exchange = async move {
            match backend {
                Backend::Reqwest(client) => send_with_reqwest(&client, request).await,
                Backend::Service(service) => service.send(request).await,
            }
        };
        Box::pin(run_on(runtime, exchange)).await
    }
}

async fn send_with_reqwest(client: &reqwest::Client, request: Request) -> Result<Response, Error> {
    let mut builder = client.request(request.method, request.url).headers(request.headers);
    if !request.body.is_end_stream() {
        builder = builder.body(reqwest::Body::wrap(request.body));
    }
    let response = builder.send().await.map_err(Error::from_reqwest)?;
    let url = Some(response.url().clone());
    let content_length = response.content_length();
    let (parts, body) = http::Response::<reqwest::Body>::from(response).into_parts();
    Ok(Response {
        head: HttpHead::new(parts.status.as_u16(), parts.headers),
        url,
        body: ResponseBody::new(body.map_err(body_error).boxed_unsync(), content_length),
    })
}
