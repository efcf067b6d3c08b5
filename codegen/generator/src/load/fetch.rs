//! Reading a document over HTTP.

use std::time::Duration;

use reqwest::header::{CONTENT_TYPE, LOCATION};
use url::Url;
use wsdl_runtime::HttpSettings;
use wsdl_runtime::soap::ContentType;

use super::locate::{may_follow, without_credentials};
use crate::error::{Error, ErrorKind, Result};
use crate::settings::Settings;

const TIMEOUT: Duration = Duration::from_secs(60);
const MOST_REDIRECTS: usize = 5;

/// Reads little more than `most` bytes, and gives them with the charset of their `Content-Type`.
///
/// After a redirect, `location` is where it led, as that is what the document's imports are relative to.
pub(super) fn get(location: &mut Url, most: usize, settings: &Settings) -> Result<(Vec<u8>, Option<String>)> {
    let url = &location.clone();
    let fetch = async {
        let mut response = follow_redirects(location, settings).await?;
        if !response.status().is_success() {
            return Err(failure(ErrorKind::NotAContract, url, format!("the server answered {}", response.status())));
        }
        let content_type = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let charset = ContentType::parse(content_type.unwrap_or_default()).parameter("charset").map(str::to_owned);
        let mut body = Vec::new();
        let cut = |cause| failure(ErrorKind::Io, url, format!("the reply was cut short: {}", causes(cause)));
        while body.len() < most
            && let Some(chunk) = response.chunk().await.map_err(cut)?
        {
            body.extend_from_slice(&chunk);
        }
        Ok((body, charset))
    };
    wsdl_runtime::block_on(async { Ok(fetch.await) })
        .map_err(|cause: wsdl_runtime::Error| failure(ErrorKind::Io, url, cause))?
}

async fn follow_redirects(url: &mut Url, settings: &Settings) -> Result<reqwest::Response> {
    for _ in 0..=MOST_REDIRECTS {
        let response = send(url, settings).await?;
        let target = response.headers().get(LOCATION).and_then(|value| url.join(value.to_str().ok()?).ok());
        match target.filter(|_| response.status().is_redirection()) {
            None => return Ok(response),
            Some(target) if may_follow(url, &target, &settings.allow_hosts) => *url = target,
            Some(target) => {
                let host = target.origin().ascii_serialization();
                let cause = format!("it redirects to {host}, perhaps to sign in; --allow-host allows another host");
                return Err(failure(ErrorKind::Refused, url, cause));
            }
        }
    }
    Err(failure(ErrorKind::Io, url, "it redirects without end"))
}

async fn send(url: &Url, settings: &Settings) -> Result<reqwest::Response> {
    let http = HttpSettings::default();
    let http = if settings.allow_http { http.allow_plain_http() } else { http };
    if http.check_url(without_credentials(url).as_str()).is_err() {
        let cause = "plain HTTP is refused except to loopback; use https, or opt in with --allow-http (allow_http in the settings)";
        return Err(failure(ErrorKind::Refused, url, cause));
    }
    let client = http
        .build(reqwest::Client::builder().timeout(TIMEOUT), url)
        .map_err(|cause| failure(ErrorKind::Io, url, cause))?;
    client.get(url.clone()).send().await.map_err(|cause| failure(ErrorKind::Io, url, causes(cause)))
}

fn failure(kind: ErrorKind, url: &Url, cause: impl std::fmt::Display) -> Error {
    Error::new(kind, format!("cannot fetch {}: {cause}", without_credentials(url)))
}

fn causes(error: reqwest::Error) -> String {
    let error = error.without_url();
    let chain = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
