//! Checking replies whose result is one member, such as `Success`, which may be false or absent.

use wsdl_runtime::Operation;

use crate::client::Reply;
use crate::error::Error;

pub(super) fn unanswered<O: Operation>(request_id: Option<String>) -> Error {
    Error::Unanswered { operation: O::INFO.name(), is_outcome_unknown: !O::INFO.is_idempotent(), request_id }
}

pub(super) fn check_success<O: Operation>(
    success: Option<bool>,
    may_be_partial: bool,
    reply: Reply<O::Response>,
) -> Result<(), Error> {
    match success {
        Some(true) => Ok(()),
        Some(false) => Err(Error::Unsuccessful {
            operation: O::INFO.name(),
            is_outcome_unknown: may_be_partial,
            request_id: reply.request_id,
        }),
        None => Err(unanswered::<O>(reply.request_id)),
    }
}
