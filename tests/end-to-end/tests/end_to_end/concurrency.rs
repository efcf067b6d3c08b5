//! Many writers, several records, and a proxy that fails before and after passing requests on.

use std::collections::HashMap;

use crate::*;

const TASKS: usize = 64;
const STORES: usize = 10_000;
const RECORDS: usize = 5;

#[tokio::test(flavor = "multi_thread")]
async fn no_store_is_duplicated_lost_or_misplaced() {
    let sandbox = Sandbox::start().unwrap();
    let address = sandbox.address();
    let proxy = Server::start(move |request| {
        let pass_on = || request.forward(address, "/Taltioni");
        match fastrand::Rng::with_seed(request.number as u64).u8(0..40) {
            0 => Response::nothing().then_reset(),
            1 => Response::new(503, "", ""),
            2 => pass_on().without_last(usize::MAX).then_reset(),
            3 => pass_on().without_last(40).then_close(),
            4 => (pass_on(), Response::new(502, "", "")).1,
            5 => (pass_on(), Response::new(429, "", "").header("Retry-After", "0")).1,
            // The next request on this connection meets a closed socket.
            6 => pass_on().then_close(),
            _ => pass_on(),
        }
    });
    let client = builder(&proxy).build().unwrap();
    let tokens: Vec<_> = (0..RECORDS).map(|_| sandbox.new_record()).collect();

    let mut tasks = tokio::task::JoinSet::new();
    for task in 0..TASKS {
        let records: Vec<_> = tokens.iter().map(|token| client.record(token)).collect();
        tasks.spawn(async move {
            let mut outcomes = Vec::new();
            for number in (task..STORES).step_by(TASKS) {
                let item = weight(number as f64 / 100.0).with_source("Test", number.to_string());
                outcomes
                    .push((number, records[number % RECORDS].store([item]).await.map(|stored| stored[0].id.clone())));
            }
            outcomes
        });
    }
    let outcomes: Vec<_> = tasks.join_all().await.into_iter().flatten().collect();

    let mut stored = HashMap::new();
    for (index, token) in tokens.iter().enumerate() {
        for item in sandbox.client().unwrap().record(token).items("Weight").all().await.unwrap() {
            let number: usize = item.audit_info().unwrap().id_in_source_system.as_ref().unwrap().parse().unwrap();
            assert_eq!(number % RECORDS, index, "in another record");
            assert_eq!(item.as_observation().unwrap().number("Weight", "kg"), Some(number as f64 / 100.0));
            assert_eq!(stored.insert(number, item.id().unwrap().to_owned()), None, "stored twice");
        }
    }
    let mut unknown = [0, 0];
    for (number, outcome) in &outcomes {
        match outcome {
            Ok(id) => assert_eq!(stored.get(number), Some(id), "reported as stored"),
            Err(error) if error.is_outcome_unknown() => unknown[usize::from(stored.contains_key(number))] += 1,
            Err(error) => assert!(!stored.contains_key(number), "reported as not stored: {error}"),
        }
    }
    assert!(
        outcomes.len() == STORES && stored.len() > STORES / 2 && unknown.iter().all(|count| *count > 100),
        "{unknown:?}"
    );
}
