//! The operations that store and delete items.

use taltioni_bindings::*;

use super::Refusal;
use super::security::Session;
use crate::dotnet;
use crate::record::{Record, kind_name};

pub(super) fn store(
    mut session: Session<'_>,
    request: StoreHealthRecordItemsRequest,
) -> Result<StoreHealthRecordItemsResponse, Refusal> {
    let data = request.health_record_data.ok_or_else(|| Refusal::invalid("HealthRecordData is missing"))?;
    session.count(|info| &mut info.store_items_count);
    let (now, types) = (session.state.now(), &session.shared.catalogue.types);
    let record = session.record();
    let checked: Vec<_> =
        data.into_items().map(dotnet::item).map(|item| (objection(&item, record, types), item)).collect();
    let error_messages: Vec<String> = checked.iter().filter_map(|(objection, _)| objection.clone()).collect();
    let is_aborted = request.abort_on_error == Some(true) && !error_messages.is_empty();

    let store_one = |(objection, item): (Option<String>, Item)| {
        let error_message = objection.or(is_aborted.then(|| "Not stored, as another item was refused".to_owned()));
        StoreItemResult {
            item_type: Some(type_of(&item).to_owned()),
            id_in_source_system: item.audit_info().and_then(|audit| audit.id_in_source_system.clone()),
            item_id: error_message.is_none().then(|| record.store(item, now)),
            success: error_message.is_none(),
            error_message,
            ..Default::default()
        }
    };
    let result = StoreItemsResult {
        detailed_results: Some(checked.into_iter().map(store_one).collect()),
        is_errors: Some(!error_messages.is_empty()),
        error_messages: Some(error_messages),
        operation_aborted: Some(is_aborted),
        ..Default::default()
    };
    Ok(StoreHealthRecordItemsResponse { store_items_result: Some(result), ..Default::default() })
}

fn type_of(item: &Item) -> &str {
    item.type_id().unwrap_or(kind_name(item))
}

/// Why the item cannot be stored, if it cannot.
fn objection(item: &Item, record: &Record, types: &[HealthRecordItemType]) -> Option<String> {
    let old = item.id().and_then(|id| record.get(id));
    match item {
        _ if old.is_some_and(|old| old.type_id() != Some(type_of(item))) => {
            Some("An update cannot change an item's type".to_owned())
        }
        Item::Observation(observation) => observation.check(types).err().map(|problems| problems.to_string()),
        _ if type_of(item) != kind_name(item) => Some(format!("TypeId must be {}", kind_name(item))),
        Item::HealthRecordFile(file) if file.content_type.as_deref().is_none_or(str::is_empty) => {
            Some("ContentType is missing".to_owned())
        }
        Item::HealthRecordFile(file) if file.data.is_none() && old.is_none() => Some("Data is missing".to_owned()),
        _ => None,
    }
}

pub(super) fn delete(
    mut session: Session<'_>,
    request: DeleteHealthRecordItemsRequest,
) -> Result<DeleteHealthRecordItemsResponse, Refusal> {
    let record = session.record();
    let id_of = |info: &ItemInfo| {
        let id = info.item_id.clone()?;
        (record.get(&id)?.type_id() == info.item_type.as_deref()).then_some(id)
    };
    let ids: Vec<String> =
        request.health_record_items().iter().map(id_of).collect::<Option<_>>().ok_or_else(Refusal::not_found)?;
    ids.iter().for_each(|id| record.remove(id));
    session.count(|info| &mut info.delete_items_count);
    Ok(DeleteHealthRecordItemsResponse { success: Some(true), ..Default::default() })
}
