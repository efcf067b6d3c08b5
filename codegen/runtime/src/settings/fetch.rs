//! Getting a document, such as a contract.

use std::time::Duration;

use bytes::Bytes;
use http::Method;
use http::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use url::Url;

use super::http_settings::HttpSettings;
use crate::authentication::session::RequestContext;
use crate::error::Error;
use crate::executor::threads::on_io_thread;
use crate::http_head::HttpHead;
use crate::timeout::progress::Progress;
use crate::transport::compression::{ACCEPTED_ENCODINGS, decompress};
use crate::transport::request::{Request, RequestBody};
use crate::transport::response::{Response, read_body};
use crate::transport::sender::{Backend, Transport};

impl HttpSettings {
    /// Gets `url`. The body is empty unless the status is a success. No redirect is followed, and a body over
    /// `max_bytes` is an [`ErrorKind::Limit`](crate::ErrorKind::Limit). A user name and password in the URL are sent
    /// as Basic.
    pub async fn get(&self, url: &str, max_bytes: usize, timeout: Duration) -> Result<(HttpHead, Bytes), Error> {
        let url = Url::parse(url).map_err(|error| Error::invalid_config(format!("the URL is not valid: {error}")))?;
        self.check_scheme(&url)?;
        let client = self.build_client(reqwest::Client::builder().timeout(timeout), &url)?;
        let transport = Transport { backend: Backend::Reqwest(client), runtime: None };
        on_io_thread(async {
            match self.get_once(&transport, &url, max_bytes).await? {
                (head, _) if head.status() == 401 && self.session.can_renew() => {
                    self.get_once(&transport, &url, max_bytes).await
                }
                reply => Ok(reply),
            }
        })
        .await
    }

    async fn get_once(&self, transport: &Transport, url: &Url, max_bytes: usize) -> Result<(HttpHead, Bytes), Error> {
        let mut headers = HeaderMap::from_iter([(ACCEPT_ENCODING, HeaderValue::from_static(ACCEPTED_ENCODINGS))]);
        let secrets = &mut Vec::new();
        self.session
            .authenticate(RequestContext { transport, method: Method::GET, url, headers: &mut headers, secrets })
            .await?;
        let request = Request { method: Method::GET, url: url.clone(), headers, body: RequestBody::empty() };
        let Response { head, body: response, .. } = transport.send(request).await?;
        self.session.note_reply(url, &head, secrets);
        let body =
            if head.is_success() { read_body(response, max_bytes, &Progress::new()).await? } else { Bytes::new() };
        let body = decompress(&head.text("content-encoding").trim().to_ascii_lowercase(), body, max_bytes)?;
        Ok((head, body))
    }
}
