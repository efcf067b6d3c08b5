//! Random sequences of every record helper, beside other writers, on services that store a little differently.
//!
//! `RECORD_SEEDS=2000` makes a longer search, and `RECORD_SEEDS=17..18` runs one seed.

mod application;
mod invariants;
mod others;
mod snapshot;
mod syncing;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use taltioni_bindings::SenderFaultCode;
use taltioni_sandbox::{Failure, Options, Sandbox};

use crate::application::Application;
use crate::others::Others;

const STEPS: usize = 30;
const READINGS: usize = 4;

fn draw_options(options: &mut Options, rng: &mut Rng) {
    let mut sometimes = || rng.u8(..4) == 0;
    options.mtom = sometimes();
    options.page_base = sometimes().into();
    options.erase_file_data = sometimes();
    options.accept_files_without_data = sometimes();
    options.lowercase_sources = sometimes();
    options.ignore_source_case = sometimes();
    options.sql_datetime = sometimes();
    options.lists_omit_source = sometimes();
    options.lists_empty_file_data = sometimes();
    options.ignore_application_filter = sometimes();
    options.refuse_stale_versions = sometimes();
    options.max_source_id_length = [None, None, None, Some(32)][rng.usize(..4)];
    options.decimals = [None, None, None, Some(0)][rng.usize(..4)];
    options.max_page_size = [None, None, None, Some(3)][rng.usize(..4)];
    options.date_offset_seconds = [0, 0, 200, -200][rng.usize(..4)];
}

fn draw_failure(rng: &mut Rng) -> Failure {
    let failures = [
        Failure::HangUpBefore,
        Failure::HangUpAfter,
        Failure::HangUpAfter,
        Failure::Status(503),
        Failure::ReceiverFault,
        Failure::SenderFault(SenderFaultCode::ValidationError),
    ];
    failures[rng.usize(..failures.len())].clone()
}

fn run(seed: u64, log: &mut Vec<String>) {
    let mut rng = Rng::with_seed(seed);
    let sandbox = Sandbox::start_with(|options| {
        draw_options(options, &mut rng);
        log.push(format!("{options:?}"));
    });
    let sandbox = Arc::new(sandbox.unwrap());
    let others = Arc::new(Mutex::new(Others::new(Arc::clone(&sandbox), rng.fork())));
    let mut application = Application::new(Arc::clone(&sandbox), &others, rng.fork());
    for _ in 0..STEPS {
        if rng.u8(..3) == 0 {
            let mut others = others.lock().unwrap();
            others.act();
            log.append(&mut others.log);
            continue;
        }
        let before = others.lock().unwrap().snapshot();
        match rng.u8(..4) {
            0 => others.lock().unwrap().act_before_read(rng.usize(..5)),
            1 => {
                let failures = (0..rng.usize(1..4)).map(|_| draw_failure(&mut rng)).collect();
                others.lock().unwrap().fail_requests(rng.usize(..8), failures);
            }
            _ => {}
        }
        let step = application.step(&before);
        let mut others = others.lock().unwrap();
        log.push(step.description.clone());
        log.append(&mut others.log);
        invariants::check(&step, &before, &mut others);
    }
}

#[test]
fn no_helper_loses_or_duplicates_anything() {
    let given = std::env::var("RECORD_SEEDS").unwrap_or("40".into());
    let (first, end) = given.split_once("..").unwrap_or(("0", &given));
    let mut failed = Vec::new();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let mut log = Vec::new();
        if catch_unwind(AssertUnwindSafe(|| run(seed, &mut log))).is_err() {
            eprintln!("Seed {seed}:\n  {}\n", log.join("\n  "));
            failed.push(seed);
        }
    }
    assert!(failed.is_empty(), "{} seeds fail: {failed:?}", failed.len());
}
