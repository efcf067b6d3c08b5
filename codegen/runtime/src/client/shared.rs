//! What the clones of a client have in common, and what each has of its own.

use reqwest::header::HeaderMap;
use url::Url;

use super::exchange::Hook;
use super::lessons::Lessons;
use super::patience::Timeouts;
use super::retry::RetryPolicy;
use super::verdict::Judge;
use crate::{Fragment, Limits, Mtom, OperationInfo, Port};

pub(super) struct Shared {
    pub(super) http: reqwest::Client,
    pub(super) endpoint: Url,
    pub(super) port: Port,
    pub(super) mtom: Mtom,
    /// An operation that changes nothing and has an empty request, for trying MTOM out.
    pub(super) mtom_probe: OperationInfo,
    pub(super) lessons: Lessons,
    pub(super) judge: Judge,
    pub(super) timeouts: Timeouts,
    pub(super) retry: RetryPolicy,
    pub(super) limits: Limits,
    pub(super) on_exchange: Option<Hook>,
}

#[derive(Clone, Default)]
pub(super) struct ExtraHeaders {
    pub(super) soap: Vec<Fragment>,
    pub(super) http: HeaderMap,
}
