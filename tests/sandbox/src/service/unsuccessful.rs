//! The operations that have a `Success`, when a test has asked that it be false.

use taltioni_bindings::*;

use super::security::Session;
use super::{INJECTED_FAILURE_REASON, SenderError, write_items};

pub(super) fn delete(
    _: Session<'_>,
    _: DeleteHealthRecordItemsRequest,
) -> Result<DeleteHealthRecordItemsResponse, SenderError> {
    Ok(DeleteHealthRecordItemsResponse { success: Some(false), ..Default::default() })
}

pub(super) fn revoke(
    _: Session<'_>,
    _: RemoveApplicationAuthorizationRequest,
) -> Result<RemoveApplicationAuthorizationResponse, SenderError> {
    Ok(RemoveApplicationAuthorizationResponse { success: Some(false), ..Default::default() })
}

pub(super) fn update_profile(
    _: Session<'_>,
    _: UpdateHealthRecordProfileRequest,
) -> Result<UpdateHealthRecordProfileResponse, SenderError> {
    Ok(UpdateHealthRecordProfileResponse { success: Some(false), ..Default::default() })
}

pub(super) fn store(
    session: Session<'_>,
    request: StoreHealthRecordItemsRequest,
) -> Result<StoreHealthRecordItemsResponse, SenderError> {
    write_items::store_validated(session, request, |_, _| Some(INJECTED_FAILURE_REASON.to_owned()))
}
