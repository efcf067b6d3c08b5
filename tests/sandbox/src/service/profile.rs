//! The operations on a record's profile and on the consent.

use taltioni_bindings::*;

use super::SenderError;
use super::security::Session;
use crate::dotnet;

const GUARDIAN_ID: &str = "00000000000000000000000000000001";

pub(super) fn get(
    mut session: Session<'_>,
    _: GetHealthRecordProfileRequest,
) -> Result<GetHealthRecordProfileResponse, SenderError> {
    session.count(|info| &mut info.get_profile_count);
    Ok(GetHealthRecordProfileResponse { profile: Some(session.record().profile.clone()), ..Default::default() })
}

pub(super) fn update(
    mut session: Session<'_>,
    request: UpdateHealthRecordProfileRequest,
) -> Result<UpdateHealthRecordProfileResponse, SenderError> {
    let profile = request.profile.ok_or_else(|| SenderError::invalid("Profile is missing"))?;
    if session.application.rights.write.is_empty() {
        return Err(SenderError::denied("the application may not write"));
    }
    let own_id = session.record().profile.id.clone();
    if profile.id.is_some() && profile.id != own_id {
        return Err(SenderError::invalid("The profile's Id is that of another record"));
    }
    session.count(|info| &mut info.update_profile_count);
    session.record().profile = HealthRecordProfile { id: own_id, ..dotnet::profile(profile) };
    Ok(UpdateHealthRecordProfileResponse { success: Some(true), ..Default::default() })
}

pub(super) fn user(mut session: Session<'_>, _: GetUserProfileRequest) -> Result<GetUserProfileResponse, SenderError> {
    let is_owner = session.state.grants.get(&session.token).and_then(|grant| grant.info.is_user_health_record_owner);
    let guardian = Person {
        id: Some(GUARDIAN_ID.to_owned()),
        first_name: Some("Test".to_owned()),
        last_name: Some("Guardian".to_owned()),
        ..Default::default()
    };
    let user = if is_owner == Some(false) { guardian } else { session.record().owner() };
    Ok(GetUserProfileResponse { user_profile: Some(user), ..Default::default() })
}

pub(super) fn check_identifier(
    mut session: Session<'_>,
    request: CheckPersonalIdentifierRequest,
) -> Result<CheckPersonalIdentifierResponse, SenderError> {
    let given = request.personal_identifier.ok_or_else(|| SenderError::invalid("PersonalIdentifier is missing"))?;
    let is_match = session.record().profile.personal_id.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(&given));
    Ok(CheckPersonalIdentifierResponse { is_match: Some(is_match), ..Default::default() })
}

pub(super) fn authorization_info(
    session: Session<'_>,
    _: GetAuthorizationInfoRequest,
) -> Result<GetAuthorizationInfoResponse, SenderError> {
    let authorization_info = session.state.grants.get(&session.token).map(|grant| grant.info.clone());
    Ok(GetAuthorizationInfoResponse { authorization_info, ..Default::default() })
}

pub(super) fn revoke(
    mut session: Session<'_>,
    _: RemoveApplicationAuthorizationRequest,
) -> Result<RemoveApplicationAuthorizationResponse, SenderError> {
    let success = Some(session.state.grants.remove(&session.token).is_some());
    Ok(RemoveApplicationAuthorizationResponse { success, ..Default::default() })
}
