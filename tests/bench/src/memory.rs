//! Peak memory, which needs a process of its own for each measurement.

use anyhow::{Context, Result};

use crate::subprocess::current_exe_with;
use crate::timing::median;

/// The median of each figure that the probe prints. The last is its peak memory in MB.
pub fn medians(what: &str, argument: &str, runs: usize) -> Result<Vec<f64>> {
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for _ in 0..runs {
        let printed = checks::run(&mut current_exe_with(&["--probe", what, argument])?)?;
        for (index, figure) in printed.split_whitespace().enumerate() {
            columns.resize_with(columns.len().max(index + 1), Vec::new);
            columns[index].push(figure.parse()?);
        }
    }
    Ok(columns.into_iter().map(median).collect())
}

/// The most that this process has had in memory so far, in MB.
pub fn own_peak() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status").context("measuring memory needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).context("no VmHWM")?;
    Ok(peak.trim().trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6)
}
