//! What is sent, so that .NET reads what was meant. `cargo xtask interop` asks .NET itself.

use crate::*;

fn at(time: DateTime<Utc>) -> Observation {
    Observation { effective_date_time: Some(time), ..weight(80.0) }
}

#[tokio::test]
async fn a_time_is_cut_to_100_ns_or_refused_before_sending() {
    let server = Server::start(all_stored);
    let record = record_at(&server);
    let parsed = |text: &str| text.parse::<DateTime<Utc>>().unwrap();
    for time in [
        DateTime::<Utc>::MAX_UTC,
        DateTime::<Utc>::MIN_UTC,
        parsed("0000-06-01T00:00:00Z"),
        parsed("-0001-12-31T00:00:00Z"),
    ] {
        let error = record.store([at(time)]).await.unwrap_err();
        assert!(
            matches!(kind(&error), CallErrorKind::Encode(it) if it.path().ends_with("/EffectiveDateTime")),
            "{error}"
        );
        assert!(!error.is_outcome_unknown() && server.requests().is_empty());
    }
    record.store([at(parsed("2013-12-31T23:59:59.999999999Z"))]).await.unwrap();
    // This is how a server in Helsinki gives .NET's first date, and it must be possible to store that back.
    record.store([at(parsed("0001-01-01T00:00:00+02:00"))]).await.unwrap();
    let sent: Vec<_> = server.requests().iter().filter_map(|it| it.element("EffectiveDateTime")).collect();
    assert_eq!(sent, ["2013-12-31T23:59:59.9999999Z", "0001-01-01T12:00:00+14:00"]);
}

#[tokio::test]
async fn leading_spaces_are_guarded_in_mtom_and_come_back() {
    let sandbox = Sandbox::start_with(|options| options.mtom = true).unwrap();
    let address = sandbox.address();
    let proxy = Server::start(move |request| request.forward(address, "/Taltioni"));
    let record = builder(&proxy).mtom(Mtom::Always).build().unwrap().record(ACCESS_TOKEN);
    let notes = ["  a", "\n", "\r", "a "].map(|text| Some(text.to_owned()));
    record.store(notes.clone().map(|notes| Allergy { notes, ..Default::default() })).await.unwrap();
    assert_eq!(proxy.requests()[0].text().matches("Notes><![CDATA[]]>").count(), 3);
    let items = record.items("Allergy").all().await.unwrap();
    assert!(items.iter().map(Item::notes).eq(notes.iter().map(Option::as_deref)));
}

#[tokio::test]
async fn an_absent_enum_is_sent_explicitly_as_the_sandbox_would_read_its_first_value() {
    let sandbox = Sandbox::start().unwrap();
    let address = sandbox.address();
    let gender_after_update = async |strips: bool| {
        let proxy = Server::start(move |request| {
            // With spaces in its place, the length stays right.
            let element = r#"<b:Gender xmlns:b="HealthRecordClient.Data">Unknown</b:Gender>"#;
            let gap = " ".repeat(element.len());
            let text = request.text().replace(element, if strips { &gap } else { element });
            Request { body: text.into_bytes(), ..request.clone() }.forward(address, "/Taltioni")
        });
        let profile = Some(HealthRecordProfile { first_name: Some("A".into()), ..Default::default() });
        let record = record_at(&proxy);
        record
            .update_health_record_profile(UpdateHealthRecordProfileRequest { profile, ..Default::default() })
            .await
            .unwrap();
        record.get_health_record_profile(Default::default()).await.unwrap().profile.unwrap().gender
    };
    assert_eq!(gender_after_update(false).await, Some(Gender::Unknown));
    assert_eq!(gender_after_update(true).await, Some(Gender::Female));

    let server = Server::start(all_stored);
    let text = ObservationItem { text_value: Some("a".into()), ..Default::default() };
    record_at(&server)
        .store([Observation { observation_items: Some(vec![text]), ..Default::default() }])
        .await
        .unwrap();
    assert_eq!(server.requests()[0].element("ValueType").as_deref(), Some("Text"));
}
