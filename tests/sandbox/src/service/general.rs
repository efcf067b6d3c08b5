//! The operations that need no token.

use taltioni_bindings::*;

use super::SenderError;
use super::security::RequestContext;
use crate::catalogue::texts;
use crate::record::Record;

pub(super) fn about((): (), _: About) -> Result<AboutResponse, SenderError> {
    Ok(AboutResponse { service_description: Some("Taltioni API 1.0 (sandbox)".to_owned()), ..Default::default() })
}

pub(super) fn codes(
    RequestContext { shared, .. }: RequestContext<'_>,
    request: GetCodesRequest,
) -> Result<GetCodesResponse, SenderError> {
    let filter = request.code_filter.unwrap_or_default();
    let fits = |code: &&CodedValue| {
        let pairs = [
            (&filter.region, &code.region),
            (&filter.family, &code.family),
            (&filter.vocabulary_name, &code.vocabulary_name),
            (&filter.sub_group, &code.sub_group),
            (&filter.version, &code.version),
            (&filter.value, &code.value),
            (&filter.internal_code_id, &code.internal_code_id),
        ];
        pairs.iter().all(|(wanted, own)| wanted.is_none() || wanted == own)
    };
    Ok(GetCodesResponse {
        codes: Some(shared.catalogue.codes.iter().filter(fits).cloned().collect()),
        ..Default::default()
    })
}

pub(super) fn item_types(
    RequestContext { shared, .. }: RequestContext<'_>,
    request: GetHealthRecordItemTypesRequest,
) -> Result<GetHealthRecordItemTypesResponse, SenderError> {
    let is_wanted = |item_type: &&HealthRecordItemType| {
        let is_excluded = if item_type.is_observation {
            request.exclude_observation_types
        } else {
            request.exclude_static_health_record_types
        };
        is_excluded != Some(true)
    };
    let item_types = Some(shared.catalogue.types.iter().filter(is_wanted).cloned().collect());
    Ok(GetHealthRecordItemTypesResponse { item_types, ..Default::default() })
}

pub(super) fn application_info(
    RequestContext { shared, application }: RequestContext<'_>,
    _: GetApplicationInfoRequest,
) -> Result<GetApplicationInfoResponse, SenderError> {
    let info = ApplicationInfo {
        create_date: Some(shared.started),
        name: Some(application.name.clone()),
        description: Some(texts(&[("fi", "Hiekkalaatikon sovellus"), ("en", "The sandbox's application")])),
        read_access_item_types: Some(application.rights.read.clone()),
        write_access_item_types: Some(application.rights.write.clone()),
        ..Default::default()
    };
    Ok(GetApplicationInfoResponse { application_info: Some(info), ..Default::default() })
}

pub(super) fn create_profile(
    RequestContext { shared, .. }: RequestContext<'_>,
    request: CreateHealthRecordProfileRequest,
) -> Result<CreateHealthRecordProfileResponse, SenderError> {
    let record = Record::new(request.profile.ok_or_else(|| SenderError::invalid("Profile is missing"))?);
    let person_id = record.profile.id.clone();
    shared.state().add_record(record);
    Ok(CreateHealthRecordProfileResponse { person_id, ..Default::default() })
}
