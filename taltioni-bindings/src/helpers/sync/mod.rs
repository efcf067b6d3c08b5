//! Making a record have each item once, however often that is tried.
//!
//! A round looks up what is there, updates what differs, and stores what is missing. The next round's lookup reads
//! that back, resolves each unknown outcome, and finds any duplicate that a late request has made.

mod baseline;
mod checkpoint;
mod duplicates;
mod lookup;
mod merge;
mod normalized;
mod plan;
mod reconcile;
mod run;
mod state;
mod storing;
mod updating;

use std::collections::HashMap;
use std::fmt;
use std::pin::Pin;
use std::time::Duration;

use self::baseline::StateTracker;
use self::plan::{Plan, ProgressHook};
use self::run::{Options, SyncRun};
pub use self::state::SyncState;
use self::storing::is_retryable;
use super::batch::DEFAULT_BATCH_BYTES;
use crate::client::Record;
use crate::error::Error;
use crate::items::{BoxedItem, Item, SyncProgress, SyncReport};

/// How many rounds in a row may end with no new outcome.
const MAX_IDLE_ROUNDS: u32 = 5;

/// A sync that has yet to start. Await it.
///
/// `State` is `&mut SyncState` after [`with_state`](Self::with_state).
#[must_use = "nothing is stored until it is awaited"]
pub struct Syncing<State = ()> {
    record: Record,
    items: Vec<BoxedItem>,
    options: Options,
    on_progress: Option<ProgressHook>,
    state: State,
}

impl Record {
    /// Stores each item once, by this application, its type, its source system and its ID there, however often
    /// this runs. Other applications' items are never changed.
    ///
    /// An item that is there already is updated if a member that it sets differs, and the members that it leaves
    /// as `None` are kept, at every depth. That undoes someone's correction, and an item that someone has deleted
    /// is stored again, unless the sync [has a state](Syncing::with_state).
    ///
    /// An item with no source is an error before anything is sent. Unless every item reads back as it was given,
    /// or was left as someone wanted it, the result is [`Error::NotAllSynced`].
    ///
    /// A request that seemed lost can land late. Of two items with one source and the same content, the later is
    /// therefore deleted. So is one that this run has created and [cannot find again](crate::SyncOutcome::NotReadBack).
    /// Nothing else ever is.
    pub fn sync(&self, items: impl IntoIterator<Item: Into<Item>>) -> Syncing {
        Syncing {
            record: self.clone(),
            items: items.into_iter().map(|item| BoxedItem::new(item.into().without_ids())).collect(),
            options: Options {
                batch_bytes: DEFAULT_BATCH_BYTES,
                settle_time: Duration::from_secs(1),
                has_fixed_times: false,
                creates_only: false,
                replaces: false,
            },
            on_progress: None,
            state: (),
        }
    }
}

impl Syncing {
    /// Merges by what `state` remembers of earlier syncs, and brings it up to date. Save it afterwards, even
    /// after an error.
    ///
    /// What someone has edited or deleted is then left as it is, a member that the source no longer sets is
    /// cleared, and a member that both have changed is a [conflict](crate::SyncOutcome::Conflict). If nothing has
    /// changed on either side, no item is read.
    pub fn with_state(self, state: &mut SyncState) -> Syncing<&mut SyncState> {
        let Self { record, items, options, on_progress, state: () } = self;
        Syncing { record, items, options, on_progress, state }
    }

    async fn run(self, state: Option<&mut SyncState>) -> Result<SyncReport, Error> {
        let plan = Plan::new(self.items, self.on_progress)?;
        let mut run =
            SyncRun { record: self.record, options: self.options, plan, tracker: None, type_stats: HashMap::new() };
        let cause = match run.all_steps(state).await {
            Err(error @ Error::WrongRecord {}) => return Err(error),
            result => result.err().map(Box::new),
        };
        let report = run.plan.into_report();
        if cause.is_none() && report.failures().next().is_none() {
            return Ok(report);
        }
        Err(Error::NotAllSynced { report, cause })
    }
}

impl<State> Syncing<State> {
    /// Calls `hook` after each lookup and each request that stores new items.
    pub fn on_progress(self, hook: impl FnMut(SyncProgress) + Send + 'static) -> Self {
        Self { on_progress: Some(Box::new(hook)), ..self }
    }

    /// The size of a request's items. The default fits WCF's 64 KiB, and HTTP 413 halves it.
    pub fn batch_bytes(mut self, batch_bytes: usize) -> Self {
        self.options.batch_bytes = batch_bytes;
        self
    }

    /// The wait before looking for what a failed request may have stored. The default is a second,
    /// and it doubles while no item gets an outcome.
    pub fn settle_time(mut self, settle_time: Duration) -> Self {
        self.options.settle_time = settle_time;
        self
    }

    /// Promises that no item's effective time ever changes, so that only the items between the
    /// earliest and the latest are read. Otherwise all of each type are.
    pub fn times_are_fixed(mut self) -> Self {
        self.options.has_fixed_times = true;
        self
    }

    /// Stores what is missing, and updates nothing. An item that differs is [kept](crate::SyncOutcome::Kept).
    /// This outranks [`replace`](Self::replace).
    pub fn create_only(mut self) -> Self {
        self.options.creates_only = true;
        self
    }

    /// Clears the members that the source leaves as `None`, whoever has set them.
    ///
    /// An item's `private`, its effective time and a file's data stay. For an item that a
    /// [state](Syncing::with_state) knows, only what the source had set is cleared, with or without this.
    pub fn replace(mut self) -> Self {
        self.options.replaces = true;
        self
    }
}

impl<'s> SyncRun<'s> {
    async fn all_steps(&mut self, state: Option<&'s mut SyncState>) -> Result<(), Error> {
        if let Some(state) = state {
            self.tracker = Some(StateTracker::open(&self.record, state).await?);
            self.resolve_from_state().await;
        }
        let item_types = self.plan.needing_lookup_by_type().into_keys().collect();
        self.rounds().await?;
        self.save_checkpoints(item_types).await;
        Ok(())
    }

    async fn rounds(&mut self) -> Result<(), Error> {
        let mut idle_rounds = 0;
        while !self.plan.is_finished() {
            let settled = self.plan.settled();
            let Err(error) = self.round().await else { continue };
            idle_rounds = if self.plan.settled() > settled { 0 } else { idle_rounds + 1 };
            if idle_rounds >= MAX_IDLE_ROUNDS || !is_retryable(&error) {
                return Err(error);
            }
            let asked = error.http().and_then(|head| head.retry_after()).unwrap_or_default();
            let wait = self.options.settle_time.saturating_mul(1 << idle_rounds.saturating_sub(1));
            wsdl_runtime::__internal::sleep(wait.max(asked.min(Duration::from_secs(60)))).await?;
        }
        Ok(())
    }

    async fn round(&mut self) -> Result<(), Error> {
        self.reconcile_all().await?;
        self.store_pending().await
    }
}

impl IntoFuture for Syncing {
    type Output = Result<SyncReport, Error>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send>>;

    fn into_future(self) -> Self::IntoFuture {
        Box::pin(self.run(None))
    }
}

impl<'s> IntoFuture for Syncing<&'s mut SyncState> {
    type Output = Result<SyncReport, Error>;
    type IntoFuture = Pin<Box<dyn Future<Output = Self::Output> + Send + 's>>;

    fn into_future(self) -> Self::IntoFuture {
        let Self { record, items, options, on_progress, state } = self;
        Box::pin(Syncing { record, items, options, on_progress, state: () }.run(Some(state)))
    }
}

impl<State> fmt::Debug for Syncing<State> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Syncing").field("items", &self.items.len()).finish_non_exhaustive()
    }
}
