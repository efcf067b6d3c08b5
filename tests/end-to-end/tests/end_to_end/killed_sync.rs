//! A sync in a process of its own, which is killed at random, over a network that fails.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use taltioni_bindings::operations::{GetHealthRecordItemsPaged, StoreHealthRecordItems};
use taltioni_sandbox::Failure;

use super::*;

fn ends_with_each_once(count: usize, kills: usize) {
    let sandbox = Sandbox::start_with(|options| options.max_request_bytes = 65_536).unwrap();
    let mut random = fastrand::Rng::with_seed(11);
    let failures = [
        Failure::HangUpBefore,
        Failure::HangUpAfter,
        Failure::HangUpAfter,
        Failure::Status(502),
        Failure::ReceiverFault,
    ];
    let mut killed = 0;
    let mut injected = 0;
    loop {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uploader"));
        let mut child = command.args([sandbox.endpoint(), count.to_string()]).stdout(Stdio::piped()).spawn().unwrap();
        let fatal = if killed < kills { Some((count * killed + random.usize(..count)) / (kills + 1)) } else { None };
        for line in BufReader::new(child.stdout.take().unwrap()).lines() {
            if sandbox.failures_left() < 2 && random.usize(..count) < count / 20 + 300 {
                let failure = random.choice(&failures).cloned();
                match random.u8(..4) {
                    0 => sandbox.fail_next_of::<GetHealthRecordItemsPaged>(failure),
                    _ => sandbox.fail_next_of::<StoreHealthRecordItems>(failure),
                }
                injected += 1;
            }
            if fatal.is_some_and(|fatal| line.unwrap().parse::<usize>().unwrap() >= fatal) {
                // Somewhere in the next request.
                std::thread::sleep(Duration::from_micros(random.u64(..15_000)));
                child.kill().unwrap();
                killed += 1;
                break;
            }
        }
        let status = child.wait().unwrap();
        if fatal.is_none() {
            assert!(status.success());
            break;
        }
    }
    println!("{killed} kills, {injected} failures");
    assert!(injected > 0);

    let record = blocking::Client::from(sandbox.client().unwrap()).record(ACCESS_TOKEN);
    // One plain query, so that the check does not lean on the paging that the sync used.
    let all = record.get_health_record_items(Default::default()).unwrap().health_record_data.unwrap();
    assert_eq!(all.observations().len(), count);
    for (number, reading) in all.observations().iter().enumerate() {
        assert_eq!(ItemRef::Observation(reading).source(), Some(("Meter", &*number.to_string())));
        assert_eq!(reading.number("Glucose", "mmol/l"), Some(number as f64 / 1000.0));
    }
    a_sync_with_a_state_reads_none(&sandbox, all.observations());
}

fn a_sync_with_a_state_reads_none(sandbox: &Sandbox, readings: &[Observation]) {
    while sandbox.failures_left() > 0 {
        let record = blocking::Client::from(sandbox.client().unwrap()).record(ACCESS_TOKEN);
        let _used_up_a_failure = (record.items("Weight").next(), record.store([weight(80.0)]));
    }
    let reply_bytes = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&reply_bytes);
    let builder = sandbox.client_builder().on_exchange(move |exchange| {
        counter.fetch_add(exchange.reply.len(), Ordering::Relaxed);
    });
    let record = blocking::Client::from(builder.build().unwrap()).record(ACCESS_TOKEN);
    let mut state = SyncState::new();
    record.sync(readings).with_state(&mut state).run().unwrap();
    let first_bytes = reply_bytes.swap(0, Ordering::Relaxed);
    let report = record.sync(readings).with_state(&mut state).run().unwrap();
    assert_eq!(report.to_string(), format!("{0} items, {0} unchanged", readings.len()));
    let second_bytes = reply_bytes.load(Ordering::Relaxed);
    println!("Replies of {first_bytes} bytes, then {second_bytes}. The state has {}.", state.to_string().len());
    assert!(second_bytes < 2500, "{second_bytes}");
}

#[test]
fn two_thousand_readings_end_up_once_each() {
    ends_with_each_once(2000, 4);
}

#[test]
#[ignore = "it takes minutes; .ci/run runs it"]
fn a_hundred_thousand_readings_end_up_once_each() {
    ends_with_each_once(100_000, 5);
}
