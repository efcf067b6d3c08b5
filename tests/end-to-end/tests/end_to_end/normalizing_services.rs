//! The helpers on a service that does not store or list exactly what it was given.

use taltioni_sandbox::Options;

use super::shared_record::*;
use super::*;

fn readings() -> Vec<Observation> {
    let id = |number| format!("{number}-Reading-Of-A-Meter-With-Long-Identifiers");
    (0..3).map(|number| glucose(number, 5.0).with_source("Meter", id(number))).collect()
}

#[tokio::test]
async fn an_altered_source_is_an_error_and_no_run_adds_a_copy() {
    let services: [fn(&mut Options); 3] = [
        |options| options.lowercase_sources = true,
        |options| options.max_source_id_length = Some(32),
        |options| (options.lowercase_sources, options.lists_omit_source) = (true, true),
    ];
    for configure in services {
        let record = SharedRecord::with(configure);
        for _ in 0..3 {
            let error = record.ours.sync(readings()).await.unwrap_err();
            assert_eq!(error.sync_report().unwrap().to_string(), "3 items, 3 stored differently");
            let failure = error.sync_report().unwrap().failures().next().unwrap();
            assert!(failure.outcome.to_string().contains("audit_info.id_in_source_system"));
            assert_eq!(record.all("BloodGlucose").await.len(), 3);
        }
    }
}

#[tokio::test]
async fn a_source_that_is_cut_beyond_recognition_leaves_no_copy() {
    let record = SharedRecord::with(|options| options.max_source_id_length = Some(4));
    for _ in 0..2 {
        let report = any_report(record.ours.sync(readings()).settle_time(Duration::ZERO).await);
        assert_eq!(report.to_string(), "3 items, 3 not read back");
        assert_eq!(record.all("BloodGlucose").await, []);
    }
}

#[tokio::test]
async fn lists_with_no_source_and_rounded_times_leave_the_second_run_nothing_to_do() {
    let record = SharedRecord::with(|options| (options.lists_omit_source, options.sql_datetime) = (true, true));
    let readings = (0..12).map(|number| Observation {
        effective_date_time: Some(day(number) + TimeDelta::microseconds(990_100 + 900 * number)),
        ..glucose(number, 5.0)
    });
    assert_eq!(record.ours.sync(readings.clone()).await.unwrap().to_string(), "12 items, 12 created");
    assert_eq!(record.ours.sync(readings).await.unwrap().to_string(), "12 items, 12 unchanged");
}

#[tokio::test]
async fn a_value_that_is_stored_differently_is_reported_by_its_member() {
    let record = SharedRecord::with(|options| options.decimals = Some(0));
    let report = any_report(record.ours.sync([glucose(1, 5.9)]).await);
    let SyncOutcome::StoredDifferently { id, members, .. } = &report.results()[0].outcome else { panic!("{report}") };
    assert_eq!(members, &["observation_items[Glucose].value"]);

    let error = record.ours.edit("BloodGlucose", id, |item| set_glucose(item, 7.25)).await.unwrap_err();
    assert!(matches!(&error, Error::StoredDifferently { members: named, .. } if named == members), "{error}");
    assert!(!format!("{error} {error:?}").contains("7.25"));
}

#[tokio::test]
async fn duplicates_are_resolved_by_naming_the_one_to_keep() {
    let record = SharedRecord::new();
    let stored = record.ours.store([glucose(1, 5.1), glucose(1, 6.2)]).await.unwrap();
    let report = any_report(record.ours.sync([glucose(1, 6.2)]).await);
    let duplicated = report.failures().next().unwrap();
    assert!(record.ours.resolve_duplicates(duplicated, "another").await.is_err());
    for _ in 0..2 {
        record.ours.resolve_duplicates(duplicated, &stored[1].id).await.unwrap();
    }
    let report = record.ours.sync([glucose(1, 6.2)]).await.unwrap();
    assert_eq!(report.results()[0].outcome, SyncOutcome::Unchanged(stored[1].id.clone()));
}

#[tokio::test]
async fn renaming_a_listed_file_keeps_its_content_and_fetches_it_once() {
    for lists_empty_data in [false, true] {
        let record = SharedRecord::with(|options| {
            options.lists_empty_file_data = lists_empty_data;
            options.erase_file_data = true;
        });
        let id = record.theirs.upload_file(file_of(30_000)).await.unwrap();
        let mut listed = record.ours.items("HealthRecordFile").all().await.unwrap().remove(0);
        listed.as_file_mut().unwrap().name = Some("renamed".into());
        record.ours.update(listed).await.unwrap();
        let renaming = |item: &mut Item| item.as_file_mut().unwrap().name = Some("again".into());
        record.ours.edit("HealthRecordFile", &id, renaming).await.unwrap();

        let (_, replies) = record.take_traffic();
        assert_eq!(replies.iter().filter(|reply| reply.len() > 30_000).count(), 2);
        let file = record.theirs.download_file(&id).await.unwrap();
        assert_eq!((file.name.as_deref(), file.data), (Some("again"), file_of(30_000).data));
    }
}

#[tokio::test]
async fn a_listed_file_is_not_copied_without_its_content() {
    for lists_empty_data in [false, true] {
        let record = SharedRecord::with(|options| {
            options.lists_empty_file_data = lists_empty_data;
            options.accept_files_without_data = true;
        });
        record.ours.upload_file(file_of(10)).await.unwrap();
        let listed = record.all("HealthRecordFile").await.remove(0);
        let other = record.sandbox.client().unwrap().record(record.sandbox.new_record());
        for copy in [listed.without_ids(), listed] {
            let report = other.store([copy]).await.unwrap_err().into_store_report().unwrap();
            assert!(report.results()[0].outcome.to_string().contains("no data"));
        }
        assert_eq!(other.items("HealthRecordFile").all().await.unwrap(), []);
    }
}

#[tokio::test]
async fn many_items_are_deleted_in_requests_that_fit_and_a_failure_says_which_are_gone() {
    for max_request_bytes in [65_536, 9000] {
        let record = SharedRecord::with(|options| options.max_request_bytes = max_request_bytes);
        record.ours.sync((0..1400).map(|number| glucose(number, 5.0))).await.unwrap();
        let mut items = record.all("BloodGlucose").await;
        record.ours.delete(items.split_off(700)).await.unwrap();
        assert_eq!(record.all("BloodGlucose").await, items);

        record.theirs.delete([&items[699]]).await.unwrap();
        let error = record.ours.delete(&items).await.unwrap_err();
        let Error::NotAllDeleted { deleted, remaining, .. } = &error else { panic!("{error}") };
        assert_eq!(deleted.len() + remaining.len(), 700);
        let left: Vec<ItemInfo> = record.all("BloodGlucose").await.iter().map(Into::into).collect();
        assert_eq!(left, remaining[..remaining.len() - 1]);
    }
}

#[tokio::test]
async fn a_changed_reading_with_an_altered_source_is_reported_and_not_stored_beside_the_old() {
    let record = SharedRecord::with(|options| options.lowercase_sources = true);
    any_report(record.ours.sync([glucose(1, 5.1), glucose(2, 5.1)]).await);
    let moved = Observation { effective_date_time: Some(day(40)), ..glucose(1, 5.1) };
    for (changed, member) in [(glucose(1, 6.2), "observation_items[Glucose].value"), (moved, "effective_date_time")] {
        record.take_traffic();
        let report = any_report(record.ours.sync([changed, glucose(2, 5.1)]).await);
        assert!(report.results()[0].outcome.to_string().contains(member), "{report}");
        assert!(!record.take_traffic().0.contains(&"StoreHealthRecordItems"));
    }
}

#[tokio::test]
async fn deleting_by_a_source_that_the_service_has_altered_names_the_item() {
    for omits_sources in [false, true] {
        let record = SharedRecord::with(|options| {
            options.lowercase_sources = true;
            options.lists_omit_source = omits_sources;
        });
        let stored = record.ours.store([glucose(1, 5.1), glucose(2, 5.1)]).await.unwrap();
        let error = record.ours.delete_by_source("BloodGlucose", "Manual", "2").await.unwrap_err();
        assert!(matches!(&error, Error::AlteredSource { ids, .. } if *ids == [stored[1].id.clone()]), "{error}");
        assert!(record.ours.delete_by_source("BloodGlucose", "Manual", "3").await.unwrap().is_empty());
        assert_eq!(record.all("BloodGlucose").await.len(), 2);
    }
}

#[tokio::test]
async fn similar_ids_at_the_same_time_are_different_items_on_a_service_that_keeps_them() {
    let sequences: [&[(&str, f64)]; 4] = [
        &[("order-2024-000123-1", 5.0), ("order-2024-000123-10", 5.9), ("order-2024-000123-11", 5.0)],
        &[("a0B5g00000XyZaA", 5.0), ("a0B5g00000XyZaa", 5.0)],
        &[("abc", 5.0), ("abC", 6.0), ("aBc", 5.0)],
        &[("a", 5.0), ("A", 6.0)],
    ];
    for sequence in sequences {
        let record = SharedRecord::new();
        for (id, value) in sequence {
            let report = any_report(record.ours.sync([glucose(1, *value).with_source("Lab", *id)]).await);
            assert_eq!(report.to_string(), "1 item, 1 created", "{id}");
        }
    }
}

#[tokio::test]
async fn a_state_tells_apart_items_that_differ_only_in_the_end_of_their_ids() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    for id in ["order-2024-000123-1", "order-2024-000123-10"] {
        let report = record.ours.sync([glucose(1, 5.0).with_source("Lab", id)]).with_state(&mut state).await;
        assert_eq!(report.unwrap().to_string(), "1 item, 1 created");
    }
}

#[tokio::test]
async fn a_rounded_update_is_given_back_as_stored_and_can_be_corrected() {
    let record = SharedRecord::with(|options| options.decimals = Some(0));
    record.theirs.store([glucose(1, 4.0)]).await.unwrap();
    let mut item = record.ours.latest("BloodGlucose").await.unwrap().unwrap();
    set_glucose(&mut item, 5.9);
    let mut item = record.ours.store([item]).await.unwrap().remove(0).item;
    assert_eq!(glucose_of(&item), 5.0);
    set_glucose(&mut item, 6.9);
    assert!(matches!(record.ours.update(&item).await, Err(Error::StoredDifferently { .. })));
    set_glucose(&mut item, 7.0);
    assert_eq!(glucose_of(&record.ours.update(&item).await.unwrap().item), 7.0);
}
