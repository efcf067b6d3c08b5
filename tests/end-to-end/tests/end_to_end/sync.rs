//! `Record::sync`.

use std::sync::{Arc, Mutex};

use taltioni_bindings::operations::{GetHealthRecordItemsPaged, StoreHealthRecordItems};
use taltioni_sandbox::{Failure, User};

use super::*;

fn reading(number: i64) -> Observation {
    Observation::new("BloodGlucose", day(number))
        .with("Glucose", Value::number(5.0, "mmol/l"))
        .with_source("Meter", number.to_string())
}

fn sync_with_short_waits(record: &Record, items: impl IntoIterator<Item: Into<Item>>) -> Syncing {
    record.sync(items).settle_time(Duration::from_millis(1))
}

async fn sources(record: &Record) -> Vec<i64> {
    let items = record.items("BloodGlucose").all().await.unwrap();
    items.iter().map(|item| item.source().unwrap().1.parse().unwrap()).collect()
}

/// The reads and the stores so far.
async fn calls(record: &Record) -> (i32, i32) {
    let info = record.get_authorization_info(Default::default()).await.unwrap().authorization_info.unwrap();
    (info.get_items_count.unwrap(), info.store_items_count.unwrap())
}

fn report_of(error: Error) -> SyncReport {
    let Error::NotAllSynced { report, .. } = error else { panic!("{error}") };
    report
}

#[tokio::test]
async fn a_second_run_stores_nothing_and_looks_in_bulk() {
    let (_sandbox, record) = sandbox();
    let first = record.sync((0..400).map(reading)).await.unwrap();
    let before = calls(&record).await;
    let second = record.sync((0..400).map(reading)).await.unwrap();
    let after = calls(&record).await;
    assert_eq!([first.to_string(), second.to_string()], ["400 items, 400 created", "400 items, 400 unchanged"]);
    assert!(after.0 - before.0 <= 4 && after.1 == before.1, "{before:?} {after:?}");
    assert!(first.results().iter().zip(second.results()).all(|(one, other)| one.outcome.id() == other.outcome.id()));
    assert_eq!(sources(&record).await, Vec::from_iter(0..400));
}

#[tokio::test]
async fn what_differs_is_updated_and_what_others_have_added_is_kept() {
    let (_sandbox, record) = sandbox();
    record.sync((0..3).map(reading)).await.unwrap();
    let mut noted = Observation::try_from(record.latest("BloodGlucose").await.unwrap().unwrap()).unwrap();
    noted.notes = Some("after sauna".into());
    record.update(noted).await.unwrap();

    let moved = Observation { effective_date_time: Some(day(900)), ..reading(1) };
    let corrected = reading(2).with("Glucose", Value::number(6.5, "mmol/l"));
    let report = record.sync([reading(0), moved, corrected, reading(3)]).await.unwrap();
    assert_eq!(report.to_string(), "4 items, 1 created, 2 updated, 1 unchanged");
    assert_eq!(sources(&record).await, [0, 2, 3, 1]);
    let found = record.find_by_source("BloodGlucose", "Meter", "2").await.unwrap().unwrap();
    assert_eq!(found.notes(), Some("after sauna"));
    assert_eq!(found.as_observation().unwrap().number("Glucose", "mmol/l"), Some(6.5));
}

#[tokio::test]
async fn requests_are_halved_until_the_service_takes_them() {
    let sandbox = Sandbox::start_with(|options| options.max_request_bytes = 9000).unwrap();
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    let huge = Observation { notes: Some("x".repeat(20_000)), ..reading(200) };
    let report = report_of(record.sync((0..150).map(reading).chain([huge])).await.unwrap_err());
    assert_eq!(report.to_string(), "151 items, 150 created, 1 refused");
    assert!(matches!(&report.results()[150].outcome, SyncOutcome::Refused(Some(why)) if why.contains("413")));
    assert_eq!(sources(&record).await, Vec::from_iter(0..150));
}

#[tokio::test]
async fn each_kind_of_failure_leaves_each_item_once() {
    let failures = [
        Failure::HangUpBefore,
        Failure::HangUpAfter,
        Failure::Stall,
        Failure::Status(500),
        Failure::Status(502),
        Failure::Status(503),
        Failure::ReceiverFault,
    ];
    for failure in failures {
        let sandbox = Sandbox::start().unwrap();
        let client = sandbox.client_builder().timeout(Duration::from_secs(2)).build().unwrap();
        let record = client.record(ACCESS_TOKEN);
        sandbox.fail_next_of::<StoreHealthRecordItems>([failure.clone(), Failure::HangUpAfter]);
        sandbox.fail_next_of::<GetHealthRecordItemsPaged>([failure.clone()]);
        let report = sync_with_short_waits(&record, (0..30).map(reading)).batch_bytes(5000).await;
        assert_eq!(report.unwrap().to_string(), "30 items, 30 created", "{failure:?}");
        assert_eq!((sources(&record).await, sandbox.failures_left()), (Vec::from_iter(0..30), 0), "{failure:?}");
    }
}

#[tokio::test]
async fn a_duplicate_from_a_delayed_request_is_removed() {
    let (_sandbox, record) = sandbox();
    let stored = record.store([reading(0)]).await.unwrap();
    tokio::time::sleep(Duration::from_millis(3)).await;
    record.store([reading(0)]).await.unwrap();
    let report = record.sync([reading(0)]).await.unwrap();
    assert_eq!(report.results()[0].outcome, SyncOutcome::Unchanged(stored[0].id.clone()));
    assert_eq!(sources(&record).await, [0]);
}

#[tokio::test]
async fn duplicates_that_differ_are_reported_and_left_alone() {
    let (_sandbox, record) = sandbox();
    record.store([reading(0), reading(0).with("Glucose", Value::number(9.0, "mmol/l"))]).await.unwrap();
    let report = report_of(record.sync([reading(0)]).await.unwrap_err());
    assert!(matches!(&report.results()[0].outcome, SyncOutcome::Duplicated(ids) if ids.len() == 2));
    assert_eq!(sources(&record).await, [0, 0]);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_runs_at_once_leave_each_item_once() {
    let (_sandbox, record) = sandbox();
    let run = || sync_with_short_waits(&record, (0..20).map(reading)).into_future();
    let (one, other) = tokio::join!(run(), run());
    assert!(one.is_ok() && other.is_ok(), "{one:?} {other:?}");
    assert_eq!(sources(&record).await, Vec::from_iter(0..20));
}

#[tokio::test]
async fn an_item_with_no_source_or_two_meanings_stops_it_before_any_request() {
    let server = Server::always(Response::nothing().then_close());
    let other_value = reading(0).with("Glucose", Value::number(9.0, "mmol/l"));
    for bad in [weight(80.0), weight(80.0).with_source("Scale", " "), other_value] {
        let error = record_at(&server).sync([reading(0), bad]).await.unwrap_err();
        assert!(matches!(error, Error::Unsyncable { index: 1, .. }), "{error}");
    }
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn the_report_has_every_item_in_the_order_given_and_progress_reaches_the_total() {
    let (_sandbox, record) = sandbox();
    let seen = Arc::new(Mutex::new(Vec::new()));
    let hook = Arc::clone(&seen);
    let items: [Item; 5] = [
        Allergy::new("Birch", day(0)).with_source("Meter", "1").into(),
        reading(1).into(),
        reading(2).with("Glucose", Value::number(90.0, "mg/dl")).into(),
        reading(1).into(),
        file_of(2000).with_source("Meter", "1").into(),
    ];
    let sync = record.sync(&items).on_progress(move |it| hook.lock().unwrap().push((it.settled, it.total)));
    let report = report_of(sync.await.unwrap_err());
    let ids: Vec<_> = report.results().iter().map(|result| result.outcome.id()).collect();
    assert!(ids[2].is_none() && ids[1] == ids[3]);
    for index in [0, 1, 4] {
        let item_type = items[index].type_id().unwrap();
        assert!(record.get(item_type, ids[index].unwrap()).await.unwrap().is_some(), "{item_type}");
    }
    let seen = seen.lock().unwrap().clone();
    assert!(seen.is_sorted() && seen.last() == Some(&(4, 4)), "{seen:?}");
}

#[tokio::test]
async fn a_file_is_compared_by_its_data_too() {
    let (_sandbox, record) = sandbox();
    let mut outcomes = Vec::new();
    for size in [10, 10, 11] {
        let file = HealthRecordFile { effective_date_time: Some(day(0)), ..file_of(size) };
        outcomes.push(record.sync([file.with_source("Scanner", "1")]).await.unwrap().to_string());
    }
    assert_eq!(outcomes, ["1 item, 1 created", "1 item, 1 unchanged", "1 item, 1 updated"]);
}

#[tokio::test]
async fn a_service_that_stays_down_or_denies_access_ends_it_with_a_report() {
    let (sandbox, record) = sandbox();
    let viewer = sandbox.add_application("Viewer", |rights| rights.write.clear());
    let viewed = viewer.client().unwrap().record(sandbox.share(ACCESS_TOKEN, &viewer, User::Owner).unwrap());
    let denied = sync_with_short_waits(&viewed, [reading(0)]).await.unwrap_err();
    assert!(denied.is_access_denied() && !denied.is_transient());

    sandbox.fail_next_of::<StoreHealthRecordItems>(vec![Failure::HangUpBefore; 100]);
    let down = sync_with_short_waits(&record, [reading(0)]).await.unwrap_err();
    assert!(down.is_transient());
    assert_eq!(report_of(down).to_string(), "1 item, 1 unsettled");
}

#[tokio::test]
async fn fixed_times_spare_reading_the_whole_history() {
    let sandbox = Sandbox::start_with(|options| options.max_page_size = Some(50)).unwrap();
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    record.store((0..600).map(reading)).await.unwrap();
    let report = record.sync((598..602).map(reading)).times_are_fixed().await.unwrap();
    assert_eq!(report.to_string(), "4 items, 2 created, 2 unchanged");
    assert!(calls(&record).await.0 < 12);
}
