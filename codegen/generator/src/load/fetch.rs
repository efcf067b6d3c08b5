//! Reading a document over HTTP.

use std::time::Duration;

use url::Url;
use wsdl_messages::bytes::Bytes;
use wsdl_messages::soap::ContentType;
use wsdl_runtime::__internal::{describe_challenge, for_cross_origin_host};
use wsdl_runtime::{ErrorKind as CallErrorKind, HttpHead};

use super::locate::{may_follow, without_credentials};
use crate::error::{Error, ErrorKind, Result};
use crate::settings::Settings;

const TIMEOUT: Duration = Duration::from_secs(60);
const MAX_REDIRECTS: usize = 5;

/// Reads at most `max_bytes` bytes, and gives them with the charset of their `Content-Type`.
///
/// After a redirect, `url` is where it led, as that is what the document's imports are relative to.
pub(super) fn get(
    url: &mut Url,
    entry: Option<&Url>,
    max_bytes: usize,
    settings: &Settings,
) -> Result<(Vec<u8>, Option<String>)> {
    let asked_for = url.clone();
    for _ in 0..=MAX_REDIRECTS {
        let (head, body) = send(url, entry, max_bytes, settings)?;
        match (head.status(), head.header("location").and_then(|target| url.join(target).ok())) {
            (200..300, _) => {
                let content_type = ContentType::parse(head.header("content-type").unwrap_or_default());
                return Ok((body.into(), content_type.parameter("charset").map(str::to_owned)));
            }
            (300..400, Some(target)) if may_follow(url, &target, &settings.allow_hosts) => *url = target,
            (300..400, Some(target)) => {
                let host = target.origin().ascii_serialization();
                let cause = format!("it redirects to {host}, perhaps to sign in; --allow-host allows another host");
                return Err(failure(ErrorKind::Refused, url, cause));
            }
            (status, _) => {
                let challenge = describe_challenge(&head).map(|it| format!("; {it}")).unwrap_or_default();
                return Err(failure(
                    ErrorKind::NotAContract,
                    &asked_for,
                    format!("the server answered {status}{challenge}"),
                ));
            }
        }
    }
    Err(failure(ErrorKind::Io, url, "it redirects without end"))
}

fn send(url: &Url, entry: Option<&Url>, max_bytes: usize, settings: &Settings) -> Result<(HttpHead, Bytes)> {
    let same_origin_entry = entry.filter(|entry| entry.origin() == url.origin());
    let mut url = url.clone();
    if let Some(entry) = same_origin_entry
        && url.username().is_empty()
    {
        let _ = url.set_username(entry.username()).and(url.set_password(entry.password()));
    }
    let http = settings.http.clone();
    let url = &url;
    let http = if same_origin_entry.is_some() { http } else { for_cross_origin_host(http) };
    let http = if settings.allow_http { http.allow_plain_http() } else { http };
    wsdl_runtime::block_on(http.get(url.as_str(), max_bytes, TIMEOUT)).map_err(|error| match error.kind() {
        CallErrorKind::Config(_) if url.scheme() == "http" && !settings.allow_http => {
            let cause = "plain HTTP is refused except to loopback; use https, or opt in with --allow-http (allow_http in the settings)";
            failure(ErrorKind::Refused, url, cause)
        }
        CallErrorKind::Limit(_) => settings.limits.too_large(without_credentials(url)),
        _ => {
            let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
            failure(ErrorKind::Io, url, causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
        }
    })
}

fn failure(kind: ErrorKind, url: &Url, cause: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("cannot fetch {}: {cause}", without_credentials(url)))
}
