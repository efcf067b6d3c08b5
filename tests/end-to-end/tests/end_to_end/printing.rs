//! What `Debug` shows.

use crate::*;

#[test]
fn absent_members_are_left_out() {
    assert_eq!(
        format!("{:?}", weight(80.5)),
        "Observation { type_id: Some(\"Weight\"), effective_date_time: Some(2013-01-01T17:00:00Z), observation_items: \
         Some([ObservationItem { type_id: Some(\"Weight\"), value_type: Some(Number), number_value: Some(80.5), \
         unit: Some(\"kg\"), .. }]), .. }"
    );
    let newer: CodedValue = from_xml(r#"<a xmlns="HealthRecordClient.Data"><Value/><Newer/></a>"#).unwrap();
    assert!(format!("{newer:?}").starts_with(r#"CodedValue { value: Some(""), unknown: "#));
    assert_eq!(format!("{:?}", CodedValue::default()), "CodedValue { .. }");
}

#[tokio::test]
async fn an_error_from_main_reads_as_its_display_does_with_its_causes() {
    fn assert_same(error: impl std::error::Error) {
        assert_eq!(format!("{error:?}"), error.to_string());
    }
    assert_same(record_at(&Canned::serve("fault-access-denied.xml")).store([weight(1.0)]).await.unwrap_err());
    assert_same(record_at(&Canned::serve("store.xml")).store([weight(1.0)]).await.unwrap_err());
    assert_same(from_xml::<Observation>("<a>").unwrap_err());
    assert_same(weight(1.0).check(&[]).unwrap_err());
    assert_same(taltioni_bindings::oauth::PendingAuthorization::restore("s", None).callback("").unwrap_err());

    let error = record_at(&Server::always(Response::nothing().then_close())).store([weight(1.0)]).await.unwrap_err();
    assert!(format!("{error:?}").starts_with(&format!("{error}\n  caused by: ")), "{error:?}");
}
