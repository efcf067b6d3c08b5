//! `/Taltioni` as a WCF endpoint: what it takes over HTTP, before any operation runs.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::body::{Body, HttpBody};
use axum::extract::{RawQuery, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use wsdl_runtime::Limits;
use wsdl_runtime::soap::{ContentType, Package};

use crate::failure::Failure;
use crate::state::Shared;
use crate::{pages, service};

const CONTRACT: &str = include_str!("../../../wsdl/taltioni.wsdl");
const XOP: &str = "application/xop+xml";

pub(crate) async fn metadata(State(shared): State<Arc<Shared>>, RawQuery(query): RawQuery) -> Response {
    if !["wsdl", "singlewsdl"].contains(&query.unwrap_or_default().trim_end_matches('=').to_lowercase().as_str()) {
        return pages::service_help();
    }
    // A client that is generated from this must come here, and never go to the real service.
    let mut pieces = CONTRACT.split("address location=\"");
    let mut contract = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        contract.extend(["address location=\"", &shared.endpoint(), &piece[piece.find('"').unwrap_or(0)..]]);
    }
    ([(CONTENT_TYPE, "text/xml; charset=utf-8")], contract).into_response()
}

pub(crate) async fn soap(State(shared): State<Arc<Shared>>, headers: HeaderMap, body: Body) -> Response {
    let header = |name: &str| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let action = header("soapaction").trim_matches('"');
    let package = match unpack(&shared, header("content-type"), body).await {
        Ok(package) => package,
        Err(status) => return status.into_response(),
    };
    let failure = shared.state().failures.take(action, service::has_success_flag(action));
    match failure {
        Some(Failure::HangUpBefore) => Body::from_stream(HangUp).into_response(),
        Some(Failure::HangUpAfter) => {
            drop(service::answer(&shared, action, &package, None));
            Body::from_stream(HangUp).into_response()
        }
        Some(Failure::Stall) => std::future::pending().await,
        Some(Failure::Delay(delay)) => {
            let action = action.to_owned();
            // A task of its own outlives the connection.
            let late = tokio::spawn(async move {
                tokio::time::sleep(delay).await;
                respond(service::answer(&shared, &action, &package, None))
            });
            late.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
        }
        Some(Failure::Status(status)) => {
            StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR).into_response()
        }
        in_soap => respond(service::answer(&shared, action, &package, in_soap)),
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

fn respond(answer: service::Answer) -> Response {
    match answer {
        Ok((status, encoded)) => {
            (status, [(CONTENT_TYPE, encoded.content_type().to_owned())], encoded.into_bytes()).into_response()
        }
        Err(status) => status.into_response(),
    }
}

/// What the headers are enough to refuse is refused before the body is read.
async fn unpack(shared: &Shared, header: &str, body: Body) -> Result<Package, StatusCode> {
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
    let package = Package::parse(header, body, Limits::default().message_bytes(limit)).ok();
    package.filter(|package| !is_mtom || is_strict_mtom(package, &content_type)).ok_or(StatusCode::BAD_REQUEST)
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
            let is_it = |id: &&std::borrow::Cow<'_, str>| part.content_id.as_deref() == Some(id);
            part.transfer_encoding.as_deref() == Some("binary") && references.iter().filter(is_it).count() == 1
        })
}
