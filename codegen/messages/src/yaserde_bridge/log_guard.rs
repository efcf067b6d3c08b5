//! Keeping yaserde from logging values.
//!
//! `log` has no filter for one thread or one call, only a process-wide level. So if the logger would
//! take yaserde's lines, that level is held at `Info` while yaserde runs.

use std::sync::{Mutex, PoisonError};

use log::{Level, LevelFilter, Metadata};

/// How many guards exist, and the level to go back to.
static GUARDS: Mutex<(usize, Option<LevelFilter>)> = Mutex::new((0, None));

pub(super) struct LogGuard(());

fn would_log_values() -> bool {
    let is_enabled = |target| log::logger().enabled(&Metadata::builder().level(Level::Debug).target(target).build());
    log::max_level() > LevelFilter::Info && ["yaserde::de", "yaserde_derive"].into_iter().any(is_enabled)
}

impl LogGuard {
    pub(super) fn hold() -> Self {
        GUARDS.lock().unwrap_or_else(PoisonError::into_inner).0 += 1;
        let log_guard = Self(());
        log_guard.renew();
        log_guard
    }

    /// Lowers the level again if the application has raised it, and notes that as the one to go back to.
    pub(super) fn renew(&self) {
        if would_log_values() {
            let mut held = GUARDS.lock().unwrap_or_else(PoisonError::into_inner);
            if log::max_level() > LevelFilter::Info {
                held.1 = Some(log::max_level());
                log::set_max_level(LevelFilter::Info);
            }
        }
    }
}

impl Drop for LogGuard {
    fn drop(&mut self) {
        let mut held = GUARDS.lock().unwrap_or_else(PoisonError::into_inner);
        held.0 -= 1;
        // Any level but ours was set by the application in the meantime, and stands.
        if held.0 == 0
            && let Some(level) = held.1.take()
            && log::max_level() == LevelFilter::Info
        {
            log::set_max_level(level);
        }
    }
}
