//! How CPU time and memory grow when a message has ten times as much of one construct.

mod constructs;
mod probe;
mod process;

use anyhow::{Context, Result, ensure};
use serde_json::json;

use self::constructs::{CONSTRUCTS, Construct};
pub use self::probe::run_as_probe;
use crate::report::{Report, TOOLKIT};
use crate::subprocess::current_exe_with;

const MAX_GROWTH: f64 = 15.0;
/// A busy machine only adds time, so a construct fails if it grows too much in each of this many tries.
const TRIES: usize = 3;
/// Less than this is noise, as memory is counted in pages.
const MIN_MEGABYTES: f64 = 1.0;

struct Cost {
    milliseconds: f64,
    megabytes: f64,
    bytes: usize,
    outcome: String,
}

struct Growth {
    time: f64,
    memory: f64,
    larger: Cost,
}

impl Growth {
    fn is_linear(&self) -> bool {
        self.time <= MAX_GROWTH && self.memory <= MAX_GROWTH
    }
}

pub fn measure(report: &mut Report) -> Result<()> {
    report.note(&format!(
        "{:<44} {:>9} {:>8} {:>7} {:>6} {:>7}",
        "construct, at the larger size", "bytes", "CPU ms", "growth", "MB", "growth"
    ));
    let mut faults = Vec::new();
    for construct in CONSTRUCTS {
        match growth_of(construct) {
            Ok(growth) => {
                print(report, construct.name, &growth);
                if !growth.is_linear() {
                    faults.push(construct.name);
                }
            }
            Err(error) => {
                report.note(&format!("{:<44} passed a cap, or failed: {error:#}", construct.name));
                faults.push(construct.name);
            }
        }
    }
    ensure!(faults.is_empty(), "these grow more than {MAX_GROWTH} times, or fail: {}", faults.join("; "));
    Ok(())
}

fn growth_of(construct: &Construct) -> Result<Growth> {
    let mut tries = 0;
    loop {
        let smaller = cost(construct.name, construct.count)?;
        let larger = cost(construct.name, construct.count * 10)?;
        let time = larger.milliseconds / smaller.milliseconds;
        let memory = larger.megabytes.max(MIN_MEGABYTES) / smaller.megabytes.max(MIN_MEGABYTES);
        let growth = Growth { time, memory, larger };
        tries += 1;
        if growth.is_linear() || tries == TRIES {
            return Ok(growth);
        }
    }
}

fn cost(construct: &str, count: usize) -> Result<Cost> {
    let printed = checks::run(&mut current_exe_with(&["--grow", construct, &count.to_string()])?)?;
    let mut figures = printed.split_whitespace();
    let mut next = || figures.next().context("a figure is missing");
    Ok(Cost {
        milliseconds: next()?.parse()?,
        megabytes: next()?.parse()?,
        bytes: next()?.parse()?,
        outcome: next()?.to_owned(),
    })
}

fn print(report: &mut Report, name: &str, Growth { time, memory, larger }: &Growth) {
    let Cost { milliseconds, megabytes, bytes, outcome } = larger;
    report.row(
        &format!("{name:<44} {bytes:>9} {milliseconds:>8.1} {time:>7.1} {megabytes:>6.0} {memory:>7.1}  {outcome}"),
        json!({
            "case": format!("growth: {name}"), "tool": TOOLKIT, "median_ms": milliseconds, "peak_mb": megabytes,
            "time_growth": time, "memory_growth": memory,
        }),
    );
}
