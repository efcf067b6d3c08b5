//! What tells a server who calls: credentials, and cookies (RFC 6265).

use http::Method;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE, HeaderMap, HeaderValue};
use url::Url;

use super::credentials::{Challenge, Credentials};
use crate::error::Error;
use crate::http_head::HttpHead;
use crate::transport::request::{Request, RequestBody};
use crate::transport::sender::Transport;

#[derive(Clone, Default)]
pub(crate) struct Session {
    pub(crate) credentials: Option<Credentials>,
    #[cfg(feature = "cookies")]
    pub(crate) cookies: Option<std::sync::Arc<reqwest::cookie::Jar>>,
}

/// A request that is about to be made.
pub(crate) struct RequestContext<'a> {
    pub(crate) transport: &'a Transport,
    pub(crate) method: Method,
    pub(crate) url: &'a Url,
    pub(crate) headers: &'a mut HeaderMap,
    pub(crate) secrets: &'a mut Vec<String>,
}

impl Session {
    /// One with these credentials, and an empty cookie jar if this has a jar.
    pub(crate) fn restarted(&self, credentials: Option<Credentials>) -> Self {
        Self {
            credentials,
            #[cfg(feature = "cookies")]
            cookies: self.cookies.as_ref().map(|_| Default::default()),
        }
    }

    pub(crate) fn is_anonymous(&self) -> bool {
        #[cfg(feature = "cookies")]
        if self.cookies.is_some() {
            return false;
        }
        self.credentials.is_none()
    }

    /// Adds `Authorization` and `Cookie`.
    pub(crate) async fn authenticate(&self, context: RequestContext<'_>) -> Result<(), Error> {
        if let Some(credentials) = &self.credentials {
            let reply =
                if credentials.needs_challenge() { self.fetch_challenge(&context).await? } else { HeaderMap::new() };
            let challenge = Challenge { method: &context.method, url: context.url, reply };
            credentials.authorize(&challenge, context.headers, context.secrets).await?;
        }
        self.add_cookies(context.url, context.headers, context.secrets);
        Ok(())
    }

    /// With no body and no action, the request can set nothing going.
    async fn fetch_challenge(&self, context: &RequestContext<'_>) -> Result<HeaderMap, Error> {
        let mut headers = HeaderMap::new();
        self.add_cookies(context.url, &mut headers, &mut Vec::new());
        if context.method == Method::POST {
            headers.insert(CONTENT_TYPE, HeaderValue::from_static("text/xml"));
            headers.insert(CONTENT_LENGTH, HeaderValue::from_static("0"));
        }
        let request =
            Request { method: context.method.clone(), url: context.url.clone(), headers, body: RequestBody::empty() };
        let head = context.transport.send(request).await?.head;
        self.store_cookies(context.url, head.headers(), &mut Vec::new());
        Ok(head.headers().clone())
    }

    pub(crate) fn note_reply(&self, url: &Url, head: &HttpHead, secrets: &mut Vec<String>) {
        if let Some(credentials) = &self.credentials
            && head.status() == 401
        {
            credentials.note_refusal(secrets);
        }
        self.store_cookies(url, head.headers(), secrets);
    }

    pub(crate) fn can_renew(&self) -> bool {
        self.credentials.as_ref().is_some_and(Credentials::is_renewable)
    }
}

#[cfg(not(feature = "cookies"))]
impl Session {
    fn add_cookies(&self, _: &Url, _: &mut HeaderMap, _: &mut Vec<String>) {}
    fn store_cookies(&self, _: &Url, _: &HeaderMap, _: &mut Vec<String>) {}
}

#[cfg(feature = "cookies")]
impl Session {
    /// After any that `with_http_header` has set, in one header (RFC 6265 §5.4).
    fn add_cookies(&self, url: &Url, headers: &mut HeaderMap, secrets: &mut Vec<String>) {
        use http::header::COOKIE;
        use reqwest::cookie::CookieStore;

        let Some(kept) = self.cookies.as_ref().and_then(|jar| jar.cookies(url)) else { return };
        let all: Vec<&[u8]> = headers.get(COOKIE).into_iter().chain([&kept]).map(HeaderValue::as_bytes).collect();
        let mut joined = HeaderValue::from_bytes(&all.join(&b"; "[..])).unwrap_or_else(|_| kept.clone());
        joined.set_sensitive(true);
        // A value as short as `1` or `true` is no secret, and masking it would hide much of the message.
        let pairs = String::from_utf8_lossy(kept.as_bytes());
        let values = pairs.split("; ").filter_map(|pair| Some(pair.split_once('=')?.1.trim_matches('"')));
        secrets.extend(values.filter(|value| value.len() > 5).map(str::to_owned));
        headers.insert(COOKIE, joined);
    }

    fn store_cookies(&self, url: &Url, reply: &HeaderMap, secrets: &mut Vec<String>) {
        use reqwest::cookie::CookieStore;

        if let Some(jar) = &self.cookies
            && reply.contains_key("set-cookie")
        {
            jar.set_cookies(&mut reply.get_all("set-cookie").iter(), url);
            self.add_cookies(url, &mut HeaderMap::new(), secrets);
        }
    }
}
