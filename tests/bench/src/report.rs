//! Timing, and printing the results as they come.

use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};

pub const OURS: &str = "taltioni-bindings";

/// Every tool in a case gets the same numbers of runs, unless it takes seconds for one.
#[derive(Clone, Copy)]
pub struct Runs {
    pub warm_up: usize,
    pub timed: usize,
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}

/// The median in milliseconds. Dropping the result is part of the time.
pub fn time<T>(runs: Runs, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut once = |_| {
        let start = Instant::now();
        drop(std::hint::black_box(work()?));
        Ok(milliseconds_since(start))
    };
    let times = (0..runs.warm_up + runs.timed).map(&mut once).collect::<Result<Vec<_>>>()?;
    Ok(median(times[runs.warm_up..].to_vec()))
}

pub struct Report {
    is_json: bool,
    rows: Vec<Value>,
}

impl Report {
    pub fn new(is_json: bool) -> Self {
        let report = Self { is_json, rows: Vec::new() };
        report.note(&format!("{:<22} {:<18} {:>12} {:>14}", "case", "tool", "median ms", "ratio to ours"));
        report
    }

    /// Our time is the first.
    pub fn case(&mut self, case: &str, times: &[(&str, f64)]) {
        for (tool, time) in times {
            self.note(&format!("{case:<22} {tool:<18} {time:>12.3} {:>14.2}", time / times[0].1));
            self.rows.push(json!({ "case": case, "tool": tool, "median_ms": time }));
        }
    }

    pub fn note(&self, line: &str) {
        if self.is_json { eprintln!("{line}") } else { println!("{line}") }
    }

    pub fn finish(self) {
        if self.is_json {
            println!("{:#}", Value::Array(self.rows));
        }
    }
}
