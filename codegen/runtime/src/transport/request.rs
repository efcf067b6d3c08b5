//! A request, as a transport is given it.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::{fmt, io};

use bytes::Bytes;
use http::{HeaderMap, Method};
use http_body::{Body, Frame, SizeHint};
use http_body_util::combinators::BoxBody;
use url::Url;

pub(crate) const DEFAULT_USER_AGENT: &str = concat!("wsdl-runtime/", env!("CARGO_PKG_VERSION"));

pub(crate) struct Request {
    pub(crate) method: Method,
    pub(crate) url: Url,
    pub(crate) headers: HeaderMap,
    pub(crate) body: RequestBody,
}

/// The body of a request that an [`HttpService`](crate::HttpService) is given. It knows its exact length.
///
/// It cannot be cloned, and once its attempt has failed it gives an error in place of any more bytes.
pub struct RequestBody(BoxBody<Bytes, io::Error>);

impl RequestBody {
    pub(crate) fn new(body: impl Body<Data = Bytes, Error = io::Error> + Send + Sync + 'static) -> Self {
        Self(BoxBody::new(body))
    }

    pub(crate) fn empty() -> Self {
        Self(BoxBody::default())
    }
}

impl Body for RequestBody {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        Pin::new(&mut self.0).poll_frame(context)
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.size_hint()
    }
}

impl fmt::Debug for RequestBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RequestBody").finish_non_exhaustive()
    }
}
