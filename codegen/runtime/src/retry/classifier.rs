//! The retry classifier: whether a failed attempt is known to have changed nothing.

use wsdl_messages::soap::Fault;

use crate::error::{Error, ErrorKind};
use crate::timeout::progress::Sent;

/// Which side caused a fault, as in the codes of SOAP 1.2 Part 1 §5.4.6.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultOrigin {
    /// The request was refused, so nothing changed.
    Sender,
    /// The server failed, perhaps after it had changed something.
    Receiver,
}

pub(crate) struct Failure {
    pub(crate) error: Error,
    pub(crate) sent: Sent,
    pub(crate) was_mtom: bool,
}

/// What is known of the server and of the way to it.
#[derive(Clone, Copy)]
pub(crate) struct RetryClassifier {
    pub(crate) fault_origin: fn(&Fault) -> Option<FaultOrigin>,
    pub(crate) reads_whole_requests: bool,
    /// After a redirect to the same URL, the answer to a GET looks like the answer to the request.
    pub(crate) may_follow_redirects: bool,
    /// A custom transport may have sent the request before, so that a refusal speaks only of the last time.
    pub(crate) transport_may_resend: bool,
}

impl Default for RetryClassifier {
    fn default() -> Self {
        Self {
            fault_origin: |_| None,
            reads_whole_requests: false,
            may_follow_redirects: false,
            transport_may_resend: false,
        }
    }
}

impl Failure {
    pub(crate) fn unsent(error: Error) -> Self {
        Self { error, sent: Sent::Nothing, was_mtom: false }
    }
}

impl RetryClassifier {
    /// Whether a 415 is known to be the answer to the one time that the request was sent.
    pub(crate) fn trusts_refusals(&self) -> bool {
        !self.may_follow_redirects && !self.transport_may_resend
    }

    /// Whether the request is known to have changed nothing.
    ///
    /// A gateway can answer 408, 429 or 5xx after passing the request on, and a server can fail
    /// after it has stored, so none of those proves anything.
    pub(crate) fn changed_nothing(&self, Failure { error, sent, .. }: &Failure) -> bool {
        if *sent == Sent::Nothing || (*sent == Sent::Part && self.reads_whole_requests) {
            return true;
        }
        if self.transport_may_resend {
            return false;
        }
        if let Some(fault_origin) = error.fault().and_then(self.fault_origin) {
            return fault_origin == FaultOrigin::Sender;
        }
        match (error.status(), error.kind()) {
            // No GET is too large.
            (Some(413), _) => true,
            _ if self.may_follow_redirects => false,
            // These come before any SOAP is read, whatever fault explains them (RFC 9110 §15.5, RFC 6585 §5).
            (Some(411 | 414 | 415 | 431), _) => true,
            (_, ErrorKind::Fault(fault)) => fault.is_sender(),
            (_, ErrorKind::Http { status, .. }) => matches!(status, 400 | 401 | 403..=407),
            _ => false,
        }
    }
}
