//! What has changed since last time.

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use wsdl_runtime::Error as CallError;
use wsdl_runtime::chrono::DateTime;
use wsdl_runtime::types::UtcDateTime;

use crate::client::Record;
use crate::error::Error;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::items::Item;

/// A mark is meant for a column or a small file. Past this many recent items, some come again.
const MOST_REMEMBERED: usize = 1000;

/// How far the changes to one type of one record have been read. Keep it as text.
///
/// It holds a time and hashes of IDs, and no values.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(wsdl_runtime::serde::Serialize, wsdl_runtime::serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(crate = "wsdl_runtime::serde", try_from = "String", into = "String"))]
pub struct Mark {
    item_type: String,
    /// Safely before the last reading began, so that nothing is missed at the boundary.
    since: Option<UtcDateTime>,
    /// The versions from `since` on that have been given out.
    given: Vec<[u8; 8]>,
}

/// The items that are new or changed, and the mark for next time.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Changes {
    /// Each as it is now.
    pub items: Vec<Item>,
    /// Keep it once the items have been dealt with.
    pub mark: Mark,
}

impl Mark {
    /// Before the first item of this type.
    pub fn start(item_type: impl Into<String>) -> Self {
        Self { item_type: item_type.into(), since: None, given: Vec::new() }
    }
}

impl Record {
    /// The items that were stored or updated since `mark`. None is missed, and a few may come again.
    ///
    /// The service cannot tell of deletions, nor of old items that the application has since been
    /// allowed to see. To find those, compare the IDs of all [`items`](Self::items).
    pub async fn changes_since(&self, mark: &Mark) -> Result<Changes, Error> {
        let mut pages = self.items(GetHealthRecordItemsPagedRequest {
            start_date_time: mark.since,
            find_by_last_updated: mark.since.map(|_| true),
            ..mark.item_type.as_str().into()
        });
        let known: HashSet<&[u8; 8]> = mark.given.iter().collect();
        let (mut items, mut given) = (Vec::new(), Vec::new());
        while let Some(item) = pages.next().await {
            let item = item?;
            let version = version_of(&item);
            given.extend(version.filter(|_| given.len() < MOST_REMEMBERED && item.last_updated() >= pages.started()));
            items.extend(version.is_none_or(|version| !known.contains(&version)).then_some(item));
        }
        Ok(Changes {
            items,
            mark: Mark { item_type: mark.item_type.clone(), since: pages.started().or(mark.since), given },
        })
    }
}

/// Marks are stored, so this hash must never change.
fn version_of(item: &Item) -> Option<[u8; 8]> {
    let updated = item.last_updated()?;
    let (seconds, nanoseconds) = (updated.timestamp(), updated.timestamp_subsec_nanos());
    let text = format!("{} {} {seconds} {nanoseconds}", item.id()?, item.version().unwrap_or_default());
    Sha256::digest(text).first_chunk().copied()
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let since = self.since.map(|since| since.timestamp().to_string()).unwrap_or_default();
        // The last colon shows that no short column has cut it.
        write!(
            f,
            "1:{since}:{}:{}:{}:",
            self.item_type.len(),
            self.item_type,
            URL_SAFE_NO_PAD.encode(self.given.concat())
        )
    }
}

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let (since, rest) = text
                .trim_matches(|it: char| it.is_whitespace() || it == '\u{FEFF}')
                .strip_prefix("1:")?
                .split_once(':')?;
            let (length, rest) = rest.split_once(':')?;
            let (item_type, rest) = rest.split_at_checked(length.parse().ok()?)?;
            let given = URL_SAFE_NO_PAD.decode(rest.strip_prefix(':')?.strip_suffix(':')?).ok()?;
            let since = if since.is_empty() { None } else { Some(DateTime::from_timestamp(since.parse().ok()?, 0)?) };
            let (given, []) = given.as_chunks() else { return None };
            Some(Self { item_type: item_type.to_owned(), since, given: given.to_vec() })
        };
        parse().ok_or_else(|| CallError::config("the text is not a whole mark, as `Mark` prints it").into())
    }
}

impl TryFrom<String> for Mark {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Mark> for String {
    fn from(mark: Mark) -> Self {
        mark.to_string()
    }
}
