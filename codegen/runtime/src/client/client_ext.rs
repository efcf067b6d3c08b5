//! Copies of a client for a service with a login.

use wsdl_messages::SoapHeaders;

use super::soap_client::Client;
use crate::authentication::credentials::Credentials;
use crate::error::Error;

/// Methods of every generated client, async or blocking, and of [`Client`]. Each gives a copy.
///
/// They are in a trait, so that they cannot clash with an operation or with a method of yours.
pub trait ClientExt: AsRef<Client> + From<Client> {
    /// A copy that calls `url`, with the same settings.
    ///
    /// No secret follows to another origin, which is another scheme, host or port. The copy then has no credentials,
    /// cookies, client certificate, HTTP headers or SOAP headers, so give those after this.
    ///
    /// # Errors
    ///
    /// If the builder would refuse `url`. Also, for another origin, if the client has a part that may hold a secret
    /// and cannot be left out: a `transport`, an `http_client`, or an interceptor that
    /// [sends secrets](crate::Interceptor::sends_secrets).
    fn with_endpoint(&self, url: impl AsRef<str>) -> Result<Self, Error> {
        self.as_ref().moved_to(url.as_ref()).map(Self::from)
    }

    /// A copy that sends each header that is set in `headers` with every call, whatever its operation.
    ///
    /// Each replaces an earlier SOAP header of its name. One that a call is given goes in its place, for that call.
    #[must_use]
    fn with_headers(&self, headers: impl SoapHeaders) -> Self {
        self.as_ref().with_default_headers(std::sync::Arc::new(headers)).into()
    }

    /// A copy that authenticates with `credentials`. It has none of the cookies, which may be another user's.
    #[must_use]
    fn with_credentials(&self, credentials: Credentials) -> Self {
        self.as_ref().authenticated_by(credentials).into()
    }
}

impl<C: AsRef<Client> + From<Client>> ClientExt for C {}
