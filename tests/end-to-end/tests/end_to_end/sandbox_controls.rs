//! What a test can make the sandbox do.

use taltioni_bindings::oauth::ErrorCode;
use taltioni_sandbox::{Application, Failure, User};

use super::*;

fn shared_with(sandbox: &Sandbox, application: &Application) -> Record {
    application.client().unwrap().record(sandbox.share(ACCESS_TOKEN, application, User::Owner).unwrap())
}

async fn count(record: &Record, criteria: impl Into<GetHealthRecordItemsPagedRequest>) -> usize {
    record.items(criteria).all().await.unwrap().len()
}

#[tokio::test]
async fn only_a_hang_up_after_the_write_stores_the_item() {
    let sandbox = Sandbox::start().unwrap();
    let client = sandbox.client_builder().timeout(Duration::from_secs(1)).retry(RetryPolicy::default().retries(0));
    let record = client.build().unwrap().record(ACCESS_TOKEN);
    let failed = async |failure| {
        sandbox.fail_next([failure]);
        record.store([weight(80.0)]).await.unwrap_err()
    };
    assert!(failed(Failure::HangUpBefore).await.http().is_none());
    assert!(matches!(kind(&failed(Failure::Stall).await), CallErrorKind::Timeout));
    assert_eq!(failed(Failure::Status(429)).await.http().unwrap().status(), 429);
    assert!(failed(Failure::SenderFault(SenderFaultCode::AccessDenied)).await.is_access_denied());
    assert!(failed(Failure::ReceiverFault).await.receiver_fault().is_some());
    assert_eq!(count(&record, "Weight").await, 0);
    assert!(failed(Failure::HangUpAfter).await.is_outcome_unknown());
    assert_eq!(count(&record, "Weight").await, 1);

    assert!(failed(Failure::Delay(Duration::from_millis(1300))).await.is_outcome_unknown());
    while count(&record, "Weight").await < 2 {
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}

#[tokio::test]
async fn a_page_is_no_larger_than_the_cap() {
    let sandbox = Sandbox::start_with(|options| options.max_page_size = Some(2)).unwrap();
    let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
    record.store([80.0; 5].map(weight)).await.unwrap();
    let request = GetHealthRecordItemsPagedRequest { page_size: Some(100), ..Default::default() };
    let page = record.get_health_record_items_paged(request).await.unwrap();
    assert_eq!((page.health_record_data.unwrap().observations().len(), page.expected_count), (2, Some(5)));
    assert_eq!(count(&record, "Weight").await, 5);
}

#[tokio::test]
async fn each_oauth_error_can_be_had() {
    let sandbox = Sandbox::start().unwrap();
    let oauth = sandbox.oauth().unwrap();
    let consent = || {
        let (url, pending) = oauth.authorize().start();
        pending.callback(&sandbox.grant(&url).unwrap())
    };
    let codes = "invalid_request unauthorized_client access_denied unsupported_response_type server_error \
                 temporarily_unavailable invalid_client invalid_grant";
    for code in codes.split(' ').map(ErrorCode::from) {
        sandbox.fail_next_authorization(code.clone());
        assert_eq!(consent().unwrap_err().code(), Some(&code));
        sandbox.fail_next_token_request(code.clone());
        assert_eq!(oauth.exchange(consent().unwrap()).await.unwrap_err().code(), Some(&code));
    }
    oauth.exchange(consent().unwrap()).await.unwrap();
}

#[tokio::test]
async fn an_application_reaches_only_the_types_that_it_has_rights_to() {
    let (sandbox, record) = sandbox();
    let stored = record.store([Item::from(weight(80.0)), Allergy::new("Birch", day(0)).into()]).await.unwrap();
    let viewer =
        sandbox.add_application("Viewer", |rights| (rights.read, rights.write) = (vec!["Weight".into()], vec![]));
    let viewed = shared_with(&sandbox, &viewer);
    assert_eq!(count(&viewed, GetHealthRecordItemsPagedRequest::default()).await, 1);
    let errors = [
        viewed.items("Allergy").all().await.unwrap_err(),
        viewed.store([weight(1.0)]).await.unwrap_err(),
        viewed.delete([&stored[0]]).await.unwrap_err(),
        viewed.edit_profile(|profile| profile.first_name = None).await.unwrap_err(),
    ];
    assert!(errors.iter().all(Error::is_access_denied));

    let oauth = viewer.oauth().unwrap();
    let (url, pending) = oauth.authorize().start();
    let token = oauth.exchange(pending.callback(&sandbox.grant(&url).unwrap()).unwrap()).await.unwrap();
    assert_eq!(count(&viewer.client().unwrap().record(&token), "Weight").await, 0);
    assert!(sandbox.client().unwrap().record(&token).profile().await.unwrap_err().is_access_denied());
}

#[tokio::test]
async fn private_and_read_only_items_are_kept_from_other_applications() {
    let (sandbox, record) = sandbox();
    let private = Observation { private: Some(true), ..weight(80.0) };
    let stored = record.store([private, Observation { read_only: Some(true), ..weight(81.0) }]).await.unwrap();
    let other = shared_with(&sandbox, &sandbox.add_application("Other", |rights| rights.private_data = false));
    other.store([weight(82.0)]).await.unwrap();

    let own = GetHealthRecordItemsPagedRequest { filter_by_application_id: Some(true), .."Weight".into() };
    assert_eq!([count(&record, "Weight").await, count(&record, own.clone()).await], [3, 2]);
    assert_eq!([count(&other, "Weight").await, count(&other, own).await], [2, 1]);
    assert!(other.delete([&stored[0]]).await.unwrap_err().is_not_found());
    assert!(other.delete([&stored[1]]).await.unwrap_err().is_access_denied());
    assert!(matches!(other.update(&stored[1].item).await, Err(Error::NotAllStored(_))));
    record.update(&stored[1].item).await.unwrap();
}

#[tokio::test]
async fn a_guardian_is_not_the_owner_of_the_record() {
    let (sandbox, owner) = sandbox();
    let token = sandbox.share(ACCESS_TOKEN, sandbox.application(), User::Guardian).unwrap();
    let record = sandbox.client().unwrap().record(token);
    let info = record.get_authorization_info(Default::default()).await.unwrap().authorization_info.unwrap();
    let user = record.get_user_profile(Default::default()).await.unwrap().user_profile.unwrap();
    let profile = record.profile().await.unwrap();
    assert_eq!(info.is_user_health_record_owner, Some(false));
    assert!(user.id != profile.id && profile == owner.profile().await.unwrap());
}
