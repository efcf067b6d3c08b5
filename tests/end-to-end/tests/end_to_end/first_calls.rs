//! The calls that a user types first.

use super::*;

#[tokio::test]
async fn items_convert_and_are_deleted_as_they_come() -> Result<(), Box<dyn std::error::Error>> {
    let (_sandbox, record) = sandbox();
    let mut item = Item::from(Medication::new("Warfarin", day(0)));
    item.set_notes("with food");
    assert!(item.as_observation_mut().is_none() && item.clone().into_observation().is_none());
    assert_eq!(Medication::try_from(item.clone())?.notes.as_deref(), Some("with food"));
    let as_observation = || -> Result<Observation, Error> { Ok(Observation::try_from(item)?) };
    let error = as_observation().unwrap_err();
    assert!(error.to_string().contains("Medication") && !format!("{error} {error:?}").contains("Warfarin"));

    record.store((0..4).map(|number| Observation { effective_date_time: Some(day(number)), ..weight(80.0) })).await?;
    let recent = record.items("Weight").since(day(2)).all().await?;
    assert_eq!(recent.len(), 2);
    record.delete(recent).await?;
    let observations: Vec<Observation> = record.items("Weight").all_by_kind().await?.observations().to_vec();
    assert_eq!(observations[0].value("Weight").unwrap().to_string(), "80 kg");
    record.delete(&observations).await?;
    assert_eq!(record.latest("Weight").await?, None);
    Ok(())
}

#[tokio::test]
async fn an_outcome_displays_why_an_item_was_refused() {
    let (_sandbox, record) = sandbox();
    let in_pounds = weight(0.0).with("Weight", Value::number(177.0, "lb")).with_source("Scale", "1");
    let error = record.sync([in_pounds, weight(80.0).with_source("Scale", "2")]).await.unwrap_err();
    let failures: Vec<_> = error.sync_report().unwrap().failures().map(|result| result.outcome.to_string()).collect();
    assert!(matches!(&failures[..], [only] if only.starts_with("refused: ") && only.contains("kg")), "{failures:?}");
}
