//! What the sandbox's operations do.

use crate::*;

async fn kilograms(record: &Record, request: GetHealthRecordItemsRequest) -> Vec<f64> {
    let data = record.get_health_record_items(request).await.unwrap().health_record_data.unwrap();
    data.observations().iter().filter_map(|it| it.number("Weight", "kg")).collect()
}

#[tokio::test]
async fn items_are_filtered_updated_and_deleted() {
    let (sandbox, record) = sandbox();
    let on = |number| Observation {
        effective_date_time: Some(day(number)),
        ..weight(number as f64).with_source("Scale", number.to_string())
    };
    let stored = record.store([on(3), on(1), on(2)]).await.unwrap();
    record.store([Allergy::default()]).await.unwrap();
    let between = GetHealthRecordItemsRequest {
        start_date_time: Some(day(2)),
        end_date_time: Some(day(3)),
        ..Default::default()
    };
    assert_eq!(kilograms(&record, between.clone()).await, [2.0, 3.0]);
    assert_eq!(
        kilograms(&record, GetHealthRecordItemsRequest { find_by_last_updated: Some(true), ..between }).await,
        [0.0; 0]
    );
    assert_eq!(
        kilograms(
            &record,
            GetHealthRecordItemsRequest { item_types: Some(vec!["Allergy".into()]), ..Default::default() }
        )
        .await,
        [0.0; 0]
    );
    assert_eq!(kilograms(&sandbox.client().unwrap().record(sandbox.new_record()), Default::default()).await, [0.0; 0]);

    let latest = GetLatestHealthRecordItemRequest { item_type: Some("Weight".into()), ..Default::default() };
    let latest = record.get_latest_health_record_item(latest).await.unwrap().health_record_data.unwrap().observations()
        [0]
    .clone();
    assert_eq!(
        record.store([latest.clone().with("Weight", Value::number(9.0, "kg"))]).await.unwrap()[0].id,
        stored[0].id
    );
    let found = record.find_by_source("Weight", "Scale", "3").await.unwrap().unwrap();
    assert!(found.id() == latest.id.as_deref() && found.version() != latest.version.as_deref());
    assert_eq!(record.find_by_source("Weight", "Other", "3").await.unwrap(), None);

    let info = ItemInfo { item_type: Some("Weight".into()), item_id: Some(stored[1].id.clone()), ..Default::default() };
    let delete = DeleteHealthRecordItemsRequest { health_record_items: Some(vec![info]), ..Default::default() };
    let other_record = sandbox.client().unwrap().record(sandbox.new_record());
    assert!(other_record.delete_health_record_items(delete.clone()).await.unwrap_err().is_not_found());
    assert_eq!(record.delete_health_record_items(delete).await.unwrap().success, Some(true));
    assert_eq!(kilograms(&record, Default::default()).await, [2.0, 9.0]);
}

#[tokio::test]
async fn only_get_health_record_item_gives_file_data() {
    for mtom in [false, true] {
        let sandbox = Sandbox::start_with(|options| options.mtom = mtom).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        let id = record.upload_file(HealthRecordFile::new("a", "a/b", vec![7; 2000])).await.unwrap();
        let listed = record.items("HealthRecordFile").all().await.unwrap();
        assert!(matches!(&listed[..], [Item::HealthRecordFile(file)] if file.data.is_none()));
        record.store(listed).await.unwrap();
        assert_eq!(*record.download_file(&id).await.unwrap().data.unwrap(), [7; 2000]);
    }
}

#[tokio::test]
async fn profiles_codes_and_revocation() {
    let (sandbox, record) = sandbox();
    let client = sandbox.client().unwrap();
    let mut profile = record.get_health_record_profile(Default::default()).await.unwrap().profile.unwrap();
    profile.first_name = Some("Changed".into());
    let update = UpdateHealthRecordProfileRequest { profile: Some(profile.clone()), ..Default::default() };
    assert_eq!(record.update_health_record_profile(update).await.unwrap().success, Some(true));
    assert_eq!(
        record.get_user_profile(Default::default()).await.unwrap().user_profile.unwrap().first_name,
        profile.first_name
    );
    for (id, is_match) in [(taltioni_sandbox::PERSONAL_ID, true), ("other", false)] {
        let request = CheckPersonalIdentifierRequest { personal_identifier: Some(id.into()), ..Default::default() };
        assert_eq!(record.check_personal_identifier(request).await.unwrap().is_match, Some(is_match));
    }
    let create = CreateHealthRecordProfileRequest { profile: Some(profile.clone()), ..Default::default() };
    assert!(
        client.create_health_record_profile(create).await.unwrap().person_id.is_some_and(|id| Some(id) != profile.id)
    );

    let code_filter = Some(CodeFilter { vocabulary_name: Some("PerformerType".into()), ..Default::default() });
    assert_eq!(client.get_codes(GetCodesRequest { code_filter, ..Default::default() }).await.unwrap().codes().len(), 2);
    let core = GetHealthRecordItemTypesRequest { exclude_observation_types: Some(true), ..Default::default() };
    assert_eq!(client.get_health_record_item_types(core).await.unwrap().item_types().len(), 7);
    assert_eq!(
        client.get_application_info(Default::default()).await.unwrap().application_info.unwrap().name.unwrap(),
        "MyTaltioniApp"
    );

    let info = record.get_authorization_info(Default::default()).await.unwrap().authorization_info.unwrap();
    assert_eq!(
        (info.get_profile_count, info.update_profile_count, info.store_items_count),
        (Some(1), Some(1), Some(0))
    );
    record.remove_application_authorization(Default::default()).await.unwrap();
    let other = sandbox.new_record();
    sandbox.revoke(&other);
    for record in [record, client.record(other)] {
        assert!(record.get_user_profile(Default::default()).await.unwrap_err().is_access_denied());
    }
}

#[tokio::test]
async fn the_secret_and_the_clock_are_checked() {
    let (sandbox, record) = sandbox();
    let wrong = sandbox.client_builder().credentials(APPLICATION_ID, "wrong").build().unwrap();
    assert!(wrong.get_codes(Default::default()).await.unwrap_err().to_string().contains("AuthCode is wrong"));
    sandbox.advance_clock(Duration::from_secs(360));
    assert!(record.get_user_profile(Default::default()).await.unwrap_err().to_string().contains("Timestamp"));
}
