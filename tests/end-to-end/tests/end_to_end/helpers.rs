//! The everyday helpers.

use yaserde_derive::{YaDeserialize, YaSerialize};

use crate::*;

#[tokio::test]
async fn all_seven_value_types_come_back() {
    let code = Some(CodedValue { value: Some("x".into()), ..Default::default() });
    let values = [
        Value::number(1.5, ""),
        Value::Text(" text ".into()),
        Value::Choice("b".into()),
        Value::YesNo(false),
        Value::CodableValue { text: Some("x".into()), code: code.clone() },
        Value::StructuredMeasurement { value: 2.0, unit: Some("g".into()), unit_code: code },
        Value::DateTime(day(3)),
    ];
    let diary = values.iter().fold(Observation::new("SandboxDiary", day(0)), |it, value| {
        it.with(value.value_type().as_str(), value.clone())
    });
    let (_sandbox, record) = sandbox();
    record.store([diary]).await.unwrap();
    let mut diary = record.items("SandboxDiary").all().await.unwrap()[0].as_observation().unwrap().clone();
    for claimed in [None, Some(None), Some(Some(ItemValueType::Number))] {
        // .NET makes an absent ValueType into Number.
        for item in diary.observation_items.iter_mut().flatten().filter(|it| it.number_value.is_none()) {
            item.value_type = claimed.clone().unwrap_or(item.value_type.clone());
        }
        assert_eq!(values.clone().map(|value| diary.value(value.value_type().as_str()).unwrap()), values);
    }
    assert_eq!(
        (diary.number("StructuredMeasurement", "g"), diary.number("StructuredMeasurement", "kg")),
        (Some(2.0), None)
    );
    assert_eq!(diary.with("Number", Value::YesNo(true)).item("Number").unwrap().number_value, None);
}

#[tokio::test]
async fn items_of_every_kind_share_their_fields() {
    let reply = record_at(&Canned::serve("items-full.xml")).get_health_record_items(Default::default()).await.unwrap();
    let data = reply.health_record_data.unwrap();
    let shared: Vec<_> =
        data.items().map(|it| (it.id(), it.notes(), it.private(), it.audit_info().is_some())).collect();
    assert_eq!(shared, [(Some("Id ä"), Some("Notes ä"), Some(true), true); 8]);
    assert_eq!(data.clone().into_items().collect::<HealthRecordData>(), data);
}

#[tokio::test]
async fn an_observation_is_checked_against_its_type() {
    let (sandbox, _) = sandbox();
    let types = sandbox.client().unwrap().get_health_record_item_types(Default::default()).await.unwrap();
    let problems = |it: Observation| it.check(types.item_types()).err().map(|it| it.to_string()).unwrap_or_default();
    let pressure = Observation::new("BloodPressure", day(0)).with("Systolic", Value::number(120.0, "mmHg"));
    assert_eq!(problems(weight(700.0)), "");
    assert_eq!(problems(pressure), "the required item Diastolic is missing");
    assert_eq!(
        problems(weight(0.0).with("Weight", Value::number(701.0, "lb"))),
        "the unit of Weight must be \"kg\"; Weight must be from 0 to 700"
    );
    assert_eq!(problems(weight(f64::NAN)), "Weight must be from 0 to 700");
    assert_eq!(problems(weight(1.0).with("Weight", Value::Text("1".into()))), "Weight must have a Number value");
    assert_eq!(problems(weight(1.0).with("Mood", Value::YesNo(true))), "the item at index 1 is not one of this type's");
    assert_eq!(
        problems(Observation::default()),
        "EffectiveDateTime is missing; TypeId is not that of an observation type"
    );

    let title = types.item_types()[0].title.as_ref().unwrap();
    assert_eq!([title.text("sv-FI"), title.text("FI"), title.text("de")], [Some("Vikt"), Some("Paino"), None]);
    assert_eq!([title.text_or_any(&["de", "en"]), title.text_or_any(&["de"])], [Some("Weight"), Some("Paino")]);
}

fn outcomes(result: Result<Vec<StoredItem>, Error>) -> Vec<StoreOutcome> {
    let Err(Error::NotAllStored(report)) = result else { panic!("{result:?}") };
    report.into_results().into_iter().map(|result| result.outcome).collect()
}

#[tokio::test]
async fn a_partial_failure_is_an_error_with_each_result_by_its_item() {
    let (_sandbox, record) = sandbox();
    // The wire puts the allergy last.
    let items: [Item; 3] = [Allergy::default().into(), weight(-1.0).into(), weight(80.0).into()];
    let Err(Error::NotAllStored(report)) = record.store(items.clone()).await else { panic!() };
    assert!(report.results().iter().map(|result| &result.item).eq(&items));
    let [StoreOutcome::Stored(id), StoreOutcome::Refused(Some(_)), StoreOutcome::Stored(_)] =
        &outcomes(Err(Error::NotAllStored(report)))[..]
    else {
        panic!()
    };
    assert_eq!(record.items("Allergy").all().await.unwrap()[0].id(), Some(id.as_str()));

    assert!(outcomes(record.store_or_abort(items).await).iter().all(|it| matches!(it, StoreOutcome::Refused(_))));
    assert_eq!(record.items("Weight").all().await.unwrap().len(), 1);
}

#[tokio::test]
async fn results_that_do_not_line_up_are_never_guessed() {
    let server = Canned::serve("store.xml");
    let record = record_at(&server);
    let expected = [
        StoreOutcome::Stored("f8d2cbf309964a8d90c2103b7c54f32a".into()),
        StoreOutcome::Refused(Some("Unit must be kg".into())),
    ];
    assert_eq!(outcomes(record.store([weight(1.0), weight(2.0)]).await), expected);
    assert_eq!(outcomes(record.store(vec![weight(1.0); 3]).await), vec![StoreOutcome::Unknown; 3]);
    assert_eq!(
        outcomes(record.store([weight(1.0), Observation::new("Height", day(0))]).await),
        vec![StoreOutcome::Unknown; 2]
    );

    let silent = Server::start(|request| Response::xml(answer(request, "StoreHealthRecordItemsResponse", "")));
    assert!(record_at(&silent).store([weight(1.0)]).await.unwrap_err().is_outcome_unknown());
}

#[derive(Debug, PartialEq, YaSerialize, YaDeserialize)]
struct Meal {
    dish: String,
    grams: u32,
}

#[tokio::test]
async fn custom_xml_is_kept_in_items_and_files() {
    let (_sandbox, record) = sandbox();
    let meal = Meal { dish: " <Väinö's>\r\n".into(), grams: 250 };
    let mut item = weight(80.0);
    assert_eq!(item.read_additional_info::<Meal>(), Ok(None));
    item.set_additional_info(&meal).unwrap();
    record.store([item]).await.unwrap();
    let id = record.upload_file(HealthRecordFile::from_xml_value("meal.xml", &meal).unwrap()).await.unwrap();

    let items = record.items("Weight").all().await.unwrap();
    assert_eq!(items[0].as_observation().unwrap().read_additional_info().unwrap().as_ref(), Some(&meal));
    assert_eq!(record.download_file(&id).await.unwrap().read_xml_value(), Ok(Some(meal)));
    assert!(record.download_file("no such id").await.unwrap_err().is_not_found());
}
