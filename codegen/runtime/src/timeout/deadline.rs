//! The deadline and the idle timeout of a call. The connect time-out is in `HttpSettings`.

use std::pin::pin;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::progress::Progress;
use crate::error::{Error, ErrorKind};

const DEFAULT_IDLE_TIMEOUT: Duration = Duration::from_secs(120);
/// Stands for no limit, and cannot overflow an `Instant`.
const NEVER: Duration = Duration::from_secs(365 * 24 * 3600);

/// The builder's time-outs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timeouts {
    pub(crate) whole_call: Option<Duration>,
    pub(crate) idle: Option<Duration>,
}

/// The time-outs of one call.
#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    ends_at: Instant,
    idle: Duration,
}

impl Timeouts {
    pub(crate) fn starting_now(self) -> Deadline {
        // Whoever allows a call ten minutes may expect a server that thinks for nine.
        let idle = self.idle.unwrap_or(if self.whole_call.is_some() { NEVER } else { DEFAULT_IDLE_TIMEOUT });
        Deadline { ends_at: Instant::now() + self.whole_call.unwrap_or(NEVER).min(NEVER), idle: idle.min(NEVER) }
    }
}

impl Deadline {
    pub(crate) fn time_left(self) -> Duration {
        self.ends_at.saturating_duration_since(Instant::now())
    }

    /// The time-outs for what goes on with this call later.
    pub(crate) fn remaining(self) -> Timeouts {
        Timeouts { whole_call: Some(self.time_left()), idle: Some(self.idle) }
    }

    fn limit(self, progress: &Progress) -> Instant {
        self.ends_at.min(progress.last_movement() + self.idle)
    }

    /// As [`enforce`](Self::enforce), for what another thread sends.
    pub(crate) fn enforce_blocking<T>(self, progress: &Progress, result: &Receiver<T>) -> Result<T, Error> {
        loop {
            match result.recv_timeout(self.limit(progress).saturating_duration_since(Instant::now())) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) if self.limit(progress) > Instant::now() => {}
                Err(RecvTimeoutError::Timeout) => return Err(Error::new(ErrorKind::Timeout)),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::new(ErrorKind::Transport)),
            }
        }
    }

    /// Waits for `exchange` while it moves, up to the call's deadline.
    pub(crate) async fn enforce<T>(
        self,
        progress: &Progress,
        exchange: impl Future<Output = Result<T, Error>>,
    ) -> Result<T, Error> {
        let limit = || self.limit(progress);
        let mut exchange = pin!(exchange);
        loop {
            match tokio::time::timeout_at(limit().into(), &mut exchange).await {
                Ok(result) => return result,
                Err(_) if limit() <= Instant::now() => return Err(Error::new(ErrorKind::Timeout)),
                Err(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_is_an_idle_timeout_alone_and_gives_way_to_a_timeout() {
        let default = Timeouts::default().starting_now();
        assert!(default.idle == Duration::from_secs(120) && default.time_left() > NEVER / 2);
        let whole_call = Some(Duration::from_secs(600));
        let explicit = Timeouts { whole_call, idle: None }.starting_now();
        assert!(explicit.idle == NEVER && Some(explicit.time_left()) <= whole_call);
    }
}
