//! The operations of code that was generated with no edition.

use super::fault_detail::FaultDetail;
use super::operation::{self, OperationInfo};
use crate::codec::{Complex, Value};

/// An operation whose messages have a `Default`: any that was generated with no edition.
///
/// Code that is generic over the operations of edition 2 takes [`edition2::Operation`](operation::Operation), which
/// each of these is too.
pub trait Operation: 'static {
    /// The body of the request.
    type Request: Value + Default + Send + Sync + 'static;
    /// The body of the reply: `()` if there is none.
    type Response: Value + Default + Send + Sync + 'static;
    /// The headers that the contract declares for the request.
    type RequestHeaders: Value + Complex + Default + Send + Sync;
    /// The headers that the contract declares for the reply.
    type ResponseHeaders: Value + Complex + Default + Send + Sync;
    /// The fault details that the contract declares.
    type Fault: FaultDetail;

    /// The name, the action and how the messages look.
    const INFO: OperationInfo;
}

impl<O: Operation> operation::Operation for O {
    type Request = <O as Operation>::Request;
    type Response = <O as Operation>::Response;
    type RequestHeaders = <O as Operation>::RequestHeaders;
    type ResponseHeaders = <O as Operation>::ResponseHeaders;
    type Fault = <O as Operation>::Fault;

    const INFO: OperationInfo = <O as Operation>::INFO;
}
