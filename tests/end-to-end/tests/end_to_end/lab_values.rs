//! Syncing lab results whose values share a name, or have only a code.

use super::shared_record::*;
use super::*;

fn coded(code: &str, measurement: f64) -> LabTestResultValue {
    let name_code = Some(CodedValue::new("LOINC", code));
    LabTestResultValue { name_code, measurement: Some(measurement), ..Default::default() }
}

fn timed(hours: i64, measurement: f64) -> LabTestResultValue {
    LabTestResultValue {
        name: Some("Glucose".into()),
        effective_date_time: Some(day(0) + TimeDelta::hours(hours)),
        measurement: Some(measurement),
        ..Default::default()
    }
}

async fn sync(record: &SharedRecord, state: Option<&mut SyncState>, values: &[LabTestResultValue]) -> SyncOutcome {
    let panel = LabTestResult { lab_test_result_values: Some(values.to_vec()), ..LabTestResult::new("Panel", day(0)) };
    let syncing = record.ours.sync([panel.with_source("Lab", "1")]);
    let result = match state {
        Some(state) => syncing.with_state(state).await,
        None => syncing.await,
    };
    any_report(result).results()[0].outcome.clone()
}

async fn edit(record: &SharedRecord, change: impl Fn(&mut Vec<LabTestResultValue>)) {
    let id = record.all("LabTestResult").await[0].id().unwrap().to_owned();
    let change =
        |item: &mut Item| change(item.as_lab_test_result_mut().unwrap().lab_test_result_values.as_mut().unwrap());
    record.theirs.edit("LabTestResult", &id, change).await.unwrap();
}

/// Each measurement, and whether it has a note.
async fn stored(record: &SharedRecord) -> Vec<(f64, bool)> {
    let result = record.all("LabTestResult").await.remove(0).into_lab_test_result().unwrap();
    result.lab_test_result_values().iter().map(|value| (value.measurement.unwrap(), value.notes.is_some())).collect()
}

#[tokio::test]
async fn values_with_only_a_code_are_matched_by_it() {
    for has_state in [false, true] {
        let record = SharedRecord::new();
        let mut state = if has_state { Some(SyncState::new()) } else { None };
        sync(&record, state.as_mut(), &[coded("Na", 140.0), coded("K", 6.1)]).await;
        edit(&record, |values| values[1].notes = Some("haemolysed".into())).await;
        edit(&record, |values| values.push(coded("CRP", 80.0))).await;
        sync(&record, state.as_mut(), &[coded("K", 6.2), coded("Na", 140.0), coded("Cl", 99.0)]).await;
        assert_eq!(stored(&record).await, [(140.0, false), (6.2, true), (80.0, false), (99.0, false)]);
    }
}

#[tokio::test]
async fn values_of_one_name_that_have_shifted_are_a_conflict_once_someone_has_edited_them() {
    let changes: [fn(&mut Vec<LabTestResultValue>); 3] = [
        |values| values[0].notes = Some("invalid".into()),
        |values| drop(values.remove(0)),
        |values| values.insert(0, timed(-1, 4.0)),
    ];
    for has_state in [false, true] {
        for change in changes {
            let record = SharedRecord::new();
            let mut state = if has_state { Some(SyncState::new()) } else { None };
            sync(&record, state.as_mut(), &[timed(1, 9.0), timed(2, 7.0)]).await;
            edit(&record, change).await;
            let edited = stored(&record).await;
            let outcome = sync(&record, state.as_mut(), &[timed(0, 5.0), timed(1, 9.0), timed(2, 7.0)]).await;
            assert!(matches!(outcome, SyncOutcome::Conflict(_)), "{outcome}");
            assert_eq!(stored(&record).await, edited);
        }
    }
}

#[tokio::test]
async fn such_values_are_replaced_whole_while_they_are_all_ours() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    let all = [timed(0, 5.0), timed(1, 9.0), timed(2, 7.0)];
    for values in [&all[1..], &all, &all[..1]] {
        assert!(sync(&record, Some(&mut state), values).await.id().is_some());
        let given: Vec<_> = values.iter().map(|value| (value.measurement.unwrap(), false)).collect();
        assert_eq!(stored(&record).await, given);
    }
}

#[tokio::test]
async fn a_value_that_someone_has_removed_does_not_come_back_in_part() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    sync(&record, Some(&mut state), &[coded("Na", 120.0), coded("K", 4.0)]).await;
    edit(&record, |values| drop(values.remove(0))).await;
    let flagged = LabTestResultValue { measurement_text: Some("critically low".into()), ..coded("Na", 120.0) };
    assert!(matches!(sync(&record, Some(&mut state), &[flagged, coded("K", 4.0)]).await, SyncOutcome::Conflict(_)));
    assert_eq!(stored(&record).await, [(4.0, false)]);
}

#[tokio::test]
async fn a_value_with_only_a_name_is_not_rewritten_once_it_is_filled_in() {
    let record = SharedRecord::new();
    let ordered = [LabTestResultValue { name: Some("Hb".into()), ..Default::default() }];
    sync(&record, None, &ordered).await;
    edit(&record, |values| values[0].measurement = Some(130.0)).await;
    let filled_in = record.all("LabTestResult").await;
    assert!(matches!(sync(&record, None, &ordered).await, SyncOutcome::Unchanged(_)));
    assert_eq!(record.all("LabTestResult").await, filled_in);
}
