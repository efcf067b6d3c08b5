//! Telling from two counts that a record has not changed, so that a sync with a state need read no item.

use wsdl_runtime::chrono::SubsecRound;
use wsdl_runtime::types::UtcDateTime;

use super::run::SyncRun;
use super::state::{Checkpoint, Status};
use crate::client::Record;
use crate::generated::messages::GetHealthRecordItemsPagedRequest;
use crate::helpers::changes::JUST_AFTER;
use crate::items::SyncOutcome;

/// With one item to a page, no record reaches this one.
const PAGE_BEYOND_THE_END: i32 = 1_000_000_000;

impl SyncRun<'_> {
    /// Gives an outcome to each item that neither the source nor anyone else has changed since the last sync.
    pub(super) async fn resolve_from_state(&mut self) {
        for (item_type, indexes) in self.plan.needing_lookup_by_type() {
            let count = count_own(&self.record, &item_type, None).await;
            let checkpoint = self.tracker.as_mut().and_then(|tracker| tracker.of_type(&item_type).checkpoint);
            let valid = match checkpoint {
                Some(last) if count == Some(last.count) => {
                    let later_count = count_own(&self.record, &item_type, Some(last.latest_update)).await;
                    if later_count == Some(last.later_count) { Some(last) } else { None }
                }
                _ => None,
            };
            let Some(tracker) = &mut self.tracker else { return };
            if valid.is_none() {
                let baselines = tracker.of_type(&item_type).items.values_mut();
                for baseline in baselines.filter(|baseline| !baseline.status.is_absent()) {
                    baseline.status = Status::Unverified;
                }
            }
            let mut needs_lookup = false;
            for index in indexes {
                let wanted = self.plan.wanted(index);
                let Some(baseline) = tracker.baseline(wanted) else {
                    needs_lookup = true;
                    continue;
                };
                let id = baseline.id.clone();
                let outcome = match baseline.status {
                    Status::Deleted if valid.is_some() => Some(SyncOutcome::Deleted(id)),
                    Status::Unverified | Status::Deleted | Status::NotReadBack => None,
                    _ if !tracker.is_source_unchanged(wanted, baseline) => None,
                    Status::Unchanged => Some(SyncOutcome::Unchanged(id)),
                    Status::Kept => Some(SyncOutcome::Kept(id)),
                };
                self.plan.claim_id(index, &baseline.id);
                match outcome {
                    Some(outcome) => self.plan.set_outcome(index, outcome),
                    None => needs_lookup = true,
                }
            }
            if needs_lookup {
                // From here on the record may change, and the future may be dropped at any point.
                tracker.of_type(&item_type).checkpoint = None;
                self.type_stats(&item_type).expected_count = count;
                self.type_stats(&item_type).record_update(valid.map(|valid| valid.latest_update));
            }
        }
        self.plan.report_progress();
    }

    /// A type gets no checkpoint if someone else has added or deleted an item meanwhile, or the service gives no counts.
    pub(super) async fn save_checkpoints(&mut self, item_types: Vec<String>) {
        for item_type in item_types {
            let type_stats = self.type_stats(&item_type);
            let (Some(count @ 1..), Some(latest)) = (type_stats.expected_count, type_stats.latest_update) else {
                continue;
            };
            let latest_update = latest.trunc_subsecs(3);
            let Some(later_count) = count_own(&self.record, &item_type, Some(latest_update)).await else { continue };
            if count_own(&self.record, &item_type, None).await == Some(count)
                && let Some(tracker) = &mut self.tracker
            {
                tracker.of_type(&item_type).checkpoint = Some(Checkpoint { count, latest_update, later_count });
            }
        }
    }
}

/// How many items of the type this application has, if the service says. A failure only means that items get read.
async fn count_own(record: &Record, item_type: &str, updated_after: Option<UtcDateTime>) -> Option<usize> {
    let mut request = GetHealthRecordItemsPagedRequest {
        page_size: Some(1),
        ..GetHealthRecordItemsPagedRequest::own_items(item_type)
    };
    if let Some(time) = updated_after {
        request.start_date_time = Some(time.checked_add_signed(JUST_AFTER)?);
        request.find_by_last_updated = Some(true);
    }
    // A page beyond the end has the count and no item. Some services refuse it, or give no count with an empty page.
    let mut count = None;
    for page in [PAGE_BEYOND_THE_END, 1, 0] {
        request.page = Some(page);
        match record.get_health_record_items_paged(request.clone()).await {
            Ok(reply) => count = count.max(reply.expected_count),
            Err(error) if error.fault().is_some() && !error.is_access_denied() => {}
            Err(_) => return None,
        }
        if count > Some(0) {
            break;
        }
    }
    usize::try_from(count?).ok()
}
