//! Getting a document, such as a contract.

use std::time::Duration;

use bytes::Bytes;
use reqwest::Method;
use reqwest::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use url::Url;

use crate::body::Progress;
use crate::compression::{OFFERED, decompress};
use crate::driver::on_driver;
use crate::error::Error;
use crate::head::HttpHead;
use crate::http::read_body;
use crate::session::Visit;
use crate::settings::HttpSettings;

impl HttpSettings {
    /// Gets `url`. The body is empty unless the status is a success. No redirect is followed, and a body over `most_bytes` is an
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit). A user name and password in the URL are sent as Basic.
    pub async fn get(&self, url: &str, most_bytes: usize, timeout: Duration) -> Result<(HttpHead, Bytes), Error> {
        let url = Url::parse(url).map_err(|error| Error::config(format!("the URL is not valid: {error}")))?;
        self.check_scheme(&url)?;
        let http = self.build(reqwest::Client::builder().timeout(timeout), &url)?;
        on_driver(async {
            match self.get_once(&http, &url, most_bytes).await? {
                (head, _) if head.status() == 401 && self.session.can_renew() => {
                    self.get_once(&http, &url, most_bytes).await
                }
                reply => Ok(reply),
            }
        })
        .await
    }

    async fn get_once(&self, http: &reqwest::Client, url: &Url, most_bytes: usize) -> Result<(HttpHead, Bytes), Error> {
        let mut headers = HeaderMap::from_iter([(ACCEPT_ENCODING, HeaderValue::from_static(OFFERED))]);
        let secrets = &mut Vec::new();
        self.session.introduce(Visit { http, method: Method::GET, url, headers: &mut headers, secrets }).await?;
        let mut response = http.get(url.clone()).headers(headers).send().await.map_err(Error::from_transport)?;
        let head = HttpHead::new(response.status().as_u16(), std::mem::take(response.headers_mut()));
        self.session.note_reply(url, &head, secrets);
        let body =
            if head.is_success() { read_body(response, most_bytes, &Progress::new()).await? } else { Bytes::new() };
        let body = decompress(&head.text("content-encoding").trim().to_ascii_lowercase(), body, most_bytes)?;
        Ok((head, body))
    }
}
