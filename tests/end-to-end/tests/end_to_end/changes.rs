//! `Record::changes_since`, and its marks.

use std::collections::HashSet;

use super::*;

async fn changed(record: &Record, mark: &mut String) -> Vec<f64> {
    let changes = record.changes_since(&mark.parse().unwrap()).await.unwrap();
    *mark = changes.mark.to_string();
    changes.items.iter().map(|item| item.as_observation().unwrap().number("Weight", "kg").unwrap()).collect()
}

#[tokio::test]
async fn only_what_is_new_or_updated_comes_however_old_its_effective_time() {
    let (sandbox, record) = sandbox();
    let mut mark = Mark::start("Weight").to_string();
    assert_eq!(changed(&record, &mut mark).await, [0.0; 0]);
    let stored = record.store([80.0, 81.0].map(weight)).await.unwrap();
    assert_eq!(changed(&record, &mut mark).await, [80.0, 81.0]);
    assert_eq!(changed(&record, &mut mark).await, [0.0; 0]);

    sandbox.advance_clock(Duration::from_secs(200));
    record.update(Observation { id: Some(stored[0].id.clone()), ..weight(79.0) }).await.unwrap();
    record.store([Observation { effective_date_time: Some(day(-5000)), ..weight(3.5) }]).await.unwrap();
    record.delete([&stored[1]]).await.unwrap();
    assert_eq!(changed(&record, &mut mark).await, [79.0, 3.5]);
    assert_eq!(changed(&record, &mut mark).await, [0.0; 0]);
}

#[tokio::test(flavor = "multi_thread")]
async fn nothing_is_missed_while_another_writes() {
    let (_sandbox, record) = sandbox();
    let writing = record.clone();
    let writer = tokio::spawn(async move {
        for kilograms in 0..150 {
            writing.store([weight(kilograms.into())]).await.unwrap();
        }
    });
    let mut mark = Mark::start("Weight").to_string();
    let mut seen = Vec::new();
    while !writer.is_finished() {
        seen.extend(changed(&record, &mut mark).await);
    }
    seen.extend(changed(&record, &mut mark).await);
    assert_eq!(seen.iter().map(|&kilograms| kilograms as u32).collect::<HashSet<_>>(), HashSet::from_iter(0..150));
}

#[test]
fn a_stored_mark_opens_and_a_cut_one_does_not() {
    let stored = "1:1400000000:6:Weight:AAECAwQFBgc:";
    for saved in [stored.to_owned(), format!("\u{FEFF}{stored}\r\n")] {
        assert_eq!(saved.parse::<Mark>().unwrap().to_string(), stored);
    }
    assert_eq!(serde_json::to_value(stored.parse::<Mark>().unwrap()).unwrap(), stored);
    assert!((0..stored.len()).all(|end| stored[..end].parse::<Mark>().is_err()));
}

#[tokio::test]
async fn a_mark_serves_one_record_whatever_the_token() {
    let (sandbox, record) = sandbox();
    record.store([weight(80.0)]).await.unwrap();
    let mut mark = Mark::start("Weight").to_string();
    changed(&record, &mut mark).await;
    let client = sandbox.client().unwrap();
    let error = client.record(sandbox.new_record()).changes_since(&mark.parse().unwrap()).await.unwrap_err();
    assert!(matches!(error, Error::WrongRecord { .. }), "{error}");

    let renewed = sandbox.share(ACCESS_TOKEN, sandbox.application(), taltioni_sandbox::User::Owner).unwrap();
    record.store([weight(81.0)]).await.unwrap();
    assert_eq!(changed(&client.record(renewed), &mut mark).await, [81.0]);
}

#[tokio::test]
async fn nothing_is_missed_whatever_the_web_server_takes_the_time_to_be() {
    for offset in [90, 7200, -90, -7200] {
        let sandbox = Sandbox::start_with(|options| options.date_offset_seconds = offset).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        let mut mark = Mark::start("Weight").to_string();
        assert_eq!(changed(&record, &mut mark).await, [0.0; 0]);
        for kilograms in [80.0, 81.0, 82.0] {
            record.store([weight(kilograms)]).await.unwrap();
            assert_eq!(changed(&record, &mut mark).await, [kilograms], "{offset}");
            sandbox.advance_clock(Duration::from_secs(80));
            assert_eq!(changed(&record, &mut mark).await, [0.0; 0], "{offset}");
        }
    }
}

#[tokio::test]
async fn a_mark_stays_short_after_many_changes_at_once() {
    let (_sandbox, record) = sandbox();
    record.store(vec![weight(80.0); 1000]).await.unwrap();
    let mut mark = Mark::start("Weight").to_string();
    assert_eq!(changed(&record, &mut mark).await.len(), 1000);
    assert!(mark.len() <= 460 + "Weight".len(), "{}", mark.len());
    assert_eq!(changed(&record, &mut mark).await, [0.0; 0]);
    assert!((0..mark.len()).all(|end| mark[..end].parse::<Mark>().is_err()));
}
