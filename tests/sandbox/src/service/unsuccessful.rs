//! The operations that have a `Success`, when a test has asked that it be false.

use taltioni_bindings::*;

use super::security::Session;
use super::{ASKED_FOR, Refusal, write_items};

pub(super) fn delete(
    _: Session<'_>,
    _: DeleteHealthRecordItemsRequest,
) -> Result<DeleteHealthRecordItemsResponse, Refusal> {
    Ok(DeleteHealthRecordItemsResponse { success: Some(false), ..Default::default() })
}

pub(super) fn revoke(
    _: Session<'_>,
    _: RemoveApplicationAuthorizationRequest,
) -> Result<RemoveApplicationAuthorizationResponse, Refusal> {
    Ok(RemoveApplicationAuthorizationResponse { success: Some(false), ..Default::default() })
}

pub(super) fn update_profile(
    _: Session<'_>,
    _: UpdateHealthRecordProfileRequest,
) -> Result<UpdateHealthRecordProfileResponse, Refusal> {
    Ok(UpdateHealthRecordProfileResponse { success: Some(false), ..Default::default() })
}

pub(super) fn store(
    session: Session<'_>,
    request: StoreHealthRecordItemsRequest,
) -> Result<StoreHealthRecordItemsResponse, Refusal> {
    write_items::store_unless(session, request, |_, _| Some(ASKED_FOR.to_owned()))
}
