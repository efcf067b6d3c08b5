//! What the clones of a client have in common, and what each has of its own.

use std::sync::{Arc, OnceLock};

use http::header::HeaderMap;
use url::Url;
use wsdl_messages::{Deviation, Fragment, Limits, Mtom, OperationInfo, Port, Strictness};

use super::server_capabilities::ServerCapabilities;
use crate::authentication::session::Session;
use crate::error::Error;
use crate::hooks::exchange::ExchangeHook;
use crate::hooks::interceptor::Interceptor;
use crate::retry::classifier::RetryClassifier;
use crate::retry::policy::RetryPolicy;
use crate::settings::http_settings::HttpSettings;
use crate::streaming::sink::Sink;
use crate::timeout::deadline::Timeouts;
use crate::transport::sender::Transport;

pub(crate) type DeviationHook = Arc<dyn Fn(&'static str, &[Deviation]) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct ClientConfig {
    pub(crate) transport: Transport,
    /// The caller gave a `transport` or an `http_client`.
    pub(crate) has_custom_backend: bool,
    /// For connecting to another endpoint. Its session has moved to `session`.
    pub(crate) http: HttpSettings,
    pub(crate) endpoint: Url,
    pub(crate) session: Session,
    pub(crate) port: Port,
    pub(crate) mtom: Mtom,
    /// An operation that changes nothing and has an empty request, for trying MTOM out.
    pub(crate) mtom_probe: OperationInfo,
    pub(crate) capabilities: Arc<ServerCapabilities>,
    pub(crate) classifier: RetryClassifier,
    pub(crate) timeouts: Timeouts,
    pub(crate) retry: RetryPolicy,
    pub(crate) limits: Limits,
    pub(crate) strictness: Strictness,
    pub(crate) on_deviations: Option<DeviationHook>,
    #[cfg(feature = "validate")]
    pub(crate) validates_requests: bool,
    pub(crate) interceptors: Arc<[Box<dyn Interceptor>]>,
    pub(crate) on_exchange: Option<ExchangeHook>,
    /// The ID of the process that made the first call.
    pub(crate) process_id: Arc<OnceLock<u32>>,
}

impl ClientConfig {
    /// A pooled connection belongs to the I/O thread of the process that opened it, and would hang in a forked child.
    pub(crate) fn check_process(&self) -> Result<(), Error> {
        let current = std::process::id();
        if *self.process_id.get_or_init(|| current) != current {
            return Err(Error::invalid_config("the client was used before this process forked; make a new one"));
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub(crate) struct RequestExtras {
    pub(crate) sink: Option<Arc<Sink>>,
    pub(crate) soap: Vec<Fragment>,
    pub(crate) typed: wsdl_messages::__internal::DefaultHeaders,
    pub(crate) attached: wsdl_messages::__internal::Document,
    pub(crate) http: HeaderMap,
}
