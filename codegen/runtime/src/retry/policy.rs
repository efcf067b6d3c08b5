//! How often to try again, and how long to wait.

use std::time::Duration;

/// How failed calls are tried again: exponential backoff with jitter.
///
/// An idempotent operation is retried after a connection failure, or HTTP 408, 429, 502, 503 or 504. Any other
/// is retried only if no byte of its body left the client.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RetryPolicy {
    retries: u32,
    first_delay: Duration,
    max_delay: Duration,
}

impl Default for RetryPolicy {
    fn default() -> Self {
        Self { retries: 3, first_delay: Duration::from_millis(200), max_delay: Duration::from_secs(30) }
    }
}

impl RetryPolicy {
    /// How many more attempts may follow the first. The default is 3.
    #[must_use]
    pub fn retries(mut self, retries: u32) -> Self {
        self.retries = retries;
        self
    }

    /// The longest first wait, which doubles each time. The default is 200 ms.
    #[must_use]
    pub fn first_delay(mut self, delay: Duration) -> Self {
        self.first_delay = delay;
        self
    }

    /// The longest wait. A server whose `Retry-After` asks for more gets no retry. The default is 30 s.
    #[must_use]
    pub fn max_delay(mut self, delay: Duration) -> Self {
        self.max_delay = delay;
        self
    }

    /// The wait before the next retry, after `done` of them. `None` to give up.
    pub(crate) fn delay(&self, done: u32, retry_after: Option<Duration>) -> Option<Duration> {
        let asked = retry_after.unwrap_or_default();
        let longest = self.first_delay.saturating_mul(2u32.saturating_pow(done)).min(self.max_delay);
        // The first field of a version 4 UUID is random, which saves a dependency.
        let jitter = f64::from(uuid::Uuid::new_v4().as_fields().0) / 2f64.powi(32);
        let backoff = longest / 2 + (longest / 2).mul_f64(jitter);
        if done < self.retries && asked <= self.max_delay { Some(backoff.max(asked)) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_with_jitter_up_to_the_bound() {
        let policy = RetryPolicy::default().retries(40).max_delay(Duration::from_secs(1));
        for (done, longest) in [(0, 200), (1, 400), (2, 800), (3, 1000), (39, 1000)] {
            let waits: Vec<_> = (0..20).map(|_| policy.delay(done, None).unwrap()).collect();
            assert!(waits.iter().all(|wait| (longest / 2..=longest).contains(&wait.as_millis())), "{waits:?}");
            assert!(waits.iter().any(|wait| *wait != waits[0]));
        }
        assert_eq!(policy.delay(40, None), None);
    }

    #[test]
    fn retry_after_is_honoured_within_the_bound() {
        let policy = RetryPolicy::default();
        assert_eq!(policy.delay(0, Some(Duration::from_secs(7))), Some(Duration::from_secs(7)));
        assert_eq!(policy.delay(0, Some(Duration::from_secs(31))), None);
        assert_eq!(policy.delay(0, Some(Duration::MAX)), None);
    }
}
