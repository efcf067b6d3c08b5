//! The failures that a test can inject.

use std::collections::VecDeque;
use std::time::Duration;

use taltioni_bindings::SenderFaultCode;

/// What happens to a call in place of its answer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// The request is read, nothing is done, and the connection closes.
    HangUpBefore,
    /// The operation is done, and the connection closes with no reply.
    HangUpAfter,
    /// Nothing is done, and no reply comes.
    Stall,
    /// The operation is done after this long, even if the client has given up.
    Delay(Duration),
    /// Nothing is done, and the reply is this HTTP status with no body.
    Status(u16),
    /// Nothing is done, and the reply is a sender fault.
    SenderFault(SenderFaultCode),
    /// Nothing is done, and the reply is a receiver fault.
    ReceiverFault,
    /// Nothing is done, and the reply says `Success=false`: for each item, in a store. It waits for
    /// an operation that has such a flag.
    Unsuccessful,
}

/// The failures to come, each with the action that it waits for, if it is for one only.
#[derive(Default)]
pub(crate) struct Failures(VecDeque<(Option<&'static str>, Failure)>);

impl Failures {
    pub(crate) fn add(&mut self, action: Option<&'static str>, failures: impl IntoIterator<Item = Failure>) {
        self.0.extend(failures.into_iter().map(|failure| (action, failure)));
    }

    pub(crate) fn take(&mut self, action: &str, has_success_flag: bool) -> Option<Failure> {
        let fits = |(wanted, failure): &(Option<&str>, Failure)| {
            wanted.is_none_or(|wanted| wanted == action) && (has_success_flag || *failure != Failure::Unsuccessful)
        };
        self.0.remove(self.0.iter().position(fits)?).map(|(_, failure)| failure)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}
