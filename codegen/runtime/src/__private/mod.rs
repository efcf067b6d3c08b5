//! What generated code imports as `rt`. No application names it.
//!
//! Users commit generated code, so what the generator has ever emitted is frozen as the API is.
#![allow(missing_docs, reason = "for generated code only")]

mod macros;
mod version;

pub use wsdl_messages::__private::*;

pub use crate::call::reply::Reply;
use crate::client::builder::ClientBuilder;
use crate::client::soap_client::Boxed;
pub use crate::client::soap_client::Client;
pub use crate::error::Error;
#[cfg(feature = "blocking")]
pub use crate::executor::threads::block_on;
pub use crate::{impl_client, require_runtime_version};

pub fn client_builder<C: From<Client>>(endpoint: impl AsRef<str>, port: Port) -> ClientBuilder<C> {
    ClientBuilder::new(endpoint, port)
}

#[doc(hidden)]
impl Client {
    /// What a generated method does if the reply has no headers. It is boxed so that the compiler
    /// has a plain type to check in each of them.
    pub fn call_for_body<'a, O: edition2::Operation>(
        &'a self,
        request: &'a O::Request,
        headers: &'a O::RequestHeaders,
    ) -> Boxed<'a, O::Response> {
        Box::pin(async move { Ok(self.call::<O>(request, headers).await?.body) })
    }
}
