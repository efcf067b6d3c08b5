//! Replay protection: the nonces and signatures that have been accepted (UsernameToken Profile 1.1 §3.1).

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use crate::algorithm::HashAlgorithm;
use crate::error::{Result, ensure};

/// The digests of what must not come again, until it would be too old anyway.
#[derive(Default)]
pub(crate) struct ReplayCache {
    digests: HashSet<Vec<u8>>,
    by_age: VecDeque<(Instant, Vec<u8>)>,
}

impl ReplayCache {
    /// Fails if `value` is in the cache. `max_age` is how old a message may be.
    pub(crate) fn insert(&mut self, value: &[u8], max_age: Duration) -> Result<()> {
        // A sender's clock may be a minute ahead, and its message is then fresh for that much longer.
        let retention = max_age.saturating_add(Duration::from_secs(60));
        while let Some((accepted_at, expired)) = self.by_age.front()
            && accepted_at.elapsed() > retention
        {
            self.digests.remove(expired);
            self.by_age.pop_front();
        }
        let digest = HashAlgorithm::Sha256.of(value).as_ref().to_vec();
        ensure(self.digests.insert(digest.clone()), "the request has been sent before")?;
        self.by_age.push_back((Instant::now(), digest));
        Ok(())
    }
}
