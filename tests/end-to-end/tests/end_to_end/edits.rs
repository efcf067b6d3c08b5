//! One item at a time, the profile, and the operations that answer with a flag.

use taltioni_bindings::chrono::NaiveDate;
use taltioni_sandbox::{Failure, PERSONAL_ID};

use super::*;

#[tokio::test]
async fn an_item_is_fetched_updated_and_deleted() {
    let (_sandbox, record) = sandbox();
    assert_eq!(record.latest("Weight").await.unwrap(), None);
    let stored =
        record.store([weight(80.0), Observation { effective_date_time: Some(day(1)), ..weight(81.0) }]).await.unwrap();
    assert_eq!(record.latest("Weight").await.unwrap().unwrap().id(), Some(&*stored[1].id));

    let first = Observation::try_from(record.get("Weight", &stored[0].id).await.unwrap().unwrap()).unwrap();
    record.update(first.clone().with("Weight", Value::number(79.0, "kg"))).await.unwrap();
    let updated = record.get("Weight", &stored[0].id).await.unwrap().unwrap();
    assert_eq!(updated.as_observation().unwrap().number("Weight", "kg"), Some(79.0));

    record.delete([&updated]).await.unwrap();
    record.delete([("Weight", &stored[1].id)]).await.unwrap();
    assert_eq!(record.get("Weight", &stored[0].id).await.unwrap(), None);
    assert!(record.update(first).await.unwrap_err().is_not_found());
    assert!(record.update(weight(1.0)).await.unwrap_err().to_string().contains("no ID"));
    assert_eq!(record.items("Weight").all().await.unwrap(), []);
}

#[tokio::test]
async fn a_profile_edit_changes_only_what_is_asked() {
    let (_sandbox, record) = sandbox();
    let born = NaiveDate::from_ymd_opt(1970, 1, 1).unwrap();
    let before = record.profile().await.unwrap();
    record.edit_profile(|profile| profile.set_birth_date(born)).await.unwrap();
    record.edit_profile(|_| {}).await.unwrap();
    let after = record.profile().await.unwrap();
    assert_eq!(after.birth_date(), Some(born));
    assert_eq!(HealthRecordProfile { date_of_birth: None, ..after }, before);
    let info = record.get_authorization_info(Default::default()).await.unwrap().authorization_info.unwrap();
    assert_eq!(info.update_profile_count, Some(1));
}

#[test]
fn a_birth_date_that_was_stored_as_finnish_midnight_is_that_day() {
    let born = |instant: &str| {
        let profile = HealthRecordProfile { date_of_birth: Some(instant.parse().unwrap()), ..Default::default() };
        profile.birth_date().map(|date| date.to_string())
    };
    for instant in ["1985-07-01T00:00:00+03:00", "1985-07-01T00:00:00+02:00", "1985-07-01T00:00:00Z"] {
        assert_eq!(born(instant).as_deref(), Some("1985-07-01"));
    }
    assert_eq!(born("0001-01-01T00:00:00Z"), None);
}

#[tokio::test]
async fn an_identifier_is_checked_and_consent_is_given_up() {
    let (_sandbox, record) = sandbox();
    assert!(record.has_personal_identifier(PERSONAL_ID).await.unwrap());
    assert!(!record.has_personal_identifier("010170-998P").await.unwrap());
    record.revoke().await.unwrap();
    assert!(record.profile().await.unwrap_err().is_access_denied());
}

#[tokio::test]
async fn success_false_is_an_error_in_each() {
    let (sandbox, record) = sandbox();
    let stored = record.store([weight(80.0)]).await.unwrap().remove(0);
    let before = record.items("Weight").all().await.unwrap();
    sandbox.fail_next(vec![Failure::Unsuccessful; 4]);
    assert!(matches!(record.update(&before[0]).await, Err(Error::NotAllStored(_))));
    let errors = [
        record.delete([&stored]).await.unwrap_err(),
        record.edit_profile(|profile| profile.first_name = None).await.unwrap_err(),
        record.revoke().await.unwrap_err(),
    ];
    assert!(errors.iter().all(|it| matches!(it, Error::Unsuccessful { .. }) && it.request_id().is_some()));
    assert_eq!(record.items("Weight").all().await.unwrap(), before);
}

#[tokio::test]
async fn a_reply_without_its_flag_is_neither_yes_nor_no() {
    let server = Server::start(|request| {
        let is_check = request.text().contains("CheckPersonalIdentifier");
        let name = if is_check { "CheckPersonalIdentifierResponse" } else { "DeleteHealthRecordItemsResponse" };
        Response::xml(answer(request, name, ""))
    });
    let record = record_at(&server);
    assert!(matches!(record.has_personal_identifier("x").await, Err(Error::Unanswered { .. })));
    assert!(record.delete([("Weight", "1")]).await.unwrap_err().is_outcome_unknown());
}

#[tokio::test]
async fn storing_back_a_listed_file_keeps_its_data_where_the_service_would_erase_it() {
    let sandbox = Sandbox::start_with(|options| options.erase_file_data = true).unwrap();
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    let id = record.upload_file(file_of(5000)).await.unwrap();
    let listed = record.items("HealthRecordFile").all().await.unwrap();
    record.store(&listed).await.unwrap();
    record.update(&listed[0]).await.unwrap();
    record.update(record.latest("HealthRecordFile").await.unwrap().unwrap()).await.unwrap();
    assert_eq!(record.download_file(&id).await.unwrap().data, file_of(5000).data);

    let bare =
        StoreHealthRecordItemsRequest { health_record_data: Some(listed.into_iter().collect()), ..Default::default() };
    record.store_health_record_items(bare).await.unwrap();
    assert!(matches!(record.download_file(&id).await, Err(Error::NoFileData { .. })));
}

#[tokio::test]
async fn each_core_type_is_stored_as_built_and_copied_to_another_record() {
    let (sandbox, record) = sandbox();
    let items: [Item; 7] = [
        Allergy::new("Birch", day(0)).into(),
        Condition::new("Diabetes", day(0)).with_code(CodedValue::new("ICD-10", "E11")).into(),
        Immunization::new("Tetanus", day(0)).into(),
        LabTestResult::new("HbA1c", day(0)).with_value("HbA1c", 48.0, "mmol/mol").into(),
        Medication::new("Metformin", day(0)).into(),
        Procedure::new("Appendectomy", day(0)).into(),
        file_of(3).into(),
    ];
    let other = sandbox.client().unwrap().record(sandbox.new_record());
    for stored in record.store(&items[..]).await.unwrap() {
        let item = record.get(stored.item.type_id().unwrap(), &stored.id).await.unwrap().unwrap();
        let json = serde_json::to_string(&item).unwrap();
        assert_eq!(serde_json::from_str::<Item>(&json).unwrap(), item);
        let copy = item.without_ids();
        assert_eq!((copy.id(), copy.version(), copy.application_id()), (None, None, None));
        other.store([copy]).await.unwrap();
    }
    assert_eq!(other.items(GetHealthRecordItemsPagedRequest::default()).all().await.unwrap().len(), 7);
    assert_eq!(Condition::try_from(items[0].clone()), Err(items[0].clone()));
}

#[tokio::test]
async fn items_are_a_stream_that_knows_its_total() {
    let (_sandbox, record) = sandbox();
    record.store([80.0, 81.0, 82.0].map(weight)).await.unwrap();
    let item_type = String::from("Weight");
    let mut items = record.items(&item_type);
    assert_eq!(record.items(item_type).all().await.unwrap().len(), 3);
    assert_eq!(items.expected_total(), None);
    let mut totals = Vec::new();
    while let Some(item) =
        std::future::poll_fn(|cx| futures_core::Stream::poll_next(std::pin::Pin::new(&mut items), cx)).await
    {
        totals.push(item.ok().and(items.expected_total()));
    }
    assert_eq!(totals, [Some(3); 3]);
}

#[test]
fn each_helper_has_a_blocking_variant() {
    let sandbox = Sandbox::start().unwrap();
    let record = blocking::Client::from(sandbox.client().unwrap()).record(ACCESS_TOKEN);
    record.check_setup(&["Weight"], &["Weight"]).unwrap();
    let report = record.sync([weight(80.0).with_source("Scale", "1")]).run().unwrap();
    let item = record.get("Weight", report.results()[0].outcome.id().unwrap()).unwrap().unwrap();
    assert_eq!(record.changes_since(&Mark::start("Weight")).unwrap().items, std::slice::from_ref(&item));
    record.delete([&record.update(item).unwrap()]).unwrap();
    assert_eq!(record.latest("Weight").unwrap(), None);
    assert_eq!(record.edit_profile(|it| it.city = Some("Oulu".into())).unwrap(), record.profile().unwrap());
    let id = record.upload_file(file_of(900)).unwrap();
    assert_eq!(record.download_file_to(&id, Download::to_writer(Vec::new())).unwrap().1, [7; 900]);
    assert!(record.has_personal_identifier(PERSONAL_ID).unwrap());
    record.revoke().unwrap();
}
