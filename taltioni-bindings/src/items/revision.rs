//! Telling whether an item has been written since it was read.

use sha2::{Digest, Sha256};
use wsdl_runtime::types::UtcDateTime;

use super::item::Item;

/// The guide does not say what `Version` holds, so `LastUpdated` is compared too.
#[derive(Clone, PartialEq)]
pub(crate) struct Revision {
    version: Option<String>,
    last_updated: Option<UtcDateTime>,
}

impl Revision {
    pub(crate) fn of(item: &Item) -> Self {
        let version = item.version().filter(|version| !version.is_empty()).map(str::to_owned);
        Self { version, last_updated: item.last_updated() }
    }

    /// It is not, for an item that was never read from a record.
    pub(crate) fn is_known(&self) -> bool {
        self.version.is_some() || self.last_updated.is_some()
    }

    /// Whether the two differ in a part that both have.
    pub(crate) fn differs_from(&self, other: &Self) -> bool {
        self.version.as_ref().zip(other.version.as_ref()).is_some_and(|(own, other)| own != other)
            || self.last_updated.zip(other.last_updated).is_some_and(|(own, other)| own != other)
    }

    /// A `SyncState` stores this, so it must never change.
    pub(crate) fn hash_into(&self, hasher: &mut Sha256) {
        hasher.update(self.last_updated.map_or(0, |time| time.timestamp_micros()).to_be_bytes());
        hasher.update(self.version.as_deref().unwrap_or_default());
    }
}
