//! Whether a failed attempt is followed by another. Every retry within a call is decided here.

use std::time::Duration;

use super::classifier::{Failure, RetryClassifier};
use super::policy::RetryPolicy;
use crate::timeout::progress::Sent;

pub(crate) enum Decision {
    /// The server refuses MTOM. The next attempt goes at once, and counts as no retry.
    ResendAsText,
    /// The server refuses the bearer token. The next attempt goes at once, and counts as no retry.
    RenewToken,
    RetryAfter(Duration),
    GiveUp {
        is_outcome_unknown: bool,
    },
}

/// What one call may still try.
pub(crate) struct RetryState {
    pub(crate) policy: RetryPolicy,
    pub(crate) classifier: RetryClassifier,
    /// Only such a request may be sent again once it may have arrived (RFC 9110 §9.2.2).
    pub(crate) is_idempotent: bool,
    pub(crate) may_fall_back_to_text: bool,
    pub(crate) may_renew_token: bool,
    pub(crate) retries: u32,
}

impl RetryState {
    /// `can_rewind` is whether the call's uploads and download can start over.
    pub(crate) fn decide(&mut self, failure: &Failure, can_rewind: bool, time_left: Duration) -> Decision {
        let is_harmless = self.is_idempotent || self.classifier.changed_nothing(failure);
        let give_up = Decision::GiveUp { is_outcome_unknown: !is_harmless };
        if !can_rewind {
            return give_up;
        }
        let status = failure.error.status();
        if status == Some(415) && failure.was_mtom && self.may_fall_back_to_text && is_harmless {
            return Decision::ResendAsText;
        }
        if status == Some(401) && self.is_idempotent && self.may_renew_token {
            self.may_renew_token = false;
            return Decision::RenewToken;
        }
        let may_repeat = self.is_idempotent || failure.sent == Sent::Nothing;
        if !may_repeat || !failure.error.has_transient_cause() {
            return give_up;
        }
        match self.policy.delay(self.retries, failure.error.retry_after()) {
            Some(delay) if delay < time_left => {
                self.retries += 1;
                Decision::RetryAfter(delay)
            }
            _ => give_up,
        }
    }
}
