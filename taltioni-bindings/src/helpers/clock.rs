//! The service's clock, as far as a client can know it.

use std::time::Instant;

use wsdl_runtime::HttpHead;
use wsdl_runtime::chrono::{SubsecRound, TimeDelta, Utc};
use wsdl_runtime::types::UtcDateTime;

/// For the web server's clock against the database's, and for a write that commits late.
const SLACK: TimeDelta = TimeDelta::minutes(1);
/// With no `Date`, our own clock must do. A service that checks Timestamps allows less than this.
const SKEW: TimeDelta = TimeDelta::minutes(15);

/// A time that, by the service's clock, is before the request that was made at `asked`.
pub(super) fn surely_before(asked: Instant, reply: &HttpHead) -> UtcDateTime {
    let now = reply.date().map_or_else(|| Utc::now() - SKEW, |date| date - SLACK);
    (now - TimeDelta::from_std(asked.elapsed()).unwrap_or_default()).trunc_subsecs(0)
}
