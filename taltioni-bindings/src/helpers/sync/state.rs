//! What an application keeps between syncs, and the text that it is kept as.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use wsdl_runtime::Error as CallError;
use wsdl_runtime::chrono::DateTime;
use wsdl_runtime::types::UtcDateTime;

use crate::error::Error;
use crate::helpers::record_key::Tag;

const FORMAT: &str = "1:";

/// What earlier syncs have written, so that [the next](crate::Syncing::with_state) can tell a change in the source
/// from someone's edit. Keep it as text, or through serde.
///
/// It is bound to the first record and application that it is used with. It holds the items' IDs in the record,
/// and hashes of their sources and values. The hashes of values are keyed with the record's ID, which it does not
/// hold. If it is lost, a sync does what one with no state does.
#[derive(Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(wsdl_runtime::serde::Serialize, wsdl_runtime::serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(crate = "wsdl_runtime::serde", try_from = "String", into = "String"))]
pub struct SyncState {
    pub(super) binding: Option<Tag>,
    pub(super) types: BTreeMap<Tag, TypeState>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct TypeState {
    pub(super) checkpoint: Option<Checkpoint>,
    pub(super) items: BTreeMap<SourceHash, Baseline>,
}

pub(super) type SourceHash = [u8; 16];

/// Two counts that stay the same while none of the application's items of a type is added, changed or deleted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Checkpoint {
    pub(super) count: usize,
    pub(super) latest_update: UtcDateTime,
    /// How many were updated after that. A sync with fixed times may not have read them.
    pub(super) later_count: usize,
}

/// One item as it was last synced.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Baseline {
    pub(super) id: String,
    pub(super) status: Status,
    pub(super) revision: Tag,
    pub(super) members: Vec<MemberHashes>,
}

/// What the next sync may report without reading the item, if the source and the checkpoint are unchanged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Unverified = 0,
    Unchanged = 1,
    Kept = 2,
    Deleted = 3,
    /// The service took it, and then did not have it. That may have been someone's deletion.
    NotReadBack = 4,
}

impl Status {
    /// Whether the item is known not to be in the record.
    pub(super) fn is_absent(self) -> bool {
        matches!(self, Self::Deleted | Self::NotReadBack)
    }
}

/// The revision of a baseline whose update may or may not have arrived. Each member that it writes has the value
/// that was sent as `source`, and the one before as `stored`.
pub(super) const UPDATE_IN_FLIGHT: Tag = [0xFF; 8];

/// A member that the source has set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct MemberHashes {
    pub(super) name: Tag,
    pub(super) source: Tag,
    /// The source's value as the service keeps it.
    pub(super) stored: Tag,
}

pub(super) fn type_hash(item_type: &str) -> Tag {
    Sha256::digest(item_type.to_lowercase()).first_chunk().copied().unwrap_or_default()
}

pub(super) fn source_hash(source_system: &str, id_there: &str) -> SourceHash {
    let text = format!("{} {source_system}{id_there}", source_system.len());
    Sha256::digest(text).first_chunk().copied().unwrap_or_default()
}

impl SyncState {
    /// The state before the first sync.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the next sync treat one item as a sync with no state does: it is stored again if it was deleted,
    /// and the source's members win. Gives whether the item was known.
    pub fn forget(&mut self, item_type: &str, source_system: &str, id_there: &str) -> bool {
        let of_type = self.types.get_mut(&type_hash(item_type));
        of_type.and_then(|of_type| of_type.items.remove(&source_hash(source_system, id_there))).is_some()
    }

    fn to_bytes(&self) -> Vec<u8> {
        fn put_count(bytes: &mut Vec<u8>, count: usize) {
            bytes.extend(u32::try_from(count).unwrap_or(u32::MAX).to_be_bytes());
        }
        let mut bytes = vec![u8::from(self.binding.is_some())];
        bytes.extend(self.binding.iter().flatten());
        put_count(&mut bytes, self.types.len());
        for (hash, of_type) in &self.types {
            bytes.extend(hash);
            bytes.push(u8::from(of_type.checkpoint.is_some()));
            if let Some(checkpoint) = of_type.checkpoint {
                put_count(&mut bytes, checkpoint.count);
                bytes.extend(checkpoint.latest_update.timestamp_millis().to_be_bytes());
                put_count(&mut bytes, checkpoint.later_count);
            }
            put_count(&mut bytes, of_type.items.len());
            for (source, baseline) in &of_type.items {
                bytes.extend(source);
                put_count(&mut bytes, baseline.id.len());
                bytes.extend(baseline.id.as_bytes());
                bytes.push(baseline.status as u8);
                bytes.extend(baseline.revision);
                put_count(&mut bytes, baseline.members.len());
                bytes.extend(baseline.members.iter().flat_map(|it| [it.name, it.source, it.stored]).flatten());
            }
        }
        bytes.extend(checksum(&bytes));
        bytes
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (content, sum) = bytes.split_last_chunk()?;
        if *sum != checksum(content) {
            return None;
        }
        let mut reader = Reader(content);
        let mut state = Self::new();
        if reader.array()? == [1] {
            state.binding = Some(reader.array()?);
        }
        for _ in 0..reader.count()? {
            let of_type = state.types.entry(reader.array()?).or_default();
            if reader.array()? == [1] {
                of_type.checkpoint = Some(Checkpoint {
                    count: reader.count()?,
                    latest_update: DateTime::from_timestamp_millis(i64::from_be_bytes(reader.array()?))?,
                    later_count: reader.count()?,
                });
            }
            for _ in 0..reader.count()? {
                of_type.items.insert(reader.array()?, reader.baseline()?);
            }
        }
        if reader.0.is_empty() { Some(state) } else { None }
    }
}

/// Shows that no short column has cut the text.
fn checksum(bytes: &[u8]) -> Tag {
    Sha256::digest(bytes).first_chunk().copied().unwrap_or_default()
}

struct Reader<'b>(&'b [u8]);

impl Reader<'_> {
    fn array<const LENGTH: usize>(&mut self) -> Option<[u8; LENGTH]> {
        self.0.split_off(..LENGTH)?.try_into().ok()
    }

    fn count(&mut self) -> Option<usize> {
        usize::try_from(u32::from_be_bytes(self.array()?)).ok()
    }

    fn baseline(&mut self) -> Option<Baseline> {
        let id_length = self.count()?;
        let id = str::from_utf8(self.0.split_off(..id_length)?).ok()?.to_owned();
        let [status] = self.array()?;
        let statuses = [Status::Unverified, Status::Unchanged, Status::Kept, Status::Deleted, Status::NotReadBack];
        let status = statuses.into_iter().find(|known| *known as u8 == status)?;
        let revision = self.array()?;
        let mut members = Vec::new();
        for _ in 0..self.count()? {
            members.push(MemberHashes { name: self.array()?, source: self.array()?, stored: self.array()? });
        }
        Some(Baseline { id, status, revision, members })
    }
}

impl fmt::Debug for SyncState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: usize = self.types.values().map(|of_type| of_type.items.len()).sum();
        f.debug_struct("SyncState").field("items", &items).finish_non_exhaustive()
    }
}

impl fmt::Display for SyncState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{FORMAT}{}", URL_SAFE_NO_PAD.encode(self.to_bytes()))
    }
}

impl FromStr for SyncState {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}');
        let Some(encoded) = text.strip_prefix(FORMAT) else {
            return Err(CallError::config("the text is no sync state, or is one of a newer release").into());
        };
        let state = URL_SAFE_NO_PAD.decode(encoded).ok().and_then(|bytes| Self::from_bytes(&bytes));
        state.ok_or_else(|| CallError::config("the text is not a whole sync state, as `SyncState` prints it").into())
    }
}

impl TryFrom<String> for SyncState {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<SyncState> for String {
    fn from(state: SyncState) -> Self {
        state.to_string()
    }
}
