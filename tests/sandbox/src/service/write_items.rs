//! The operations that store and delete items.

use taltioni_bindings::*;

use super::SenderError;
use super::security::Session;
use crate::record::kind_name;
use crate::{dotnet, normalize};

const READ_ONLY: &str = "the item is read-only, and another application's";

pub(super) fn store(
    session: Session<'_>,
    request: StoreHealthRecordItemsRequest,
) -> Result<StoreHealthRecordItemsResponse, SenderError> {
    store_validated(session, request, validation_error)
}

pub(super) fn store_validated(
    mut session: Session<'_>,
    request: StoreHealthRecordItemsRequest,
    validation_error: fn(&Item, &Session<'_>) -> Option<String>,
) -> Result<StoreHealthRecordItemsResponse, SenderError> {
    let data = request.health_record_data.ok_or_else(|| SenderError::invalid("HealthRecordData is missing"))?;
    let items: Vec<Item> = data.into_items().map(|item| as_it_would_be_stored(item, &session)).collect();
    items.iter().try_for_each(|item| check_right(&session, type_of(item)))?;
    session.count(|info| &mut info.store_items_count);
    let checked: Vec<_> = items.into_iter().map(|item| (validation_error(&item, &session), item)).collect();
    let options = &session.shared.options;
    let now = normalize::time(session.state.now(), options);
    let application_id = session.application.id.clone();
    let record = session.record();
    let error_messages: Vec<String> =
        checked.iter().filter_map(|(validation_error, _)| validation_error.clone()).collect();
    let is_aborted = request.abort_on_error == Some(true) && !error_messages.is_empty();

    let store_one = |(validation_error, mut item): (Option<String>, Item)| {
        normalize::item(&mut item, options);
        let error_message = match validation_error {
            None if is_aborted => Some("Not stored, as another item was refused".to_owned()),
            validation_error => validation_error,
        };
        StoreItemResult {
            item_type: Some(type_of(&item).to_owned()),
            id_in_source_system: item.audit_info().and_then(|audit| audit.id_in_source_system.clone()),
            item_id: if error_message.is_none() { Some(record.store(item, &application_id, now)) } else { None },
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

fn as_it_would_be_stored(item: Item, session: &Session<'_>) -> Item {
    match (item.id().map(|id| session.item(id)), dotnet::item(item)) {
        // An ID that the application cannot see is as good as unknown.
        (Some(None), item) => item.without_ids(),
        (Some(Some(Item::HealthRecordFile(old))), Item::HealthRecordFile(mut file)) => {
            if file.data.is_none() && !session.shared.options.erase_file_data {
                file.data = old.data.clone();
            }
            file.into()
        }
        (_, item) => item,
    }
}

/// An unknown type is no matter of rights, and is refused by itself.
fn check_right(session: &Session<'_>, item_type: &str) -> Result<(), SenderError> {
    if session.shared.catalogue.ids.iter().any(|id| id == item_type) && !session.application.may_write(item_type) {
        return Err(SenderError::denied(&format!("the application may not write '{item_type}'")));
    }
    Ok(())
}

/// Why the item cannot be stored, if it cannot.
fn validation_error(item: &Item, session: &Session<'_>) -> Option<String> {
    let old = item.id().and_then(|id| session.item(id));
    let types = &session.shared.catalogue.types;
    let options = &session.shared.options;
    match item {
        _ if old.is_some_and(|old| session.application.is_read_only_item(old)) => Some(READ_ONLY.to_owned()),
        _ if old.is_some_and(|old| old.type_id() != Some(type_of(item))) => {
            Some("An update cannot change an item's type".to_owned())
        }
        _ if options.refuse_stale_versions && old.is_some_and(|old| old.version() != item.version()) => {
            Some("The item's Version is not the latest".to_owned())
        }
        Item::Observation(observation) => observation.check(types).err().map(|problems| problems.to_string()),
        _ if type_of(item) != kind_name(item) => Some(format!("TypeId must be {}", kind_name(item))),
        Item::HealthRecordFile(file) if file.content_type.as_deref().is_none_or(str::is_empty) => {
            Some("ContentType is missing".to_owned())
        }
        Item::HealthRecordFile(file) if file.data.is_none() && old.is_none() && !options.accept_files_without_data => {
            Some("Data is missing".to_owned())
        }
        _ => None,
    }
}

pub(super) fn delete(
    mut session: Session<'_>,
    request: DeleteHealthRecordItemsRequest,
) -> Result<DeleteHealthRecordItemsResponse, SenderError> {
    let id_of = |info: &ItemInfo| {
        let (id, item_type) =
            info.item_id.as_ref().zip(info.item_type.as_deref()).ok_or_else(SenderError::not_found)?;
        check_right(&session, item_type)?;
        let item =
            session.item(id).filter(|item| item.type_id() == Some(item_type)).ok_or_else(SenderError::not_found)?;
        if session.application.is_read_only_item(item) { Err(SenderError::denied(READ_ONLY)) } else { Ok(id.clone()) }
    };
    let ids: Vec<String> = request.health_record_items().iter().map(id_of).collect::<Result<_, _>>()?;
    ids.iter().for_each(|id| session.record().remove(id));
    session.count(|info| &mut info.delete_items_count);
    Ok(DeleteHealthRecordItemsResponse { success: Some(true), ..Default::default() })
}
