//! `Record::items` against a model of every service that the guide leaves possible, with other writers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use fastrand::Rng;

use crate::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum PageZero {
    IsFirst,
    RepeatsPageOne,
    IsEmpty,
    IsRefused,
    Fails,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum BeyondEnd {
    Empty,
    LastPage,
    Refused,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Order {
    Effective,
    Updated,
}

#[derive(Clone, Copy, Debug)]
struct Service {
    page_zero: PageZero,
    beyond_end: BeyondEnd,
    cap: usize,
    /// Whether the offset is Page times the size that was asked for, even where the cap is lower.
    offset_ignores_cap: bool,
    has_count: bool,
    has_times: bool,
    order: Order,
    is_newest_first: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    effective: i64,
    updated: DateTime<Utc>,
}

struct Model {
    rng: Rng,
    service: Service,
    entries: BTreeMap<usize, Entry>,
    next_id: usize,
    deleted: BTreeSet<usize>,
    /// In percent, for each request.
    write_chance: u8,
    fault_chance: u8,
    /// A page that always gets the service's own fault.
    broken_page: Option<usize>,
    requests: usize,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Model {
    fn unchanging(seed: u64, items: usize, caps: &[usize]) -> Self {
        use {BeyondEnd::*, PageZero::*};
        let mut rng = Rng::with_seed(seed);
        let service = Service {
            page_zero: pick(&mut rng, &[IsFirst, IsFirst, RepeatsPageOne, IsEmpty, IsRefused, Fails]),
            beyond_end: pick(&mut rng, &[Empty, Empty, LastPage, Refused]),
            cap: pick(&mut rng, caps),
            offset_ignores_cap: rng.bool(),
            has_count: rng.bool(),
            has_times: rng.bool(),
            order: pick(&mut rng, &[Order::Effective, Order::Updated]),
            is_newest_first: rng.bool(),
        };
        let entries = (0..items)
            .map(|id| (id, Entry { effective: rng.i64(-1000..1000), updated: day(rng.i64(0..1000)) }))
            .collect();
        let deleted = BTreeSet::new();
        Self {
            rng,
            service,
            entries,
            next_id: items,
            deleted,
            write_chance: 0,
            fault_chance: 0,
            broken_page: None,
            requests: 0,
        }
    }

    fn write(&mut self) {
        let writes = self.rng.usize(1..=4);
        for _ in 0..writes {
            let entry = Entry { effective: self.rng.i64(-1000..1000), updated: Utc::now() };
            let kind = self.rng.u8(0..3);
            let some_id = self.rng.choice(self.entries.keys().copied().collect::<Vec<_>>());
            let existing_id = if kind > 0 { some_id } else { None };
            match existing_id {
                None => {
                    self.entries.insert(self.next_id, entry);
                    self.next_id += 1;
                }
                Some(id) if kind == 1 => {
                    self.entries.remove(&id);
                    self.deleted.insert(id);
                }
                // With no update times, a move that other writes cancel out shows only in a second reading.
                Some(id) if self.service.has_times || writes == 1 => _ = self.entries.insert(id, entry),
                Some(_) => {}
            }
        }
    }

    fn answer(&mut self, request: &Request) -> Response {
        self.requests += 1;
        if self.requests > 1 && self.rng.u8(0..100) < self.write_chance {
            self.write();
        }
        let [page, size] = ["Page", "PageSize"].map(|name| request.element(name).unwrap().parse::<usize>().unwrap());
        let refusal = fault(500, "s:Client", "SenderFault");
        let failure = fault(500, "s:Client", "ReceiverFault");
        if self.rng.u8(0..100) < self.fault_chance {
            return if self.rng.bool() { refusal } else { failure };
        }
        let service = self.service;
        let since = request.element("StartDateTime").map(|it| it.parse::<DateTime<Utc>>().unwrap());
        let mut list: Vec<_> = self.entries.iter().filter(|(_, it)| Some(it.updated) >= since).collect();
        list.sort_by_key(|(_, it)| if service.order == Order::Updated { it.updated } else { day(it.effective) });
        if service.is_newest_first {
            list.reverse();
        }
        let index = match (service.page_zero, page) {
            _ if self.broken_page == Some(page) => return failure,
            (PageZero::IsFirst, _) | (PageZero::RepeatsPageOne, 0) => page,
            (PageZero::IsEmpty, 0) => return self.page(request, &[], 0),
            (PageZero::IsRefused, 0) => return refusal,
            (PageZero::Fails, 0) => return failure,
            _ => page - 1,
        };
        let step = if service.offset_ignores_cap { size } else { size.min(service.cap) };
        let start = match service.beyond_end {
            _ if index * step < list.len() || index == 0 => index * step,
            BeyondEnd::Empty => list.len(),
            BeyondEnd::LastPage => list.len().saturating_sub(1) / step * step,
            BeyondEnd::Refused => return refusal,
        };
        self.page(request, &list[start..list.len().min(start + size.min(service.cap))], list.len())
    }

    fn page(&self, request: &Request, entries: &[(&usize, &Entry)], count: usize) -> Response {
        let item = |(id, entry): &(&usize, &Entry)| {
            let updated = entry.updated.to_rfc3339();
            let audit = format!("<a:AuditInfo><a:LastUpdated>{updated}</a:LastUpdated></a:AuditInfo>");
            let audit = if self.service.has_times { audit.as_str() } else { "" };
            format!("<a:Allergy><a:Id>{id}</a:Id><a:Version>{updated}</a:Version>{audit}</a:Allergy>")
        };
        let count =
            if self.service.has_count { format!("<ExpectedCount>{count}</ExpectedCount>") } else { String::new() };
        let items: String = entries.iter().map(item).collect();
        let content = format!("<HealthRecordData><a:Allergies>{items}</a:Allergies></HealthRecordData>{count}");
        Response::xml(answer(request, "GetHealthRecordItemsPagedResponse", &content))
    }

    /// Where a fault that means "no such page" cannot be told from one that hides items.
    fn is_ambiguous(&self) -> bool {
        let Service { page_zero, beyond_end, has_count, cap, .. } = self.service;
        let items = self.entries.len();
        (page_zero == PageZero::Fails && (!has_count || items == 0))
            || (beyond_end == BeyondEnd::Refused && !has_count && (items < 3 || cap < 16))
    }
}

struct Harness {
    model: Arc<Mutex<Model>>,
    record: Record,
    _server: Server,
}

impl Harness {
    fn new() -> Self {
        let model = Arc::new(Mutex::new(Model::unchanging(0, 0, &[1])));
        let served = model.clone();
        let server = Server::start(move |request| served.lock().unwrap().answer(request));
        Self { model, record: record_at(&server), _server: server }
    }

    /// Checks the promise. Gives the number of requests, or the error.
    async fn read(&self, seed: u64, model: Model, page_size: i32) -> Result<usize, Error> {
        let at_start = model.next_id;
        let service = model.service;
        *self.model.lock().unwrap() = model;
        let mut items =
            self.record.items(GetHealthRecordItemsPagedRequest { page_size: Some(page_size), ..Default::default() });
        let mut came = BTreeSet::new();
        while let Some(item) = items.next().await {
            assert!(came.insert(item?.id().unwrap().parse::<usize>().unwrap()), "seed {seed}: twice, {service:?}");
        }
        let model = self.model.lock().unwrap();
        let missed: Vec<_> = (0..at_start).filter(|id| !came.contains(id) && !model.deleted.contains(id)).collect();
        assert!(missed.is_empty(), "seed {seed}: missed {missed:?} of {at_start} by {page_size}, {service:?}");
        Ok(model.requests)
    }
}

const ANY_CAP: [usize; 8] = [1, 2, 3, 7, 20, usize::MAX, usize::MAX, usize::MAX];

/// `PAGING_SEEDS=20000` makes a longer search.
fn seeds() -> u64 {
    std::env::var("PAGING_SEEDS").map_or(400, |it| it.parse().unwrap())
}

#[tokio::test]
async fn an_item_that_stays_comes_exactly_once_or_paging_fails() {
    let harness = Harness::new();
    let mut complete = 0;
    for seed in 0..seeds() {
        let rng = &mut Rng::with_seed(!seed);
        let items = pick(rng, &[3, 10, 40, 80]);
        let model = Model {
            write_chance: pick(rng, &[10, 30, 100]),
            fault_chance: pick(rng, &[0, 0, 0, 5]),
            broken_page: if rng.u8(0..10) == 0 { Some(rng.usize(0..4)) } else { None },
            ..Model::unchanging(seed, rng.usize(0..=items), &ANY_CAP)
        };
        complete += u64::from(harness.read(seed, model, pick(rng, &[1, 3, 16, 25, 500])).await.is_ok());
    }
    // Always failing would keep the promise too.
    assert!(complete * 2 > seeds(), "only {complete} were read to the end");
}

#[tokio::test]
async fn an_unchanging_record_is_always_read() {
    let harness = Harness::new();
    for seed in 0..seeds() {
        let rng = &mut Rng::with_seed(!seed);
        let items = pick(rng, &[3, 40]);
        let model = Model::unchanging(seed, rng.usize(0..=items), &ANY_CAP);
        let is_ambiguous = model.is_ambiguous();
        let service = model.service;
        let size = pick(rng, &[1, 3, 16, 25, 500]);
        let result = harness.read(seed, model, size).await;
        assert!(result.is_ok() || is_ambiguous, "seed {seed}, by {size}: {result:?} {service:?}");
    }
}

#[tokio::test]
async fn an_unchanging_record_costs_few_more_requests_than_it_has_pages() {
    let harness = Harness::new();
    for seed in 0..24 {
        let model = Model::unchanging(seed, 1200, &[100, usize::MAX]);
        let size = if model.service.cap == 100 { 500 } else { 100 };
        if !model.is_ambiguous() {
            let requests = harness.read(seed, model, size).await.unwrap();
            assert!(requests <= 18, "seed {seed}: {requests} requests for 12 pages");
        }
    }
}
