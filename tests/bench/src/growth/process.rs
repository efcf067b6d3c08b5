//! This process's CPU time, and caps on what it may take.

use anyhow::Result;

#[cfg(target_os = "linux")]
pub fn set_caps(memory_bytes: u64, cpu_seconds: u64) -> Result<()> {
    use rustix::process::{Resource, Rlimit, setrlimit};
    for (resource, cap) in [(Resource::As, memory_bytes), (Resource::Cpu, cpu_seconds), (Resource::Core, 0)] {
        setrlimit(resource, Rlimit { current: Some(cap), maximum: Some(cap) })?;
    }
    Ok(())
}

#[cfg(target_os = "linux")]
pub fn cpu_milliseconds() -> Result<f64> {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
    Ok(time.tv_sec as f64 * 1e3 + time.tv_nsec as f64 / 1e6)
}

#[cfg(not(target_os = "linux"))]
pub fn set_caps(_memory_bytes: u64, _cpu_seconds: u64) -> Result<()> {
    anyhow::bail!("measuring growth needs Linux")
}

#[cfg(not(target_os = "linux"))]
pub fn cpu_milliseconds() -> Result<f64> {
    anyhow::bail!("measuring growth needs Linux")
}
