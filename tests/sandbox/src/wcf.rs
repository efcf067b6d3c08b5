//! `/Taltioni` as a WCF endpoint: what it accepts over HTTP, before any operation runs.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::Extension;
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use wsdl_runtime::Limits;
use wsdl_runtime::soap::{ContentType, Package};
use wsdl_server::Server;

use crate::failure::Failure;
use crate::state::Shared;
use crate::{pages, service};

const XOP: &str = "application/xop+xml";

pub(crate) async fn metadata(Extension(server): Extension<Server>, request: Request) -> Response {
    let contract = server.respond(request).await;
    if contract.status().is_success() { contract.into_response() } else { pages::service_help() }
}

pub(crate) async fn soap(
    State(shared): State<Arc<Shared>>,
    Extension(server): Extension<Server>,
    request: Request,
) -> Response {
    let (mut http, body) = request.into_parts();
    let header = |name: &str| http.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let body = match read_valid_body(&shared, header("content-type"), body).await {
        Ok(body) => body,
        Err(status) => return status.into_response(),
    };
    let action = header("soapaction").trim_matches('"');
    let failure = shared.state().failures.take(action, service::has_success_flag(action));
    if let Some(failure) = &failure {
        http.extensions.insert(failure.clone());
    }
    let answer = async move { server.respond(Request::from_parts(http, Body::from(body))).await.into_response() };
    match failure {
        Some(Failure::HangUpBefore) => Body::from_stream(HangUp).into_response(),
        Some(Failure::HangUpAfter) => {
            drop(answer.await);
            Body::from_stream(HangUp).into_response()
        }
        Some(Failure::Stall) => std::future::pending().await,
        Some(Failure::Delay(delay)) => {
            // A task of its own outlives the connection.
            let late = tokio::spawn(async move {
                tokio::time::sleep(delay).await;
                answer.await
            });
            late.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
        }
        Some(Failure::Status(status)) => {
            StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR).into_response()
        }
        _ => answer.await,
    }
}

/// A body that fails before its first byte, at which the server closes the connection.
struct HangUp;

impl futures_core::Stream for HangUp {
    type Item = io::Result<Vec<u8>>;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Poll::Ready(Some(Err(io::ErrorKind::ConnectionAborted.into())))
    }
}

/// WCF accepts less than `wsdl-server` does. What the headers are enough to refuse is refused before the body is read.
async fn read_valid_body(shared: &Shared, header: &str, body: Body) -> Result<Bytes, StatusCode> {
    let content_type = ContentType::parse(header);
    let is_mtom = match content_type.essence() {
        "text/xml" if content_type.parameter("charset").is_none_or(is_unicode) => false,
        "multipart/related" if shared.options.mtom && content_type.parameter("type") == Some(XOP) => true,
        _ => return Err(StatusCode::UNSUPPORTED_MEDIA_TYPE),
    };
    let limit = shared.options.max_request_bytes;
    if body.size_hint().lower() > limit as u64 {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    let body = axum::body::to_bytes(body, limit).await.map_err(|_| StatusCode::PAYLOAD_TOO_LARGE)?;
    match Package::parse(header, body.clone(), Limits::default().message_bytes(limit)) {
        Ok(package) if !is_mtom || is_strict_mtom(&package, &content_type) => Ok(body),
        _ => Err(StatusCode::BAD_REQUEST),
    }
}

fn is_unicode(charset: &str) -> bool {
    ["utf-8", "utf-16", "utf-16le", "utf-16be"].contains(&charset.to_lowercase().as_str())
}

fn is_strict_mtom(package: &Package, outer: &ContentType) -> bool {
    let root = ContentType::parse(package.root().content_type.as_deref().unwrap_or_default());
    let xml = String::from_utf8_lossy(&package.root().data);
    let hrefs = xml.split("href=").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1)?.strip_prefix("cid:"));
    let references: Vec<_> = hrefs.map(|id| percent_decode_str(id).decode_utf8_lossy()).collect();
    root.essence() == XOP
        && root.parameter("charset").is_some_and(is_unicode)
        && root.parameter("type") == Some("text/xml")
        && outer.parameter("start-info") == Some("text/xml")
        && package.attachments().iter().all(|part| {
            let is_match = |id: &&std::borrow::Cow<'_, str>| part.content_id.as_deref() == Some(id);
            part.transfer_encoding.as_deref() == Some("binary") && references.iter().filter(is_match).count() == 1
        })
}
