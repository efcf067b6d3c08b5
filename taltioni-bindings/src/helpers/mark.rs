//! How far the changes to a record have been read, and the text that it is kept as.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use wsdl_runtime::Error as CallError;
use wsdl_runtime::chrono::DateTime;
use wsdl_runtime::types::UtcDateTime;

use super::record_key::Tag;
use crate::error::Error;

/// How far the changes to one type of one record have been read. Keep it as text.
///
/// It holds times and hashes, and no values. Its text has at most 460 bytes besides the type's name.
/// It is bound to the first record that it is used on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(wsdl_runtime::serde::Serialize, wsdl_runtime::serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(crate = "wsdl_runtime::serde", try_from = "String", into = "String"))]
pub struct Mark {
    pub(super) item_type: String,
    /// Safely before the last reading began, so that nothing is missed at the boundary.
    pub(super) since: Option<UtcDateTime>,
    /// The latest of the versions from `since` on that have been returned.
    pub(super) returned: Vec<Tag>,
    /// Stands for the token that it was last used with, and for the record. Format 1 has none.
    pub(super) record_tags: Vec<Tag>,
    pub(super) newest: Option<NewestUpdate>,
}

/// The latest `LastUpdated` that has been seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct NewestUpdate {
    pub(super) time: UtcDateTime,
    /// When it had been seen at the latest, by the clock of `Items::started`.
    pub(super) seen_by: UtcDateTime,
    /// The sum of the versions from `since` to `time`, all of which have been returned.
    pub(super) returned_checksum: u64,
}

impl Mark {
    /// Before the first item of this type.
    pub fn start(item_type: impl Into<String>) -> Self {
        Self { item_type: item_type.into(), since: None, returned: Vec::new(), record_tags: Vec::new(), newest: None }
    }

    /// `1:seconds:length:type:returned:`, or `2:milliseconds:length:type:returned:tags:newest:`.
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}');
        let [format, since, length, rest] = *text.splitn(4, ':').collect::<Vec<_>>() else { return None };
        let (item_type, rest) = rest.split_at_checked(length.parse().ok()?)?;
        let mut mark = Self::start(item_type);
        let unit = match (format, &*rest.split(':').collect::<Vec<_>>()) {
            ("1", ["", returned, ""]) => {
                mark.returned = decode_tags(returned)?;
                1000
            }
            ("2", ["", returned, record_tags, newest, ""]) => {
                mark.returned = decode_tags(returned)?;
                mark.record_tags = decode_tags(record_tags).filter(|tags| !tags.is_empty())?;
                mark.newest = match *decode_tags(newest)? {
                    [] => None,
                    [time, seen_by, returned_checksum] => Some(NewestUpdate {
                        time: DateTime::from_timestamp_micros(i64::from_be_bytes(time))?,
                        seen_by: DateTime::from_timestamp_micros(i64::from_be_bytes(seen_by))?,
                        returned_checksum: u64::from_be_bytes(returned_checksum),
                    }),
                    _ => return None,
                };
                1
            }
            _ => return None,
        };
        if !since.is_empty() {
            mark.since = Some(DateTime::from_timestamp_millis(since.parse::<i64>().ok()?.checked_mul(unit)?)?);
        }
        Some(mark)
    }
}

fn encode_tags(tags: &[Tag]) -> String {
    URL_SAFE_NO_PAD.encode(tags.concat())
}

fn decode_tags(text: &str) -> Option<Vec<Tag>> {
    let bytes = URL_SAFE_NO_PAD.decode(text).ok()?;
    let (tags, []) = bytes.as_chunks() else { return None };
    Some(tags.to_vec())
}

/// The last colon shows that no short column has cut it.
impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shared = format!("{}:{}:{}", self.item_type.len(), self.item_type, encode_tags(&self.returned));
        if self.record_tags.is_empty() {
            let since = self.since.map(|since| since.timestamp().to_string()).unwrap_or_default();
            return write!(f, "1:{since}:{shared}:");
        }
        let since = self.since.map(|since| since.timestamp_millis().to_string()).unwrap_or_default();
        let newest = self.newest.map_or_else(String::new, |NewestUpdate { time, seen_by, returned_checksum }| {
            let [time, seen_by] = [time, seen_by].map(|time| time.timestamp_micros().to_be_bytes());
            encode_tags(&[time, seen_by, returned_checksum.to_be_bytes()])
        });
        write!(f, "2:{since}:{shared}:{}:{newest}:", encode_tags(&self.record_tags))
    }
}

impl FromStr for Mark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).ok_or_else(|| CallError::config("the text is not a whole mark, as `Mark` prints it").into())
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
