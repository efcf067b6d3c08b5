//! Moving a client to another URL, with no secret following it to another origin (RFC 6454).

use std::sync::Arc;

use super::soap_client::Client;
use crate::authentication::credentials::Credentials;
use crate::call::config::{ClientConfig, RequestExtras};
use crate::error::Error;
use crate::transport::sender::Backend;

impl Client {
    pub(super) fn moved_to(&self, url: &str) -> Result<Self, Error> {
        let mut config = ClientConfig::clone(&self.config);
        config.endpoint = config.http.parse_url(url)?;
        config.endpoint.set_fragment(None);
        // Another path can be another service.
        config.capabilities = Arc::default();
        if config.endpoint.origin() == self.config.endpoint.origin() {
            return Ok(Self { config: Arc::new(config), extras: Arc::clone(&self.extras) });
        }

        if let Some(part) = part_that_may_hold_secrets(&config) {
            return Err(Error::invalid_config(format!(
                "the URL is of another origin, and the client has {part}; build a new client for it"
            )));
        }
        config.session = config.session.restarted(None);
        config.http = config.http.without_client_certificate();
        config.transport.backend =
            Backend::Reqwest(config.http.build_client(reqwest::Client::builder(), &config.endpoint)?);
        let extras = RequestExtras {
            sink: self.extras.sink.clone(),
            attached: self.extras.attached.clone(),
            ..RequestExtras::default()
        };
        Ok(Self { config: Arc::new(config), extras: Arc::new(extras) })
    }

    pub(super) fn authenticated_by(&self, credentials: Credentials) -> Self {
        let mut copy = self.clone();
        Arc::make_mut(&mut copy.config).session = self.config.session.restarted(Some(credentials));
        copy
    }
}

/// Leaving one of these out could drop a guard, such as the check of a reply's signature.
fn part_that_may_hold_secrets(config: &ClientConfig) -> Option<&'static str> {
    if config.has_custom_backend {
        Some("a `transport` or an `http_client` of yours, which may hold secrets")
    } else if config.interceptors.iter().any(|interceptor| interceptor.sends_secrets()) {
        Some("an interceptor whose `sends_secrets` is true")
    } else {
        None
    }
}
