//! The operations that fetch items.

use std::sync::Arc;

use taltioni_bindings::chrono::{DateTime, Utc};
use taltioni_bindings::*;

use super::SenderError;
use super::security::Session;
use crate::application::Application;
use crate::options::Options;
use crate::record::with_any_kind;

#[derive(Debug, Default)]
struct Filter {
    /// Any type, if empty.
    types: Vec<String>,
    start: Option<DateTime<Utc>>,
    end: Option<DateTime<Utc>>,
    only_own: Option<bool>,
    by_last_updated: Option<bool>,
}

impl Filter {
    fn of_type(item_type: Option<String>) -> Result<Self, SenderError> {
        Ok(Self {
            types: vec![item_type.ok_or_else(|| SenderError::invalid("ItemType is missing"))?],
            ..Self::default()
        })
    }

    fn time_of(&self, item: &Item) -> Option<DateTime<Utc>> {
        if self.by_last_updated == Some(true) { item.audit_info()?.last_updated } else { item.effective_date_time() }
    }

    fn matches(&self, item: &Item, application: &Application, options: &Options) -> bool {
        let time = self.time_of(item);
        (self.types.is_empty() || self.types.iter().any(|wanted| item.type_id() == Some(wanted)))
            && (self.only_own != Some(true) || options.ignore_application_filter || application.has_stored(item))
            && item.type_id().is_some_and(|item_type| application.may_read(item_type))
            && !application.is_hidden_item(item)
            && self.start.is_none_or(|start| time >= Some(start))
            && self.end.is_none_or(|end| time <= Some(end))
    }

    /// Oldest first.
    fn apply<'r>(
        &self,
        session: &'r mut Session<'_>,
    ) -> Result<impl DoubleEndedIterator<Item = &'r Item> + ExactSizeIterator + use<'r>, SenderError> {
        let application = Arc::clone(&session.application);
        if let Some(unknown) = self.types.iter().find(|wanted| !session.shared.catalogue.ids.contains(wanted)) {
            return Err(SenderError::invalid(format!("There is no item type '{unknown}'")));
        }
        if let Some(forbidden) = self.types.iter().find(|wanted| !application.may_read(wanted)) {
            return Err(SenderError::denied(&format!("the application may not read '{forbidden}'")));
        }
        session.count(|info| &mut info.get_items_count);
        let options = &session.shared.options;
        let rank =
            |item: &Item| if self.matches(item, &application, options) { Some(self.time_of(item)) } else { None };
        let (numbers, items) = session.record().query(format!("{} {self:?}", application.id), rank);
        Ok(numbers.iter().map(|number| &*items[number]))
    }
}

/// The items as a list shows them.
fn listed<'r>(items: impl IntoIterator<Item = &'r Item>, options: &Options) -> Option<HealthRecordData> {
    let list_one = |item: &Item| {
        let mut item = item.clone();
        if let Item::HealthRecordFile(file) = &mut item {
            file.data = if options.lists_empty_file_data { Some(Binary::default()) } else { None };
        }
        if options.lists_omit_source {
            with_any_kind!(&mut item, item => if let Some(audit) = &mut item.audit_info {
                audit.source_system = None;
                audit.id_in_source_system = None;
            });
        }
        item
    };
    Some(items.into_iter().map(list_one).collect())
}

pub(super) fn all(
    mut session: Session<'_>,
    request: GetHealthRecordItemsRequest,
) -> Result<GetHealthRecordItemsResponse, SenderError> {
    let filter = Filter {
        types: request.item_types.unwrap_or_default(),
        start: request.start_date_time,
        end: request.end_date_time,
        only_own: request.filter_by_application_id,
        by_last_updated: request.find_by_last_updated,
    };
    let options = &session.shared.options;
    Ok(GetHealthRecordItemsResponse {
        health_record_data: listed(filter.apply(&mut session)?, options),
        ..Default::default()
    })
}

pub(super) fn page(
    mut session: Session<'_>,
    request: GetHealthRecordItemsPagedRequest,
) -> Result<GetHealthRecordItemsPagedResponse, SenderError> {
    let options = &session.shared.options;
    let base = options.page_base;
    let size = request.page_size.and_then(|size| usize::try_from(size).ok()).filter(|size| *size > 0);
    let size = size.ok_or_else(|| SenderError::invalid("PageSize must be at least 1"))?;
    let size = size.min(options.max_page_size.unwrap_or(usize::MAX));
    let index = usize::try_from(request.page.unwrap_or(0).saturating_sub(base));
    let index = index.map_err(|_| SenderError::invalid(format!("Page must be at least {base}")))?;
    let filter = Filter {
        types: request.item_type.into_iter().collect(),
        start: request.start_date_time,
        end: request.end_date_time,
        only_own: request.filter_by_application_id,
        by_last_updated: request.find_by_last_updated,
    };
    let mut items = filter.apply(&mut session)?;
    let expected_count = i32::try_from(items.len()).ok();
    Ok(GetHealthRecordItemsPagedResponse {
        expected_count,
        health_record_data: listed(items.by_ref().skip(index.saturating_mul(size)).take(size), options),
        ..Default::default()
    })
}

pub(super) fn latest(
    mut session: Session<'_>,
    request: GetLatestHealthRecordItemRequest,
) -> Result<GetHealthRecordItemResponse, SenderError> {
    let options = &session.shared.options;
    let latest = Filter::of_type(request.item_type)?.apply(&mut session)?.next_back();
    Ok(GetHealthRecordItemResponse { health_record_data: listed(latest, options), ..Default::default() })
}

pub(super) fn one(
    mut session: Session<'_>,
    request: GetHealthRecordItemRequest,
) -> Result<GetHealthRecordItemResponse, SenderError> {
    let id = request.item_id.filter(|id| !id.is_empty());
    let source = request.source_system.as_deref().zip(request.item_id_in_source_system.as_deref());
    if id.is_none() && source.is_none() {
        return Err(SenderError::invalid("Give ItemId, or both SourceSystem and ItemIdInSourceSystem"));
    }
    let ignores_case = session.shared.options.ignore_source_case;
    let is_same = |one: &str, other: &str| one == other || (ignores_case && one.to_lowercase() == other.to_lowercase());
    let is_match = |item: &&Item| match &id {
        Some(id) => item.id() == Some(id),
        None => {
            item.source().zip(source).is_some_and(|(own, asked)| is_same(own.0, asked.0) && is_same(own.1, asked.1))
        }
    };
    let filter = Filter { only_own: request.filter_by_application_id, ..Filter::of_type(request.item_type)? };
    let item = filter.apply(&mut session)?.find(is_match).ok_or_else(SenderError::not_found)?;
    Ok(GetHealthRecordItemResponse {
        health_record_data: Some([item.clone()].into_iter().collect()),
        ..Default::default()
    })
}
