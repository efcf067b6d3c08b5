//! What a method is given, and what it answers.

use std::fmt;
use std::marker::PhantomData;

use http::StatusCode;
use wsdl_messages::__internal::Choice;
use wsdl_messages::edition2::Operation;
use wsdl_messages::{Attachment, Deviation, Fragment, SoapVersion};

/// What a method for the operation `O` answers.
pub type Answer<O> =
    Result<Response<<O as Operation>::Response, <O as Operation>::ResponseHeaders>, Fault<<O as Operation>::Fault>>;

/// A request for the operation `O`. `Debug` redacts all of it.
#[non_exhaustive]
pub struct Request<O: Operation> {
    /// The content of `Body`.
    pub body: O::Request,
    /// The headers that the contract declares.
    pub headers: O::RequestHeaders,
    /// Every SOAP header, declared or not.
    pub raw_headers: Vec<Fragment>,
    /// Every MIME part but the envelope.
    pub attachments: Vec<Attachment>,
    /// Where it departs from the contract. Under `Strictness::Strict` there is nothing.
    pub deviations: Vec<Deviation>,
    /// The version of the envelope.
    pub version: SoapVersion,
    /// Whose UsernameToken was checked, where the server requires one.
    pub user: Option<String>,
    /// The URI, the HTTP headers, and the extensions that layers have added.
    pub http: http::request::Parts,
}

impl<O: Operation> fmt::Debug for Request<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request").field("operation", &O::INFO.name()).finish_non_exhaustive()
    }
}

/// A result. `body.into()` makes one with no headers.
#[non_exhaustive]
pub struct Response<Body, Headers> {
    /// The content of `Body`.
    pub body: Body,
    /// The headers that the contract declares.
    pub headers: Headers,
    /// Other SOAP headers.
    pub raw_headers: Vec<Fragment>,
    /// HTTP headers to add, such as a cookie.
    pub http_headers: http::HeaderMap,
}

impl<Body, Headers: Default> From<Body> for Response<Body, Headers> {
    fn from(body: Body) -> Self {
        Self { body, headers: Headers::default(), raw_headers: Vec::new(), http_headers: http::HeaderMap::new() }
    }
}

/// A fault, whose detail can be one that the operation declares. Its reason goes to the client as it is.
#[derive(Debug)]
pub struct Fault<Detail = ()> {
    pub(crate) error_response: ErrorResponse,
    detail: PhantomData<fn(Detail)>,
}

#[derive(Debug)]
pub(crate) enum ErrorResponse {
    Soap(Box<wsdl_messages::Fault>),
    Status(StatusCode),
}

impl<Detail> Fault<Detail> {
    /// The request is at fault: `Client` in SOAP 1.1 (§4.4.1), and `Sender` in SOAP 1.2 (Part 1 §5.4.6).
    /// Clients take this to mean that nothing has changed.
    pub fn sender(reason: impl Into<String>) -> Self {
        wsdl_messages::Fault::sender(reason).into()
    }

    /// The server has failed, perhaps after changing something.
    pub fn receiver(reason: impl Into<String>) -> Self {
        wsdl_messages::Fault::receiver(reason).into()
    }

    /// No SOAP at all: this HTTP status, with no body.
    pub fn status(status: StatusCode) -> Self {
        Self { error_response: ErrorResponse::Status(status), detail: PhantomData }
    }
}

impl<Detail: Choice> Fault<Detail> {
    /// Adds a typed detail. If that cannot be written, the fault is the server's.
    #[must_use]
    pub fn with_detail(self, detail: Detail) -> Self {
        let ErrorResponse::Soap(fault) = self.error_response else { return self };
        fault
            .with_detail(&detail)
            .map_or_else(|error| Self::receiver(format!("the fault's detail cannot be written: {error}")), Self::from)
    }
}

impl<Detail> From<wsdl_messages::Fault> for Fault<Detail> {
    fn from(fault: wsdl_messages::Fault) -> Self {
        Self { error_response: ErrorResponse::Soap(Box::new(fault)), detail: PhantomData }
    }
}

/// What a method answers until it is written.
pub async fn not_implemented<O: Operation>(_: Request<O>) -> Answer<O> {
    Err(Fault::receiver(format!("the operation {} is not implemented", O::INFO.name())))
}
