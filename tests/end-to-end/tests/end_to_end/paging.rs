//! `Record::items` against services that page in every way that the guide leaves possible.

use std::ops::Range;

use crate::*;

/// The IDs on a page, or the file of a fault.
type Page = Result<Range<usize>, &'static str>;

fn service(expected: Option<usize>, pages: impl Fn(usize) -> Page + Send + Sync + 'static) -> Server {
    Server::start(move |request| match pages(request.element("Page").unwrap().parse().unwrap()) {
        Err(fault) => Canned::load(fault).reply(request),
        Ok(ids) => {
            let items: String = ids.map(|id| format!("<a:Allergy><a:Id>{id}</a:Id></a:Allergy>")).collect();
            let count = expected.map(|count| format!("<ExpectedCount>{count}</ExpectedCount>")).unwrap_or_default();
            let content = format!("<HealthRecordData><a:Allergies>{items}</a:Allergies></HealthRecordData>{count}");
            Response::xml(answer(request, "GetHealthRecordItemsPagedResponse", &content))
        }
    })
}

/// The page at `index`, of 7 items in pages of 3.
fn of_seven(index: usize) -> Page {
    Ok((3 * index).min(7)..(3 * index + 3).min(7))
}

async fn ids(server: &Server) -> (Vec<usize>, Option<Error>) {
    let (mut items, mut ids) = (
        record_at(server).items(GetHealthRecordItemsPagedRequest { page_size: Some(3), ..Default::default() }),
        Vec::new(),
    );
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
    assert!(matches!(ids(&service(Some(7), first_fails)).await.1, Some(Error::Shortfall { received: 4, .. })));
    assert!(ids(&service(None, first_fails)).await.1.unwrap().receiver_fault().is_some());
    assert!(ids(&service(None, |_| Err("fault-access-denied.xml"))).await.1.unwrap().is_access_denied());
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
