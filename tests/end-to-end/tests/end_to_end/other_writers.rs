//! The helpers beside another application's items and edits.

use taltioni_bindings::operations::{GetHealthRecordItem, GetHealthRecordItemsPaged};
use taltioni_sandbox::Failure;

use super::shared_record::*;
use super::*;

fn warfarin() -> Medication {
    Medication { strength: Some("5 mg".into()), ..Medication::new("Warfarin", day(0)) }
}

fn lower_dose(item: &mut Item) {
    item.as_medication_mut().unwrap().strength = Some("3 mg".into());
}

fn strength(item: &Item) -> &str {
    item.as_medication().unwrap().strength.as_deref().unwrap()
}

#[tokio::test]
async fn another_applications_items_with_our_source_are_not_ours() {
    for ignores_filter in [false, true] {
        let record = SharedRecord::with(|options| options.ignore_application_filter = ignores_filter);
        record.theirs.store([glucose(1, 14.2), glucose(1, 14.2)]).await.unwrap();
        let theirs = record.all("BloodGlucose").await;
        assert_eq!(record.ours.find_by_source("BloodGlucose", "Manual", "1").await.unwrap(), None);

        let report = record.ours.sync([glucose(1, 5.1)]).await.unwrap();
        assert_eq!(report.to_string(), "1 item, 1 created");
        let id = first_id(&report);
        record.theirs.edit("BloodGlucose", &id, |item| item.set_notes("seen")).await.unwrap();
        let found = record.ours.find_by_source("BloodGlucose", "Manual", "1").await.unwrap().unwrap();
        assert_eq!((found.id(), glucose_of(&found)), (Some(&*id), 5.1));

        assert_eq!(record.ours.delete_by_source("BloodGlucose", "Manual", "1").await.unwrap(), [id]);
        assert_eq!(record.all("BloodGlucose").await, theirs);
    }
}

#[tokio::test]
async fn writing_a_stale_item_is_a_conflict_that_changes_nothing() {
    let record = SharedRecord::new();
    let stored = record.ours.store([warfarin()]).await.unwrap().remove(0);
    let read = record.ours.get("Medication", &stored.id).await.unwrap().unwrap();
    record.theirs.edit("Medication", &stored.id, lower_dose).await.unwrap();
    let after_the_doctor = record.all("Medication").await;
    for mut stale in [read, stored.item] {
        stale.set_notes("with food");
        assert!(record.ours.update(&stale).await.unwrap_err().is_conflict());
        let report = record.ours.store([&stale]).await.unwrap_err().into_store_report().unwrap();
        assert!(report.failures().next().unwrap().outcome.to_string().contains("someone else"));
    }
    assert_eq!(record.all("Medication").await, after_the_doctor);
}

#[tokio::test]
async fn updates_in_a_row_work_while_no_one_else_writes() {
    for checks_versions in [false, true] {
        let record = SharedRecord::with(|options| options.refuse_stale_versions = checks_versions);
        let mut stored = record.ours.store([warfarin()]).await.unwrap().remove(0);
        stored.item.set_notes("one");
        let mut updated = record.ours.update(&stored).await.unwrap();
        assert_eq!(updated.item, record.all("Medication").await[0]);
        for notes in ["two", "three"] {
            updated.item.set_notes(notes);
            record.ours.update(&updated).await.unwrap();
            assert_eq!(record.all("Medication").await[0].notes(), Some(notes));
        }
    }
}

#[tokio::test]
async fn an_edit_starts_over_from_the_other_writers_version() {
    let record = SharedRecord::new();
    let id = record.ours.store([warfarin()]).await.unwrap().remove(0).id;
    let their_id = id.clone();
    record.before("GetHealthRecordItem", 2, move |theirs| drop(theirs.edit("Medication", &their_id, lower_dose)));
    let mut seen = Vec::new();
    let editing = record.ours.edit("Medication", &id, |item| {
        seen.push(strength(item).to_owned());
        item.set_notes("with food");
    });
    let edited = editing.await.unwrap().item;
    assert_eq!(seen, ["5 mg", "3 mg"]);
    assert_eq!((strength(&edited), edited.notes()), ("3 mg", Some("with food")));
    assert_eq!(record.all("Medication").await, [edited]);
}

#[tokio::test]
async fn a_profile_edit_merges_other_members_and_conflicts_on_its_own() {
    let record = SharedRecord::new();
    let set_blood_type = |blood_type: &'static str| {
        move |theirs: &blocking::Record| drop(theirs.edit_profile(|it| it.blood_type = Some(blood_type.into())))
    };
    record.before("GetHealthRecordProfile", 2, set_blood_type("O-"));
    let merged = record.ours.edit_profile(|it| it.city = Some("Oulu".into())).await.unwrap();
    assert_eq!((merged.city.as_deref(), merged.blood_type.as_deref()), (Some("Oulu"), Some("O-")));

    record.before("GetHealthRecordProfile", 2, set_blood_type("A+"));
    assert!(record.ours.edit_profile(|it| it.blood_type = Some("B".into())).await.unwrap_err().is_conflict());
    assert_eq!(record.ours.profile().await.unwrap().blood_type.as_deref(), Some("A+"));
}

#[tokio::test]
async fn an_item_made_private_after_the_lookup_of_a_sync_stays_private() {
    let record = SharedRecord::new();
    let id = first_id(&record.ours.sync([glucose(1, 5.1)]).await.unwrap());
    record.before("GetHealthRecordItem", 1, move |theirs| {
        theirs.edit("BloodGlucose", &id, |item| item.set_private(true)).unwrap();
    });
    record.ours.sync([glucose(1, 6.2)]).replace().await.unwrap();
    let item = record.all("BloodGlucose").await.remove(0);
    assert_eq!((glucose_of(&item), item.private()), (6.2, Some(true)));
}

#[tokio::test]
async fn a_value_that_the_user_added_is_kept_unless_the_sync_replaces() {
    let record = SharedRecord::new();
    let pressure = |systolic| {
        Observation::new("BloodPressure", day(0))
            .with("Systolic", Value::number(systolic, "mmHg"))
            .with("Diastolic", Value::number(80.0, "mmHg"))
            .with_source("Cuff", "1")
    };
    let values = async || {
        let stored = record.all("BloodPressure").await.remove(0).into_observation().unwrap();
        [stored.number("Systolic", "mmHg"), stored.number("Pulse", "1/min")]
    };
    let id = first_id(&record.ours.sync([pressure(120.0)]).await.unwrap());
    let pulse = ObservationItem::new("Pulse", Value::number(61.0, "1/min"));
    let add_pulse = |item: &mut Item| {
        item.as_observation_mut().unwrap().observation_items.as_mut().unwrap().push(pulse.clone());
    };
    record.theirs.edit("BloodPressure", &id, add_pulse).await.unwrap();

    assert_eq!(record.ours.sync([pressure(120.0)]).await.unwrap().to_string(), "1 item, 1 unchanged");
    record.ours.sync([pressure(125.0)]).await.unwrap();
    assert_eq!(values().await, [Some(125.0), Some(61.0)]);
    let kept = record.ours.sync([pressure(130.0)]).create_only().await.unwrap();
    assert_eq!(kept.results()[0].outcome, SyncOutcome::Kept(id));
    record.ours.sync([pressure(125.0)]).replace().await.unwrap();
    assert_eq!(values().await, [Some(125.0), None]);
}

#[tokio::test]
async fn a_second_read_through_one_client_cannot_put_back_what_the_first_has_changed() {
    let record = SharedRecord::new();
    let client = record.sandbox.client().unwrap();
    let first = client.record(ACCESS_TOKEN);
    for second in [first.clone(), client.record(ACCESS_TOKEN)] {
        let id = first.store([warfarin()]).await.unwrap().remove(0).id;
        let mut lowered = first.get("Medication", &id).await.unwrap().unwrap();
        let mut noted = second.items("Medication").all().await.unwrap().pop().unwrap();
        lower_dose(&mut lowered);
        first.update(lowered).await.unwrap();
        noted.set_notes("with food");
        assert!(second.update(noted).await.unwrap_err().is_conflict());
        assert_eq!(strength(&record.all("Medication").await.pop().unwrap()), "3 mg");
    }
}

#[tokio::test]
async fn one_value_can_undo_its_own_update_but_not_an_edit() {
    let record = SharedRecord::new();
    let stored = record.ours.store([warfarin()]).await.unwrap().remove(0);
    let read = record.ours.get("Medication", &stored.id).await.unwrap().unwrap();
    let mut lowered = read.clone();
    lower_dose(&mut lowered);
    record.ours.update(lowered).await.unwrap();
    assert_eq!(strength(&record.ours.update(&read).await.unwrap().item), "5 mg");

    record.ours.edit("Medication", &stored.id, lower_dose).await.unwrap();
    for stale in [read, stored.item] {
        assert!(record.ours.update(stale).await.unwrap_err().is_conflict());
    }
}

#[tokio::test]
async fn a_stored_item_is_checked_by_a_client_that_did_not_store_it() {
    let record = SharedRecord::new();
    let mut stored = record.ours.store([warfarin(), warfarin()]).await.unwrap();
    record.theirs.edit("Medication", &stored[1].id, lower_dose).await.unwrap();
    stored.iter_mut().for_each(|stored| stored.item.set_notes("with food"));
    let restarted = record.sandbox.client().unwrap().record(ACCESS_TOKEN);
    restarted.update(&stored[0]).await.unwrap();
    assert!(restarted.update(&stored[1]).await.unwrap_err().is_conflict());
    assert!(restarted.store([&stored[1]]).await.is_err());
    assert_eq!(strength(&record.all("Medication").await[1]), "3 mg");
}

#[tokio::test]
async fn an_item_that_could_not_be_read_back_is_still_checked() {
    let record = SharedRecord::new();
    let id = record.theirs.store([warfarin()]).await.unwrap().remove(0).id;
    let pass = Failure::Delay(Duration::ZERO);
    record.sandbox.fail_next_of::<GetHealthRecordItem>([pass.clone(), pass.clone(), Failure::ReceiverFault]);
    let edited = record.ours.edit("Medication", &id, |item| item.set_notes("with food")).await.unwrap();
    record.theirs.edit("Medication", &id, lower_dose).await.unwrap();
    assert!(record.ours.update(&edited).await.unwrap_err().is_conflict());

    let id = record.theirs.upload_file(file_of(10)).await.unwrap();
    let mut file = record.ours.get("HealthRecordFile", &id).await.unwrap().unwrap();
    file.set_notes("a scan");
    record.sandbox.fail_next_of::<GetHealthRecordItemsPaged>([pass, Failure::ReceiverFault]);
    record.ours.update(&file).await.unwrap();
    assert_eq!(record.sandbox.failures_left(), 0);
    let replace = |item: &mut Item| item.as_file_mut().unwrap().data = file_of(20).data;
    record.theirs.edit("HealthRecordFile", &id, replace).await.unwrap();
    assert!(record.ours.update(&file).await.unwrap_err().is_conflict());
}

#[tokio::test]
async fn a_change_before_the_read_back_is_not_taken_for_rounding() {
    let record = SharedRecord::new();
    let id = record.theirs.store([Medication { frequency: Some(2.5), ..warfarin() }]).await.unwrap().remove(0).id;
    let mut read = record.ours.get("Medication", &id).await.unwrap().unwrap();
    read.set_notes("with food");
    record.before("GetHealthRecordItem", 2, move |theirs| {
        theirs.edit("Medication", &id, |item| item.as_medication_mut().unwrap().frequency = Some(2.0)).unwrap();
    });
    record.ours.update(&read).await.unwrap();
    assert!(record.ours.update(&read).await.unwrap_err().is_conflict());
}

#[tokio::test]
async fn a_stored_item_stays_stale_however_much_this_client_writes_after_an_edit() {
    for (is_their_edit, later_edits) in [(true, 1), (false, 40)] {
        let record = SharedRecord::new();
        let stored = record.ours.store([warfarin()]).await.unwrap().remove(0);
        let editor = if is_their_edit { &record.theirs } else { &record.ours };
        editor.edit("Medication", &stored.id, lower_dose).await.unwrap();
        let mut stale = stored.item;
        for number in 0..later_edits {
            record.ours.edit("Medication", &stored.id, |item| item.set_notes(number.to_string())).await.unwrap();
            stale.set_notes(number.to_string());
        }
        assert!(record.ours.update(stale).await.unwrap_err().is_conflict());
    }
}

#[tokio::test]
async fn two_readers_of_one_client_conflict_on_the_same_member() {
    let record = SharedRecord::new();
    let id = record.theirs.store([warfarin()]).await.unwrap().remove(0).id;
    let client = record.sandbox.client().unwrap();
    let [first, second] = [(); 2].map(|()| client.record(ACCESS_TOKEN));
    let mut lowered = first.get("Medication", &id).await.unwrap().unwrap();
    let mut raised = second.get("Medication", &id).await.unwrap().unwrap();
    lower_dose(&mut lowered);
    raised.as_medication_mut().unwrap().strength = Some("7 mg".into());

    let report = first.store([&lowered, &raised]).await.unwrap_err().into_store_report().unwrap();
    assert!(report.results()[1].outcome.to_string().contains("same ID"));
    assert!(second.update(raised).await.unwrap_err().is_conflict());
    assert_eq!(strength(&record.all("Medication").await[0]), "3 mg");
}

#[tokio::test]
async fn an_edit_can_clear_the_content_of_a_file() {
    let record = SharedRecord::new();
    let id = record.ours.upload_file(file_of(10)).await.unwrap();
    record.ours.edit("HealthRecordFile", &id, |item| item.as_file_mut().unwrap().data = None).await.unwrap();
    assert!(record.theirs.download_file(&id).await.unwrap().data.unwrap().is_empty());
}

#[tokio::test]
async fn a_name_is_never_left_beside_the_code_of_another() {
    let record = SharedRecord::new();
    let source = || [warfarin().with_source("Pharmacy", "1")];
    let id = first_id(&record.ours.sync(source()).await.unwrap());
    let change_drug = |item: &mut Item| {
        let medication = item.as_medication_mut().unwrap();
        medication.name = Some("Apixaban".into());
        medication.name_code = Some(CodedValue::new("ATC", "B01AF02"));
    };
    record.theirs.edit("Medication", &id, change_drug).await.unwrap();
    record.ours.sync(source()).await.unwrap();
    let synced = record.all("Medication").await.remove(0).into_medication().unwrap();
    assert_eq!((synced.name.as_deref(), synced.name_code), (Some("Warfarin"), None));
}
