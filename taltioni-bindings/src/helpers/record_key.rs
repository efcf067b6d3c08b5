//! Binding what an application stores, such as a mark, to the record that it is about.

use sha2::{Digest, Sha256};

use crate::client::Record;
use crate::error::Error;

/// A secret that stands for one record. It is never stored: only hashes that are keyed with it are.
#[derive(Clone)]
pub(super) struct RecordKey(Sha256);

/// Marks and sync states hold these, so how they are made must never change.
pub(super) type Tag = [u8; 8];

impl RecordKey {
    fn new(kind: &str, secret: &str) -> Self {
        Self(Sha256::new().chain_update(Sha256::digest(format!("{kind} {secret}"))))
    }

    /// A keyed hash of what `fill` gives the hasher.
    pub(super) fn hash(&self, fill: impl FnOnce(&mut Sha256)) -> Tag {
        let mut hasher = self.0.clone();
        fill(&mut hasher);
        hasher.finalize().first_chunk().copied().unwrap_or_default()
    }

    pub(super) fn tag(&self, purpose: &str) -> Tag {
        self.hash(|hasher| hasher.update(purpose))
    }
}

impl Record {
    /// Needs no call, but does not outlast a new consent.
    pub(super) fn token_key(&self) -> RecordKey {
        RecordKey::new("token", self.token.expose_secret())
    }

    /// From the profile's ID, which is fetched once. `None` if the service will not tell it.
    pub(super) async fn profile_key(&self) -> Result<Option<RecordKey>, Error> {
        if self.profile_id.get().is_none() {
            let id = match self.profile().await {
                Ok(profile) => profile.id.filter(|id| !id.is_empty()),
                Err(error) if error.is_access_denied() => {
                    // Only a token that works otherwise shows that the consent leaves out the profile.
                    self.get_authorization_info(Default::default()).await?;
                    None
                }
                Err(error) if error.is_not_found() || matches!(error, Error::Unanswered { .. }) => None,
                Err(error) => return Err(error),
            };
            if let Some(id) = id {
                self.profile_id.get_or_init(|| id.to_ascii_lowercase());
            }
        }
        Ok(self.profile_id.get().map(|id| RecordKey::new("profile", id)))
    }
}
