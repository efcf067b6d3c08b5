//! What a store gives back, and looking an item up afterwards.

use crate::*;

fn reply(is_aborted: bool, results: &[(&str, &str, bool)]) -> Server {
    let result = |(id, source_id, success): &(&str, &str, bool)| {
        format!(
            "<a:StoreItemResult><a:ItemType>Weight</a:ItemType><a:ItemId>{id}</a:ItemId>\
             <a:IdInSourceSystem>{source_id}</a:IdInSourceSystem><a:Success>{success}</a:Success></a:StoreItemResult>"
        )
    };
    let results: String = results.iter().map(result).collect();
    let content = format!(
        "<StoreItemsResult><a:IsErrors>true</a:IsErrors><a:OperationAborted>{is_aborted}</a:OperationAborted>\
         <a:DetailedResults>{results}</a:DetailedResults></StoreItemsResult>"
    );
    Server::start(move |request| Response::xml(answer(request, "StoreHealthRecordItemsResponse", &content)))
}

#[tokio::test]
async fn a_result_is_paired_only_with_an_item_that_it_can_be_about() {
    use StoreOutcome::{Refused, Stored, Unknown};
    let updates = ["a", "b"].map(|id| Observation { id: Some(id.into()), ..weight(1.0) });
    let sourced = ["x", "X"].map(|id| weight(1.0).with_source("Scale", id));
    let new = [weight(1.0), weight(2.0)];
    let cases = [
        (&updates, reply(true, &[("b", "", false)]), [Unknown, Unknown]),
        (&updates, reply(true, &[("A", "", false)]), [Refused(None), Unknown]),
        (&updates, reply(false, &[("b", "", true), ("a", "", false)]), [Unknown, Unknown]),
        // The first one's ID was not found, so it was created.
        (&updates, reply(false, &[("c", "", true), ("b", "", false)]), [Stored("c".into()), Refused(None)]),
        (&new, reply(true, &[("", "", false)]), [Unknown, Unknown]),
        (&sourced, reply(true, &[("", "x", false)]), [Refused(None), Unknown]),
        (&sourced, reply(false, &[("1", "X", true), ("", "x", false)]), [Unknown, Unknown]),
    ];
    for (index, (items, server, expected)) in cases.into_iter().enumerate() {
        let report = record_at(&server).store_or_abort(items.clone()).await.unwrap_err().into_store_report().unwrap();
        assert_eq!(
            report.into_results().into_iter().map(|it| it.outcome).collect::<Vec<_>>(),
            expected,
            "case {index}"
        );
    }
}

#[tokio::test]
async fn a_stored_item_can_be_changed_and_stored_again() {
    let (_sandbox, record) = sandbox();
    let whole = record.store([weight(180.0)]).await.unwrap();
    let partial = record.store([weight(181.0), weight(-1.0)]).await.unwrap_err().into_store_report().unwrap();
    for stored in whole.into_iter().chain(partial.into_results().into_iter().filter_map(StoreResult::into_stored)) {
        let changed = stored.item.as_observation().unwrap().clone().with("Weight", Value::number(80.0, "kg"));
        assert_eq!(record.store([changed]).await.unwrap()[0].id, stored.id);
    }
    let items = record.items("Weight").all().await.unwrap();
    assert_eq!(
        items.iter().map(|it| it.as_observation().unwrap().number("Weight", "kg")).collect::<Vec<_>>(),
        [Some(80.0); 2]
    );
}

#[tokio::test]
async fn a_failed_call_gives_its_items_back() {
    let items: [Item; 2] = [Allergy::default().into(), weight(80.25).into()];
    for (status, outcome) in [(413, StoreOutcome::Refused(None)), (502, StoreOutcome::Unknown)] {
        let error = record_at(&Server::always(Response::new(status, "", ""))).store(items.clone()).await.unwrap_err();
        assert!(matches!(error, Error::Call(_)) && !format!("{error} {error:?}").contains("80.25"));
        assert_eq!(error.to_string().contains("each update whose values are still the old ones"), status == 502);
        let results = error.into_store_report().unwrap().into_results();
        assert!(results.iter().map(|it| &it.item).eq(&items) && results.iter().all(|it| it.outcome == outcome));
    }
}

#[tokio::test]
async fn an_item_of_another_source_is_never_the_one_that_was_looked_for() {
    let item = |item_type: &str, system: &str, id: &str| {
        format!(
            "<a:Observation><a:TypeId>{item_type}</a:TypeId><a:AuditInfo><a:SourceSystem>{system}</a:SourceSystem>\
             <a:IdInSourceSystem>{id}</a:IdInSourceSystem></a:AuditInfo></a:Observation>"
        )
    };
    let find = async |items: String| {
        let data = format!("<HealthRecordData><a:Observations>{items}</a:Observations></HealthRecordData>");
        let server = Server::start(move |request| Response::xml(answer(request, "GetHealthRecordItemResponse", &data)));
        record_at(&server).find_by_source("Weight", "Scale", "a").await
    };
    let others = [
        item("Weight", "Cuff", "a"),
        item("Weight", "Scale", "A"),
        item("Height", "Scale", "a"),
        "<a:Observation/>".into(),
    ];
    for other in others {
        assert!(matches!(find(other.clone()).await, Err(Error::WrongItem { .. })));
        let found = find(other + &item("Weight", "Scale", "a")).await.unwrap().unwrap();
        assert_eq!(found.audit_info().unwrap().id_in_source_system.as_deref(), Some("a"));
    }
    assert_eq!(find(String::new()).await.unwrap(), None);
}
