//! Getting a document, such as a contract.

use std::time::Duration;

use bytes::Bytes;

use crate::body::Progress;
use crate::driver::on_driver;
use crate::error::Error;
use crate::head::HttpHead;
use crate::http::read_body;
use crate::settings::HttpSettings;

impl HttpSettings {
    /// Gets `url`. The body is empty unless the status is a success. No redirect is followed, and a body over `most_bytes` is an
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit). A user name and password in the URL are sent as Basic.
    pub async fn get(&self, url: &str, most_bytes: usize, timeout: Duration) -> Result<(HttpHead, Bytes), Error> {
        let url = url::Url::parse(url).map_err(|error| Error::config(format!("the URL is not valid: {error}")))?;
        self.check_scheme(&url)?;
        let request = self.build(reqwest::Client::builder().timeout(timeout), &url)?.get(url);
        on_driver(async {
            let mut response = request.send().await.map_err(Error::from_transport)?;
            let head = HttpHead::new(response.status().as_u16(), std::mem::take(response.headers_mut()));
            let body =
                if head.is_success() { read_body(response, most_bytes, &Progress::new()).await? } else { Bytes::new() };
            Ok((head, body))
        })
        .await
    }
}
