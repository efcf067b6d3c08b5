//! Handing items from an async function to a stream, so that paging can be written as a plain loop.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

use wsdl_runtime::types::UtcDateTime;

use crate::error::Error;
use crate::items::Item;

type Work = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

#[derive(Clone, Default)]
pub(super) struct Outbox(Arc<Mutex<Contents>>);

#[derive(Default)]
pub(super) struct Contents {
    items: VecDeque<Item>,
    pub(super) expected_total: Option<usize>,
    /// A time before the first page, by the service's clock.
    pub(super) started: Option<UtcDateTime>,
}

impl Outbox {
    pub(super) fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns once they have all been taken, and another is asked for.
    pub(super) async fn deliver(&self, items: Vec<Item>) {
        self.contents().items = items.into();
        // No waker is needed: the producer has an item to give, and polls again when it has none.
        poll_fn(|_| if self.contents().items.is_empty() { Poll::Ready(()) } else { Poll::Pending }).await;
    }
}

pub(super) struct Producer {
    pub(super) outbox: Outbox,
    /// `None` once it has ended. The mutex is never locked: it makes the stream `Sync`.
    work: Option<Mutex<Work>>,
}

impl Producer {
    pub(super) fn new<F: Future<Output = Result<(), Error>> + Send + 'static>(work: impl FnOnce(Outbox) -> F) -> Self {
        let outbox = Outbox::default();
        Self { work: Some(Mutex::new(Box::pin(work(outbox.clone())))), outbox }
    }

    pub(super) fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<Item, Error>>> {
        let Some(work) = &mut self.work else { return Poll::Ready(None) };
        let is_empty = self.outbox.contents().items.is_empty();
        if is_empty
            && let Poll::Ready(ending) = work.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut().poll(context)
        {
            self.work = None;
            return Poll::Ready(ending.err().map(Err));
        }
        self.outbox.contents().items.pop_front().map_or(Poll::Pending, |item| Poll::Ready(Some(Ok(item))))
    }
}
