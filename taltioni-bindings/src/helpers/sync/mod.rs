//! Making a record have each item once, however often that is tried.
//!
//! A round looks at what is there, and stores what is not. The next round's look settles whatever the
//! network left unknown, and finds any twin that a late request has made.

mod ledger;
mod looking;
mod storing;

use std::fmt;
use std::pin::Pin;
use std::time::Duration;

use self::ledger::{Ledger, ProgressHook};
use crate::client::Record;
use crate::error::Error;
use crate::items::{BoxedItem, Item, SyncProgress, SyncReport};

/// WCF's default limit of 64 KiB, less room for the envelope.
const DEFAULT_BATCH_BYTES: usize = 62_000;
/// How many rounds in a row may settle nothing.
const MOST_IDLE_ROUNDS: u32 = 5;

/// A sync that has yet to start. Await it.
#[must_use = "nothing is stored until it is awaited"]
pub struct Syncing {
    record: Record,
    items: Vec<BoxedItem>,
    batch_bytes: usize,
    settle_time: Duration,
    has_fixed_times: bool,
    on_progress: Option<ProgressHook>,
}

impl Record {
    /// Stores each item once, by its type, its source system and its ID there, however often this runs.
    ///
    /// An item that is there already is updated if a member that it sets differs, and the members
    /// that it leaves as `None` are kept. An item with no source is an error before anything is sent.
    /// Unless every item ends in the record, the result is [`Error::NotAllSynced`].
    ///
    /// A request that seemed lost can land late. Of two items with one source and the same content,
    /// the later is therefore deleted. Nothing else ever is.
    pub fn sync(&self, items: impl IntoIterator<Item: Into<Item>>) -> Syncing {
        Syncing {
            record: self.clone(),
            items: items.into_iter().map(|item| BoxedItem::new(item.into().without_ids())).collect(),
            batch_bytes: DEFAULT_BATCH_BYTES,
            settle_time: Duration::from_secs(1),
            has_fixed_times: false,
            on_progress: None,
        }
    }
}

impl Syncing {
    /// Calls `hook` after each look and each request that stores.
    pub fn on_progress(self, hook: impl FnMut(SyncProgress) + Send + 'static) -> Self {
        Self { on_progress: Some(Box::new(hook)), ..self }
    }

    /// The size of a request's items. The default fits WCF's 64 KiB, and HTTP 413 halves it.
    pub fn batch_bytes(self, batch_bytes: usize) -> Self {
        Self { batch_bytes, ..self }
    }

    /// The wait before looking for what a failed request may have stored. The default is a second,
    /// and it doubles while nothing gets settled.
    pub fn settle_time(self, settle_time: Duration) -> Self {
        Self { settle_time, ..self }
    }

    /// Promises that no item's effective time ever changes, so that only the items between the
    /// earliest and the latest are read. Otherwise all of each type are.
    pub fn times_are_fixed(self) -> Self {
        Self { has_fixed_times: true, ..self }
    }

    async fn run(mut self) -> Result<SyncReport, Error> {
        let mut ledger = Ledger::new(std::mem::take(&mut self.items), self.on_progress.take())?;
        let cause = self.rounds(&mut ledger).await.err().map(Box::new);
        let report = ledger.into_report();
        if cause.is_none() && report.results().iter().all(|result| result.outcome.id().is_some()) {
            return Ok(report);
        }
        Err(Error::NotAllSynced { report, cause })
    }

    async fn rounds(&mut self, ledger: &mut Ledger) -> Result<(), Error> {
        let mut idle_rounds = 0;
        loop {
            let settled = ledger.settled();
            let Some(trouble) = self.round(ledger).await.err() else {
                if ledger.is_finished() {
                    return Ok(());
                }
                continue;
            };
            idle_rounds = if ledger.settled() > settled { 0 } else { idle_rounds + 1 };
            if idle_rounds >= MOST_IDLE_ROUNDS || !may_pass(&trouble) {
                return Err(trouble);
            }
            let asked = trouble.http().and_then(|head| head.retry_after()).unwrap_or_default();
            let wait = self.settle_time.saturating_mul(1 << idle_rounds.saturating_sub(1));
            wsdl_runtime::sleep(wait.max(asked.min(Duration::from_secs(60)))).await?;
        }
    }

    async fn round(&mut self, ledger: &mut Ledger) -> Result<(), Error> {
        looking::look(&self.record, ledger, self.has_fixed_times).await?;
        storing::store_pending(&self.record, ledger, &mut self.batch_bytes).await
    }
}

/// A round is safe to repeat, so even the service's own failure is worth another.
fn may_pass(trouble: &Error) -> bool {
    let is_service_s_failure = trouble.http().is_some_and(|head| head.status() >= 500) && !trouble.is_sender_s_fault();
    trouble.is_transient() || trouble.is_outcome_unknown() || is_service_s_failure
}

impl IntoFuture for Syncing {
    type Output = Result<SyncReport, Error>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.run())
    }
}

impl fmt::Debug for Syncing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Syncing").field("items", &self.items.len()).finish_non_exhaustive()
    }
}
