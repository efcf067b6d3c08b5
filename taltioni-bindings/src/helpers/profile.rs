//! The profile of a record, and the consent to it.

use wsdl_runtime::Operation;

use super::success::{check_success, unanswered};
use crate::client::Record;
use crate::error::Error;
use crate::generated::data::HealthRecordProfile;
use crate::generated::messages::{CheckPersonalIdentifierRequest, UpdateHealthRecordProfileRequest};
use crate::generated::operations::{
    CheckPersonalIdentifier, GetHealthRecordProfile, RemoveApplicationAuthorization, UpdateHealthRecordProfile,
};
use crate::items::{HasMembers, altered_members, changed_members};

impl Record {
    /// The profile of the person whom the record is about.
    pub async fn profile(&self) -> Result<HealthRecordProfile, Error> {
        let reply = self.send::<GetHealthRecordProfile>(&Default::default()).await?;
        reply.body.profile.ok_or_else(|| unanswered::<GetHealthRecordProfile>(reply.request_id))
    }

    /// Reads the profile, lets `edit` change it, and stores it if it has changed. Gives it as the record then has it.
    ///
    /// The service replaces a profile whole, so it is read again just before the write, and only the members that
    /// `edit` has changed are put into that. If someone else has changed one of those meanwhile, the result is
    /// [`Error::Conflict`], and nothing changes.
    pub async fn edit_profile(
        &self,
        edit: impl FnOnce(&mut HealthRecordProfile),
    ) -> Result<HealthRecordProfile, Error> {
        let operation = UpdateHealthRecordProfile::INFO.name();
        let before = self.profile().await?;
        let mut edited = before.clone();
        edit(&mut edited);
        if edited == before {
            return Ok(before);
        }
        let changed = changed_members(&before.members(), &edited.members());
        let current = self.profile().await?;
        let profile = if current == before {
            edited
        } else {
            let changed_by_others = changed_members(&before.members(), &current.members());
            let differing = changed_members(&edited.members(), &current.members());
            // What the contract lacks has no members to merge by.
            if edited.unknown != before.unknown
                || changed.intersection(&changed_by_others).any(|name| differing.contains(name))
            {
                return Err(Error::Conflict { operation });
            }
            let mut merged = current;
            merged.copy_members(&edited, &changed);
            merged
        };
        let request = UpdateHealthRecordProfileRequest { profile: Some(profile.clone()), ..Default::default() };
        let reply = self.send::<UpdateHealthRecordProfile>(&request).await?;
        check_success::<UpdateHealthRecordProfile>(reply.body.success, false, reply)?;
        // The write is done, so a failure to read it back is no error.
        let Ok(stored) = self.profile().await else { return Ok(profile) };
        let altered = altered_members(&profile.members(), &stored.members(), &changed);
        if altered.is_empty() {
            Ok(stored)
        } else {
            Err(Error::StoredDifferently { operation, members: altered.into_iter().collect() })
        }
    }

    /// Whether the record is of the person with this personal identity code (HETU).
    pub async fn has_personal_identifier(&self, identifier: &str) -> Result<bool, Error> {
        let request =
            CheckPersonalIdentifierRequest { personal_identifier: Some(identifier.to_owned()), ..Default::default() };
        let reply = self.send::<CheckPersonalIdentifier>(&request).await?;
        reply.body.is_match.ok_or_else(|| unanswered::<CheckPersonalIdentifier>(reply.request_id))
    }

    /// Gives up the user's consent. The token is of no use afterwards.
    pub async fn revoke(&self) -> Result<(), Error> {
        let reply = self.send::<RemoveApplicationAuthorization>(&Default::default()).await?;
        check_success::<RemoveApplicationAuthorization>(reply.body.success, false, reply)
    }
}
