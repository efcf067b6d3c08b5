//! A sync with a `SyncState`.

use taltioni_bindings::operations::{GetHealthRecordProfile, StoreHealthRecordItems};
use taltioni_sandbox::{Failure, User};

use super::shared_record::*;
use super::*;

async fn outcome(record: &SharedRecord, state: &mut SyncState, item: Observation) -> SyncOutcome {
    let report = any_report(record.ours.sync([item]).settle_time(Duration::ZERO).with_state(state).await);
    *state = serde_json::from_str(&serde_json::to_string(state).unwrap()).unwrap();
    report.results()[0].outcome.clone()
}

#[tokio::test]
async fn a_correction_is_left_alone_until_the_source_changes_the_same_member() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    let id = outcome(&record, &mut state, glucose(1, 15.1)).await.id().unwrap().to_owned();
    record.theirs.edit("BloodGlucose", &id, |item| set_glucose(item, 5.1)).await.unwrap();
    for _ in 0..2 {
        assert_eq!(outcome(&record, &mut state, glucose(1, 15.1)).await, SyncOutcome::Kept(id.clone()));
    }

    let SyncOutcome::Conflict(conflict) = outcome(&record, &mut state, glucose(1, 16.3)).await else { panic!() };
    assert_eq!(conflict.members, ["observation_items[Glucose].value"]);
    assert_eq!([glucose_of(&conflict.source), glucose_of(&conflict.stored)], [16.3, 5.1]);
    assert!(!format!("{conflict:?}").contains("16.3"));
    assert_eq!(glucose_of(&record.all("BloodGlucose").await[0]), 5.1);

    assert!(state.forget("BloodGlucose", "Manual", "1"));
    assert_eq!(outcome(&record, &mut state, glucose(1, 16.3)).await, SyncOutcome::Updated(id));
}

#[tokio::test]
async fn a_deleted_item_stays_deleted_and_comes_back_only_with_no_state() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    let id = outcome(&record, &mut state, glucose(1, 5.1)).await.id().unwrap().to_owned();
    record.theirs.delete([("BloodGlucose", &id)]).await.unwrap();
    for value in [5.1, 5.1, 6.0] {
        assert_eq!(outcome(&record, &mut state, glucose(1, value)).await, SyncOutcome::Deleted(id.clone()));
    }
    assert_eq!(record.all("BloodGlucose").await, []);
    assert_eq!(record.ours.sync([glucose(1, 5.1)]).await.unwrap().to_string(), "1 item, 1 created");
}

#[tokio::test]
async fn only_what_the_source_had_set_is_cleared() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    let noted = Observation { notes: Some("fasting".into()), private: Some(true), ..glucose(1, 5.1) };
    let id = outcome(&record, &mut state, noted).await.id().unwrap().to_owned();
    record.theirs.edit("BloodGlucose", &id, |item| item.set_tags("reviewed")).await.unwrap();
    assert_eq!(outcome(&record, &mut state, glucose(1, 5.1)).await, SyncOutcome::Updated(id));
    let item = record.all("BloodGlucose").await.remove(0);
    assert_eq!((item.notes(), item.tags(), item.private()), (None, Some("reviewed"), Some(true)));
}

#[tokio::test]
async fn no_item_is_read_when_nothing_has_changed() {
    for page_base in [0, 1] {
        let record = SharedRecord::with(|options| options.page_base = page_base);
        let readings = || (0..300).map(|number| glucose(number, 5.1));
        let mut state = SyncState::new();
        record.ours.sync(readings()).with_state(&mut state).await.unwrap();
        record.theirs.store([glucose(1, 14.2)]).await.unwrap();
        record.take_traffic();

        let report = record.ours.sync(readings()).with_state(&mut state).await.unwrap();
        assert_eq!(report.to_string(), "300 items, 300 unchanged");
        let (_, replies) = record.take_traffic();
        assert!(replies.len() <= 4 && !replies.concat().contains("mmol/l"), "{replies:?}");
    }
}

#[tokio::test]
async fn a_state_serves_one_record_and_application_whatever_the_token() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    outcome(&record, &mut state, glucose(1, 5.1)).await;
    let client = record.sandbox.client().unwrap();
    for other in [&client.record(record.sandbox.new_record()), &record.theirs] {
        let error = other.sync([glucose(2, 5.1)]).with_state(&mut state).await.unwrap_err();
        assert!(matches!(error, Error::WrongRecord { .. }), "{error}");
    }
    let renewed = record.sandbox.share(ACCESS_TOKEN, record.sandbox.application(), User::Owner);
    let report = client.record(renewed.unwrap()).sync([glucose(1, 5.1)]).with_state(&mut state).await.unwrap();
    assert_eq!(report.to_string(), "1 item, 1 unchanged");
}

#[tokio::test]
async fn a_state_holds_no_value_and_a_cut_one_does_not_open() {
    use base64::Engine;
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    outcome(&record, &mut state, Observation { notes: Some("fasting".into()), ..glucose(1, 5.125) }).await;
    let text = state.to_string();
    let bytes = base64::engine::general_purpose::URL_SAFE_NO_PAD.decode(text.strip_prefix("1:").unwrap()).unwrap();
    for value in [b"fasting".as_slice(), b"Manual", b"Glucose", b"5.125", &5.125_f64.to_be_bytes()] {
        assert!(!bytes.windows(value.len()).any(|window| window == value));
    }
    assert_eq!(format!("\u{FEFF}{text}\r\n").parse::<SyncState>().unwrap(), state);
    assert!((0..text.len()).all(|end| text[..end].parse::<SyncState>().is_err()));
}

#[tokio::test]
async fn an_update_with_an_unknown_outcome_is_not_taken_for_an_edit() {
    for failure in [Failure::HangUpAfter, Failure::HangUpBefore] {
        for next in [5.0, 6.0, 15.0] {
            let record = SharedRecord::new();
            let mut state = SyncState::new();
            outcome(&record, &mut state, glucose(1, 5.0)).await;
            record.sandbox.fail_next_of::<StoreHealthRecordItems>([failure.clone()]);
            let noted = Observation { notes: Some("high".into()), ..glucose(1, 15.0) };
            let syncing = record.ours.sync([noted]).settle_time(Duration::from_secs(60)).with_state(&mut state);
            // The process stops while it waits to find out.
            let mut syncing = syncing.into_future();
            while record.sandbox.failures_left() > 0 {
                assert!(tokio::time::timeout(Duration::from_millis(20), &mut syncing).await.is_err());
            }
            assert!(tokio::time::timeout(Duration::from_millis(200), syncing).await.is_err());

            let outcome = outcome(&record, &mut state, glucose(1, next)).await;
            assert!(matches!(outcome, SyncOutcome::Updated(_) | SyncOutcome::Unchanged(_)), "{failure:?} {outcome}");
            let item = record.all("BloodGlucose").await.remove(0);
            assert_eq!((glucose_of(&item), item.notes()), (next, None));
        }
    }
}

#[tokio::test]
async fn an_edit_or_a_deletion_before_the_read_back_stands() {
    let correct = |theirs: &blocking::Record| {
        let item = theirs.latest("BloodGlucose").unwrap().unwrap();
        theirs.edit("BloodGlucose", item.id().unwrap(), |item| set_glucose(item, 9.9)).unwrap();
    };
    for is_update in [false, true] {
        let record = SharedRecord::new();
        let mut state = SyncState::new();
        if is_update {
            outcome(&record, &mut state, glucose(1, 4.0)).await;
            record.before("GetHealthRecordItem", 2, correct);
        } else {
            record.after("StoreHealthRecordItems", correct);
        }
        outcome(&record, &mut state, glucose(1, 5.0)).await;
        assert!(matches!(outcome(&record, &mut state, glucose(1, 5.0)).await, SyncOutcome::Kept(_)));
        assert!(matches!(outcome(&record, &mut state, glucose(1, 6.0)).await, SyncOutcome::Conflict(_)));
    }

    let record = SharedRecord::new();
    let mut state = SyncState::new();
    record.after("StoreHealthRecordItems", |theirs| theirs.delete(theirs.latest("BloodGlucose").unwrap()).unwrap());
    for _ in 0..3 {
        assert_eq!(outcome(&record, &mut state, glucose(1, 5.0)).await, SyncOutcome::NotReadBack);
    }
    assert_eq!(record.all("BloodGlucose").await, []);
}

#[tokio::test]
async fn the_duplicate_that_was_chosen_is_kept() {
    let record = SharedRecord::new();
    let mut state = SyncState::new();
    outcome(&record, &mut state, glucose(1, 5.0)).await;
    let chosen = record.ours.store([glucose(1, 6.0)]).await.unwrap().remove(0).id;
    let report = any_report(record.ours.sync([glucose(1, 5.0)]).with_state(&mut state).await);
    record.ours.resolve_duplicates(&report.results()[0], &chosen).await.unwrap();
    assert_eq!(outcome(&record, &mut state, glucose(1, 5.0)).await, SyncOutcome::Kept(chosen));
}

#[tokio::test]
async fn a_refused_call_is_not_taken_for_another_record_and_binds_nothing() {
    let record = SharedRecord::new();
    let client = record.sandbox.client().unwrap();
    let mut state = SyncState::new();
    let mut mark = Mark::start("BloodGlucose");
    for _ in 0..2 {
        let revoked = client.record("revoked");
        assert!(revoked.sync([glucose(1, 5.0)]).with_state(&mut state).await.unwrap_err().is_access_denied());
        assert!(revoked.changes_since(&mark).await.unwrap_err().is_access_denied());
        record.sandbox.fail_next_of::<GetHealthRecordProfile>([Failure::SenderFault(SenderFaultCode::ValidationError)]);
        let error = client.record(ACCESS_TOKEN).sync([glucose(1, 5.0)]).with_state(&mut state).await.unwrap_err();
        assert!(error.sender_fault().is_some(), "{error}");

        assert!(outcome(&record, &mut state, glucose(1, 5.0)).await.id().is_some());
        mark = record.ours.changes_since(&mark).await.unwrap().mark;
    }
}

#[tokio::test]
async fn an_upload_does_not_overwrite_content_that_someone_has_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scan");
    std::fs::write(&path, "ours").unwrap();
    let file = |data| HealthRecordFile { data, effective_date_time: Some(day(0)), ..file_of(0) }.with_source("S", "1");
    let upload = || [file(Some(Upload::from_path(&path).unwrap().into()))];
    for is_during_retry in [false, true] {
        let record = SharedRecord::new();
        let mut state = SyncState::new();
        let id = first_id(&record.ours.sync(upload()).with_state(&mut state).await.unwrap());
        let replace = |item: &mut Item| item.as_file_mut().unwrap().data = file_of(20).data;
        if is_during_retry {
            let id = id.clone();
            record.sandbox.fail_next_of::<StoreHealthRecordItems>([Failure::ReceiverFault]);
            record.after("StoreHealthRecordItems", move |theirs| drop(theirs.edit("HealthRecordFile", &id, replace)));
        } else {
            record.theirs.edit("HealthRecordFile", &id, replace).await.unwrap();
            record.ours.sync([file(None)]).with_state(&mut state).await.unwrap();
        }
        let report = any_report(record.ours.sync(upload()).settle_time(Duration::ZERO).with_state(&mut state).await);
        assert_eq!(report.to_string(), "1 item, 1 in conflict");
        assert_eq!(record.theirs.download_file(&id).await.unwrap().data, file_of(20).data);
    }
}

#[tokio::test]
async fn an_item_that_the_state_knows_does_not_stand_for_another_source() {
    let record = SharedRecord::with(|options| options.lowercase_sources = true);
    let mut state = SyncState::new();
    outcome(&record, &mut state, glucose(1, 5.0).with_source("meter", "aB")).await;
    outcome(&record, &mut state, glucose(2, 9.0).with_source("meter", "ab")).await;
    assert_eq!(record.all("BloodGlucose").await.iter().map(glucose_of).collect::<Vec<_>>(), [5.0, 9.0]);
}

/// A service with one reading, whose IDs and times are always the same.
fn fixed_service(glucose: f64, version: &'static str) -> Server {
    Server::start(move |request| {
        let item = format!(
            "<a:Observations><a:Observation><a:ApplicationId>{APPLICATION_ID}</a:ApplicationId>\
             <a:TypeId>BloodGlucose</a:TypeId><a:Id>17</a:Id><a:Version>{version}</a:Version>\
             <a:EffectiveDateTime>2013-01-02T17:00:00Z</a:EffectiveDateTime><a:AuditInfo>\
             <a:SourceSystem>Manual</a:SourceSystem><a:IdInSourceSystem>1</a:IdInSourceSystem></a:AuditInfo>\
             <a:ObservationItems><a:ObservationItem><a:TypeId>Glucose</a:TypeId><a:ValueType>Number</a:ValueType>\
             <a:NumberValue>{glucose}</a:NumberValue><a:Unit>mmol/l</a:Unit></a:ObservationItem></a:ObservationItems>\
             </a:Observation></a:Observations>"
        );
        let action = request.header("SOAPAction").unwrap().trim_matches('"');
        let operation = action.rsplit('/').next().unwrap();
        let content = match operation {
            "GetHealthRecordProfile" => "<Profile><a:Id>record-1</a:Id></Profile>".to_owned(),
            _ if request.element("Page").is_some_and(|page| page != "0") => String::new(),
            _ => format!("<HealthRecordData>{item}</HealthRecordData>"),
        };
        Response::xml(answer(request, &format!("{operation}Response"), &content))
    })
}

#[tokio::test]
async fn a_stored_state_still_tells_a_correction_from_a_change_in_the_source() {
    let stored = concat!(
        "1:AeOmD2GyQOUaAAAAAWO0yG_DdT82AAAAAAH6cUVYaVHe7BcKg0_IbRf-AAAAAjE3AXJDf7pLh8DTAAAAAuDmI3vxI1ZY8ZYHvE_9IQTx",
        "lge8T_0hBELSGeDmtLnByy8GEnYSHRDLLwYSdhIdEEP1tOKcShm-"
    );
    let mut state = SyncState::new();
    record_at(&fixed_service(15.1, "1")).sync([glucose(1, 15.1)]).with_state(&mut state).await.unwrap();
    assert_eq!(state.to_string(), stored);

    let mut state: SyncState = stored.parse().unwrap();
    let report = record_at(&fixed_service(5.1, "2")).sync([glucose(1, 15.1)]).with_state(&mut state).await.unwrap();
    assert_eq!(report.results()[0].outcome, SyncOutcome::Kept("17".into()));
}
