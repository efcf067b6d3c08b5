//! The two clients. Their operations are generated, and all go through `exchange`.

use std::fmt;
use std::sync::{Arc, OnceLock};

use wsdl_runtime::{Deviation, Error as CallError, HttpHead, Operation};

use crate::error::Error;
use crate::generated::operations::RecordHeaders;
use crate::items::{ItemRef, with_explicit_defaults};
use crate::own_writes::OwnWrites;
use crate::read_counts::ReadCounts;
use crate::secrets::{AccessToken, check_credential};
use crate::signing::{Credentials, NAMESPACE, WithoutToken};

/// The general operations, which concern no one's record. Clones are cheap, and share connections.
///
/// An operation on a record is not here, so it cannot be called without a token:
///
/// ```compile_fail,E0599
/// # async fn run(client: taltioni_bindings::Client) {
/// client.get_health_record_items(Default::default()).await;
/// # }
/// ```
#[derive(Debug, Clone)]
pub struct Client {
    pub(crate) transport: wsdl_runtime::Client,
    pub(crate) credentials: Option<Arc<Credentials>>,
    pub(crate) own_writes: OwnWrites,
}

/// The operations on one health record. Clones are cheap, and share connections.
#[derive(Clone)]
pub struct Record {
    pub(crate) client: Client,
    pub(crate) token: AccessToken,
    /// Kept once it has been fetched, since marks and sync states are bound to it.
    pub(crate) profile_id: Arc<OnceLock<String>>,
    /// `None` in a clone whose reads the caller never sees.
    pub(crate) read_counts: Option<Arc<ReadCounts>>,
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record").field("client", &self.client).field("token", &self.token).finish()
    }
}

/// A reply's body with its headers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reply<Body> {
    /// What the operation's method returns.
    pub body: Body,
    /// The RequestId, which has been checked against the request's. `about` has none.
    pub request_id: Option<String>,
    /// The Timestamp, which the guide promises and the contract does not.
    pub timestamp: Option<String>,
    /// The HTTP status and headers.
    pub http: HttpHead,
    /// Where it departs from the contract.
    pub deviations: Vec<Deviation>,
}

impl<Body> Reply<Body> {
    fn of<Headers>(reply: wsdl_runtime::Reply<Body, Headers>) -> Self {
        let header = |name| reply.raw_headers.iter().find(|it| it.name().is(NAMESPACE, name)).map(|it| it.text());
        Self {
            request_id: header("RequestId"),
            timestamp: header("Timestamp"),
            body: reply.body,
            http: reply.http,
            deviations: reply.deviations,
        }
    }
}

impl Client {
    /// The record that `token` gives access to.
    pub fn record(&self, token: impl Into<AccessToken>) -> Record {
        let read_counts = Some(Arc::new(ReadCounts::new()));
        Record { client: self.clone(), token: token.into(), profile_id: Arc::default(), read_counts }
    }

    /// Calls one of the general [`operations`](crate::operations), and gives the reply's headers too.
    pub async fn send<O: Operation<RequestHeaders: WithoutToken>>(
        &self,
        request: &O::Request,
    ) -> Result<Reply<O::Response>, Error> {
        self.exchange::<O>(request).await.map(Reply::of)
    }

    pub(crate) async fn call<O: Operation<RequestHeaders: WithoutToken>>(
        &self,
        request: &O::Request,
    ) -> Result<O::Response, Error> {
        Ok(self.exchange::<O>(request).await?.body)
    }

    async fn exchange<O: Operation<RequestHeaders: WithoutToken>>(
        &self,
        request: &O::Request,
    ) -> Result<RawReply<O>, Error> {
        let credentials = if O::RequestHeaders::NEEDS_CREDENTIALS { Some(self.credentials::<O>()?) } else { None };
        let explicit = with_explicit_defaults(request);
        let request = explicit.as_deref().unwrap_or(request);
        Ok(self
            .transport
            .call_with_attempt_headers::<O>(request, || O::RequestHeaders::attempt_headers(credentials))
            .await?)
    }

    fn credentials<O: Operation>(&self) -> Result<&Credentials, CallError> {
        let missing = || CallError::config("the client has no credentials; give them to its builder");
        self.credentials.as_deref().ok_or_else(|| missing().in_operation(O::INFO.name()))
    }
}

type RawReply<O> = wsdl_runtime::Reply<<O as Operation>::Response, <O as Operation>::ResponseHeaders>;

impl Record {
    /// Calls one of the record [`operations`](crate::operations), and gives the reply's headers too.
    pub async fn send<O: Operation<RequestHeaders = RecordHeaders>>(
        &self,
        request: &O::Request,
    ) -> Result<Reply<O::Response>, Error> {
        self.exchange::<O>(request).await.map(Reply::of)
    }

    pub(crate) async fn call<O: Operation<RequestHeaders = RecordHeaders>>(
        &self,
        request: &O::Request,
    ) -> Result<O::Response, Error> {
        Ok(self.exchange::<O>(request).await?.body)
    }

    pub(crate) fn count_read(&self, item: ItemRef<'_>) {
        if let Some(read_counts) = &self.read_counts {
            read_counts.add(item);
        }
    }

    async fn exchange<O: Operation<RequestHeaders = RecordHeaders>>(
        &self,
        request: &O::Request,
    ) -> Result<RawReply<O>, Error> {
        let credentials = self.client.credentials::<O>()?;
        check_credential("access token", self.token.expose_secret())
            .map_err(|error| error.in_operation(O::INFO.name()))?;
        let explicit = with_explicit_defaults(request);
        let request = explicit.as_deref().unwrap_or(request);
        Ok(self
            .client
            .transport
            .call_with_attempt_headers::<O>(request, || credentials.record_headers(&self.token))
            .await?)
    }
}
