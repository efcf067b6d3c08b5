//! The Timestamp: when a message was created, and when it expires (WS-Security 1.1 §10).

use std::time::Duration;

use chrono::{DateTime, Datelike, SecondsFormat, TimeDelta, Utc};
use uppsala::NodeId;

use crate::envelope::Tree;
use crate::error::{Error, Result, ensure};
use crate::uris::WSU;

pub(crate) const DEFAULT_MAX_AGE: Duration = Duration::from_secs(300);
/// How far a server's clock may be ahead of ours.
const MAX_CLOCK_SKEW: TimeDelta = TimeDelta::seconds(60);

pub(crate) fn format_time(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

pub(crate) fn write(now: DateTime<Utc>, lifetime: Duration) -> Result<String> {
    let expires =
        TimeDelta::from_std(lifetime).ok().and_then(|it| now.checked_add_signed(it)).filter(|it| it.year() <= 9999);
    let created = format_time(now);
    let expires = format_time(expires.ok_or_else(|| Error::new("the timestamp's lifetime is too long"))?);
    Ok(format!(
        "<wsu:Timestamp><wsu:Created>{created}</wsu:Created><wsu:Expires>{expires}</wsu:Expires></wsu:Timestamp>"
    ))
}

pub(crate) fn check(tree: &Tree<'_>, timestamp: NodeId, now: DateTime<Utc>, max_age: Duration) -> Result<()> {
    let time = |node| {
        let parsed = DateTime::parse_from_rfc3339(tree.0.text_content_deep(node).trim());
        parsed.map(|it| it.to_utc()).map_err(|_| Error::new("the Timestamp has no time with a zone"))
    };
    let created = time(tree.required_child(timestamp, WSU, "Created")?)?;
    let expires = tree.optional_child(timestamp, WSU, "Expires")?.map(time).transpose()?;
    ensure(expires.is_none_or(|expires| now < expires), "the Timestamp has expired; check both clocks")?;
    ensure(created - now <= MAX_CLOCK_SKEW, "the Timestamp is in the future; check both clocks")?;
    ensure((now - created).to_std().unwrap_or_default() <= max_age, "the Timestamp is too old; check both clocks")
}
