//! The service's clock, as far as a client can know it.

use std::time::{Duration, Instant};

use wsdl_runtime::HttpHead;
use wsdl_runtime::chrono::{SubsecRound, TimeDelta, Utc};
use wsdl_runtime::types::UtcDateTime;

/// For a write that commits late, and for a small difference between the web server's clock and the database's.
pub(super) const COMMIT_MARGIN: TimeDelta = TimeDelta::minutes(1);
/// With no `Date`, our own clock must do. A service that checks Timestamps allows less than this.
const MAX_CLOCK_SKEW: TimeDelta = TimeDelta::minutes(15);

/// A time that, by the service's clock, is before the request that was made at `asked`.
pub(super) fn time_before_request(asked: Instant, reply: &HttpHead) -> UtcDateTime {
    let now = reply.date().map_or_else(|| Utc::now() - MAX_CLOCK_SKEW, |date| date - COMMIT_MARGIN);
    (now - TimeDelta::from_std(asked.elapsed()).unwrap_or_default()).trunc_subsecs(0)
}

/// A time that, by the database's clock, is before a reading that took `elapsed` and saw an update at `latest`.
pub(super) fn time_before_update(latest: UtcDateTime, elapsed: Duration) -> UtcDateTime {
    let back = TimeDelta::from_std(elapsed).unwrap_or_default() + COMMIT_MARGIN;
    latest.checked_sub_signed(back).unwrap_or(latest)
}
