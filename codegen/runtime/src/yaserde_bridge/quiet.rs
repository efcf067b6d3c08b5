//! Keeping yaserde from logging values.
//!
//! `log` has no filter for one thread or one call, only a process-wide level. So that level is
//! held at `Info` while yaserde runs, and other threads lose their debug lines for that moment.

use std::sync::{Mutex, PoisonError};

use log::LevelFilter;

/// How many guards exist, and the level to go back to.
static HELD: Mutex<(usize, Option<LevelFilter>)> = Mutex::new((0, None));

pub(super) struct Quiet(());

impl Quiet {
    pub(super) fn hold() -> Self {
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
        held.0 += 1;
        if log::max_level() > LevelFilter::Info {
            held.1 = Some(log::max_level());
            log::set_max_level(LevelFilter::Info);
        }
        Self(())
    }
}

impl Drop for Quiet {
    fn drop(&mut self) {
        let mut held = HELD.lock().unwrap_or_else(PoisonError::into_inner);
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
