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
    let (mut mark, mut seen) = (Mark::start("Weight").to_string(), Vec::new());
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
