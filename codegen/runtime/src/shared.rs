//! What the clones of a client have in common, and what each has of its own.

use std::sync::{Arc, OnceLock};

use reqwest::header::HeaderMap;
use url::Url;

use crate::error::Error;
use crate::exchange::Hook;
use crate::interceptor::Interceptor;
use crate::lessons::Lessons;
use crate::patience::Timeouts;
use crate::retry::RetryPolicy;
use crate::session::Session;
use crate::sink::Sink;
use crate::verdict::Judge;
use wsdl_messages::{Deviation, Fragment, Limits, Mtom, OperationInfo, Port, Strictness};

pub(crate) type DeviationHook = Box<dyn Fn(&'static str, &[Deviation]) + Send + Sync>;

pub(crate) struct Shared {
    pub(crate) http: reqwest::Client,
    pub(crate) endpoint: Url,
    pub(crate) session: Session,
    pub(crate) port: Port,
    pub(crate) mtom: Mtom,
    /// An operation that changes nothing and has an empty request, for trying MTOM out.
    pub(crate) mtom_probe: OperationInfo,
    pub(crate) lessons: Lessons,
    pub(crate) judge: Judge,
    pub(crate) timeouts: Timeouts,
    pub(crate) retry: RetryPolicy,
    pub(crate) limits: Limits,
    pub(crate) strictness: Strictness,
    pub(crate) on_deviations: Option<DeviationHook>,
    #[cfg(feature = "validate")]
    pub(crate) validates_requests: bool,
    pub(crate) interceptors: Arc<[Box<dyn Interceptor>]>,
    pub(crate) on_exchange: Option<Hook>,
    /// The ID of the process that made the first call.
    pub(crate) process_id: OnceLock<u32>,
}

impl Shared {
    /// A pooled connection belongs to the I/O thread of the process that opened it, and would hang in a forked child.
    pub(crate) fn check_process(&self) -> Result<(), Error> {
        let current = std::process::id();
        if *self.process_id.get_or_init(|| current) != current {
            return Err(Error::config("the client was used before this process forked; make a new one"));
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub(crate) struct Extras {
    pub(crate) sink: Option<Arc<Sink>>,
    pub(crate) soap: Vec<Fragment>,
    pub(crate) attached: wsdl_messages::xml::Document,
    pub(crate) http: HeaderMap,
}
