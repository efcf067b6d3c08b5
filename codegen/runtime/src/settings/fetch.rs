//! Getting a document, such as a contract.

use std::time::Duration;

use bytes::Bytes;
use reqwest::Method;
use reqwest::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use url::Url;

use super::http_settings::HttpSettings;
use crate::authentication::session::RequestContext;
use crate::error::Error;
use crate::executor::threads::on_io_thread;
use crate::http_head::HttpHead;
use crate::timeout::progress::Progress;
use crate::transport::compression::{ACCEPTED_ENCODINGS, decompress};
use crate::transport::response::read_body;

impl HttpSettings {
    /// Gets `url`. The body is empty unless the status is a success. No redirect is followed, and a body over `max_bytes` is an
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit). A user name and password in the URL are sent as Basic.
    pub async fn get(&self, url: &str, max_bytes: usize, timeout: Duration) -> Result<(HttpHead, Bytes), Error> {
        let url = Url::parse(url).map_err(|error| Error::config(format!("the URL is not valid: {error}")))?;
        self.check_scheme(&url)?;
        let http = self.build(reqwest::Client::builder().timeout(timeout), &url)?;
        on_io_thread(async {
            match self.get_once(&http, &url, max_bytes).await? {
                (head, _) if head.status() == 401 && self.session.can_renew() => {
                    self.get_once(&http, &url, max_bytes).await
                }
                reply => Ok(reply),
            }
        })
        .await
    }

    async fn get_once(&self, http: &reqwest::Client, url: &Url, max_bytes: usize) -> Result<(HttpHead, Bytes), Error> {
        let mut headers = HeaderMap::from_iter([(ACCEPT_ENCODING, HeaderValue::from_static(ACCEPTED_ENCODINGS))]);
        let secrets = &mut Vec::new();
        self.session
            .authenticate(RequestContext { http, method: Method::GET, url, headers: &mut headers, secrets })
            .await?;
        let mut response = http.get(url.clone()).headers(headers).send().await.map_err(Error::from_transport)?;
        let head = HttpHead::new(response.status().as_u16(), std::mem::take(response.headers_mut()));
        self.session.note_reply(url, &head, secrets);
        let body =
            if head.is_success() { read_body(response, max_bytes, &Progress::new()).await? } else { Bytes::new() };
        let body = decompress(&head.text("content-encoding").trim().to_ascii_lowercase(), body, max_bytes)?;
        Ok((head, body))
    }
}
