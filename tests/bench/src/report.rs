//! Printing the results as they come.

use serde_json::{Value, json};

use crate::timing::Times;

pub const OURS: &str = "taltioni-bindings";
/// Our name where the contract is not Taltioni's.
pub const TOOLKIT: &str = "wsdl-runtime";

pub struct Report {
    is_json: bool,
    rows: Vec<Value>,
}

/// The median, the lowest and the highest ratio of two tools' times in the same round.
pub fn ratios(times: &Times, to: &Times) -> [f64; 3] {
    let mut each: Vec<f64> = times.rounds.iter().zip(&to.rounds).map(|(time, to)| time / to).collect();
    each.sort_by(f64::total_cmp);
    [each.get(each.len() / 2), each.first(), each.last()].map(|ratio| ratio.copied().unwrap_or(f64::NAN))
}

impl Report {
    pub fn new(is_json: bool) -> Self {
        let report = Self { is_json, rows: Vec::new() };
        report
            .note(&format!("{:<26} {:<18} {:>12}   times ours (lowest to highest round)", "case", "tool", "median ms"));
        report
    }

    /// Our times are the first.
    pub fn case(&mut self, case: &str, all: &[Times]) {
        for (index, times) in all.iter().enumerate() {
            let tool = times.tool;
            let time = times.median();
            let [ratio, low, high] = ratios(times, &all[0]);
            let mut row = json!({ "case": case, "tool": tool, "median_ms": time });
            let mut line = format!("{case:<26} {tool:<18} {time:>12.3}");
            if index > 0 {
                row["ratio"] = ratio.into();
                row["ratio_low"] = low.into();
                row["ratio_high"] = high.into();
                line += &format!("   {ratio:.2} ({low:.2} to {high:.2})");
            }
            self.note(&line);
            self.rows.push(row);
        }
    }

    /// A case that has no peer.
    pub fn alone(&mut self, case: &str, tool: &'static str, time: f64) {
        self.case(case, &[Times { tool, rounds: vec![time] }]);
    }

    /// A case that ran in a process of its own, by its milliseconds and its peak memory in MB.
    pub fn with_peak(&mut self, case: &str, time: f64, peak: f64) {
        self.note(&format!("{case:<26} {OURS:<18} {time:>12.3}   peak memory {peak:.0} MB"));
        self.rows.push(json!({ "case": case, "tool": OURS, "median_ms": time, "peak_mb": peak }));
    }

    /// A line of a table that has columns of its own.
    pub fn row(&mut self, line: &str, row: Value) {
        self.note(line);
        self.rows.push(row);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_of_times_in_the_same_round() {
        let times = |tool, rounds: &[f64]| Times { tool, rounds: rounds.into() };
        let mut report = Report::new(true);
        report.case("c", &[times("ours", &[1.0, 10.0, 2.0, 2.0]), times("peer", &[3.0, 20.0, 10.0])]);
        assert_eq!(report.rows[0], json!({ "case": "c", "tool": "ours", "median_ms": 2.0 }));
        let spread = ["median_ms", "ratio", "ratio_low", "ratio_high"].map(|name| report.rows[1][name].as_f64());
        assert_eq!(spread, [10.0, 3.0, 2.0, 5.0].map(Some));
    }
}
