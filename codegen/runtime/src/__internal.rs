//! What the project's other crates call. They pin this crate with `=`, so any release may change it.
#![allow(missing_docs, reason = "for the project's own crates only")]

use std::any::Any;

use url::Url;
pub use wsdl_messages::__internal::*;
use wsdl_messages::{Fragment, OperationInfo};

use crate::client::builder::ClientBuilder;
use crate::client::soap_client::Client;
use crate::error::Error;
pub use crate::error::write_with_causes;
pub use crate::executor::threads::{on_io_thread, sleep};
use crate::http_head::HttpHead;
use crate::settings::http_settings::HttpSettings;
pub use crate::settings::http_settings::is_loopback;

pub async fn call_raw(client: &Client, info: OperationInfo, body: &[Fragment]) -> Result<(), Error> {
    client.call_raw(info, body).await
}

pub fn describe_challenge(head: &HttpHead) -> Option<String> {
    head.describe_challenge()
}

pub fn for_cross_origin_host(settings: HttpSettings) -> HttpSettings {
    settings.for_cross_origin_host()
}

// The released bindings call the methods below with no import, so they are on the types and keep their names.

#[doc(hidden)]
impl Error {
    pub fn config(message: impl Into<String>) -> Self {
        Self::invalid_config(message)
    }

    pub fn from_transport(error: reqwest::Error) -> Self {
        Self::from_reqwest(error)
    }

    #[must_use]
    pub fn in_operation(self, operation: &'static str) -> Self {
        self.with_operation(operation)
    }

    #[must_use]
    pub fn at(self, url: &Url) -> Self {
        self.with_url(url)
    }

    #[must_use]
    pub fn carrying(self, payload: impl Any + Send + Sync) -> Self {
        self.with_payload(payload)
    }

    pub fn carried<T: Any>(&self) -> Option<&T> {
        self.payload()
    }

    pub fn into_carried<T: Any>(self) -> Option<T> {
        self.into_payload()
    }
}

#[doc(hidden)]
impl HttpSettings {
    pub fn check_url(&self, url: &str) -> Result<Url, Error> {
        self.parse_url(url)
    }

    pub fn build(&self, builder: reqwest::ClientBuilder, url: &Url) -> Result<reqwest::Client, Error> {
        self.build_client(builder, url)
    }
}

#[doc(hidden)]
impl<C: From<Client>> ClientBuilder<C> {
    pub fn mtom_probe(self, operation: OperationInfo) -> Self {
        self.with_mtom_probe(operation)
    }
}
