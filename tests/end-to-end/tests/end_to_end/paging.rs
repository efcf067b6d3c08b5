//! `Record::items` against services that page in every way that the guide leaves possible.

use std::ops::Range;

use crate::*;

/// The IDs on a page, or the file of a fault.
type Page = Result<Range<usize>, &'static str>;

fn service(expected: Option<usize>, pages: impl Fn(usize) -> Page + Send + Sync + 'static) -> Server {
    Server::start(move |request| match pages(request.element("Page").unwrap().parse().unwrap()) {
        Err(fault) => Canned::load(fault).reply(request),
        Ok(ids) => Response::xml(answer(request, "GetHealthRecordItemsPagedResponse", &allergies(ids, expected))),
    })
}

fn allergies(ids: Range<usize>, expected: Option<usize>) -> String {
    let items: String = ids.map(|id| format!("<a:Allergy><a:Id>{id}</a:Id></a:Allergy>")).collect();
    let count = expected.map(|count| format!("<ExpectedCount>{count}</ExpectedCount>")).unwrap_or_default();
    format!("<HealthRecordData><a:Allergies>{items}</a:Allergies></HealthRecordData>{count}")
}

/// The page at `index`, of 7 items in pages of 3.
fn of_seven(index: usize) -> Page {
    Ok((3 * index).min(7)..(3 * index + 3).min(7))
}

async fn ids(server: &Server) -> (Vec<usize>, Option<Error>) {
    let mut items =
        record_at(server).items(GetHealthRecordItemsPagedRequest { page_size: Some(3), ..Default::default() });
    let mut ids = Vec::new();
    loop {
        match items.next().await {
            Some(Ok(item)) => ids.push(item.id().unwrap().parse().unwrap()),
            Some(Err(error)) => return (ids, Some(error)),
            None => return (ids, None),
        }
    }
}

#[tokio::test]
async fn every_item_comes_once_whatever_the_first_page_is() {
    let ways: [fn(usize) -> Page; 6] = [
        of_seven,
        |page| of_seven(page.saturating_sub(1)),
        |page| page.checked_sub(1).map_or(Ok(0..0), of_seven),
        |page| page.checked_sub(1).map_or(Err("fault-not-found.mtom"), of_seven),
        |page| of_seven(page.clamp(1, 3) - 1),
        // Pages overlap, as they do when an item is added in front meanwhile.
        |page| Ok((2 * page).min(7)..(2 * page + 3).min(7)),
    ];
    for (index, way) in ways.into_iter().enumerate() {
        for expected in [Some(7), Some(3), None] {
            let (ids, error) = ids(&service(expected, way)).await;
            assert!(ids == [0, 1, 2, 3, 4, 5, 6] && error.is_none(), "way {index}: {ids:?} {error:?}");
        }
    }
}

#[tokio::test]
async fn a_fault_outside_the_pages_is_no_error_if_the_count_is_met() {
    let server = service(Some(7), |page| match page {
        0 => Err("fault-internal.xml"),
        1..=3 => of_seven(page - 1),
        _ => Err("fault-not-found.mtom"),
    });
    assert!(matches!(ids(&server).await, (ids, None) if ids.len() == 7));
}

#[tokio::test]
async fn missing_items_are_always_reported() {
    let first_fails = |page| if page == 0 { Err("fault-internal.xml") } else { of_seven(page) };
    assert!(matches!(
        ids(&service(Some(9), of_seven)).await.1,
        Some(Error::Shortfall { expected: 9, received: 7, .. })
    ));
    assert!(matches!(ids(&service(Some(7), |_| Ok(0..3))).await.1, Some(Error::Shortfall { received: 3, .. })));
    let only_page_fails = |page| if page == 0 { Err("fault-internal.xml") } else { Ok(0..0) };
    for expected in [Some(7), Some(0), None] {
        assert!(ids(&service(expected, only_page_fails)).await.1.unwrap().receiver_fault().is_some());
    }
    for expected in [Some(7), None] {
        assert!(ids(&service(expected, first_fails)).await.1.unwrap().receiver_fault().is_some());
    }
    assert!(ids(&service(None, |_| Err("fault-access-denied.xml"))).await.1.unwrap().is_access_denied());
}

#[tokio::test]
async fn items_by_kind_are_all_there_in_order_or_are_an_error() {
    let by_kind = async |server: Server| {
        let request = GetHealthRecordItemsPagedRequest { page_size: Some(3), ..Default::default() };
        record_at(&server).items(request).all_by_kind().await
    };
    let data = by_kind(service(Some(7), of_seven)).await.unwrap();
    assert_eq!(data.allergies().iter().map(|it| it.id.as_deref().unwrap()).collect::<String>(), "0123456");
    assert!(matches!(by_kind(service(Some(8), of_seven)).await, Err(Error::Shortfall { .. })));
}

#[tokio::test]
async fn paging_is_lazy_and_always_ends() {
    let server = service(Some(7), |page| Ok(3 * page..3 * page + 3));
    let mut items = record_at(&server).items("Allergy");
    assert!(server.requests().is_empty());
    assert!(items.next().await.is_some() && items.next().await.is_some() && server.requests().len() == 1);
    assert!(matches!(ids(&server).await.1, Some(Error::EndlessPages { .. })));
}

#[tokio::test]
async fn the_sandbox_pages_from_either_base() {
    for (base, count) in [(0, 0), (1, 0), (0, 10), (1, 10), (1, 9)] {
        let sandbox = Sandbox::start_with(|options| options.page_base = base).unwrap();
        let record = sandbox.client().unwrap().record(ACCESS_TOKEN);
        let stored = record.store(vec![weight(80.0); count]).await.unwrap();
        let items = record
            .items(GetHealthRecordItemsPagedRequest { page_size: Some(3), .."Weight".into() })
            .all()
            .await
            .unwrap();
        assert!(
            items.iter().map(|item| item.id().unwrap()).eq(stored.iter().map(|it| it.id.as_str()))
                && items.len() == count
        );
    }
}

#[tokio::test]
async fn a_sender_fault_is_known_by_its_detail_beyond_the_last_page() {
    let pages = service(Some(7), of_seven);
    let address = pages.address();
    for (code, detail, is_complete) in [("own:NoSuchPage", "SenderFault", true), ("s:Client", "ReceiverFault", false)] {
        let server = Server::start(move |request| match request.element("Page").unwrap().as_str() {
            "0" | "1" => request.forward(address, "/"),
            "2" => Response::xml(answer(request, "GetHealthRecordItemsPagedResponse", &allergies(4..7, Some(7)))),
            _ => fault(500, code, detail),
        });
        let (ids, error) = ids(&server).await;
        assert_eq!((ids.len(), error.is_none()), (7, is_complete), "{error:?}");
    }
}

#[tokio::test]
async fn nothing_is_skipped_when_others_delete_store_and_move_between_pages() {
    for page_size in [3, 20] {
        let (_sandbox, record) = sandbox();
        let on = |number| Observation { effective_date_time: Some(day(number)), ..weight(number as f64) };
        let stored = record.store((70..130).map(on)).await.unwrap();
        let mut items =
            record.items(GetHealthRecordItemsPagedRequest { page_size: Some(page_size), .."Weight".into() });
        let mut read = vec![items.next().await.unwrap().unwrap()];

        // Together these leave the count, and the place of every other item, as they were.
        let first =
            ItemInfo { item_type: Some("Weight".into()), item_id: Some(stored[0].id.clone()), ..Default::default() };
        let delete = DeleteHealthRecordItemsRequest { health_record_items: Some(vec![first]), ..Default::default() };
        record.delete_health_record_items(delete).await.unwrap();
        let moved =
            Observation { effective_date_time: Some(day(0)), ..stored[59].item.as_observation().unwrap().clone() };
        record.store([moved, on(200)]).await.unwrap();

        read.extend(items.all().await.unwrap());
        for StoredItem { id, .. } in &stored[1..] {
            assert_eq!(read.iter().filter(|item| item.id() == Some(id)).count(), 1);
        }
    }
}

#[tokio::test]
async fn items_can_be_deleted_as_they_come() {
    let (_sandbox, record) = sandbox();
    record.store(vec![weight(80.0); 200]).await.unwrap();
    let mut items = record.items(GetHealthRecordItemsPagedRequest { page_size: Some(16), .."Weight".into() });
    while let Some(item) = items.next().await {
        let item_id = item.unwrap().id().map(str::to_owned);
        let info = ItemInfo { item_type: Some("Weight".into()), item_id, ..Default::default() };
        let delete = DeleteHealthRecordItemsRequest { health_record_items: Some(vec![info]), ..Default::default() };
        record.delete_health_record_items(delete).await.unwrap();
    }
    assert_eq!(record.items("Weight").all().await.unwrap(), []);
}

#[tokio::test]
async fn dropping_a_wait_for_the_next_item_loses_nothing() {
    let pages = service(Some(7), of_seven);
    let address = pages.address();
    let slow = Server::start(move |request| request.forward(address, "/").dripped(300, Duration::from_millis(5)));
    let mut items = record_at(&slow).items("Allergy");
    let mut ids = Vec::new();
    let mut dropped = 0;
    loop {
        match tokio::time::timeout(Duration::ZERO, items.next()).await {
            Ok(Some(item)) => ids.push(item.unwrap().id().unwrap().parse::<usize>().unwrap()),
            Ok(None) => break,
            Err(_) => dropped += 1,
        }
    }
    assert!(ids == [0, 1, 2, 3, 4, 5, 6] && dropped > 0, "{ids:?}");
}
