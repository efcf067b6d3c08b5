//! Handing items from an async function to a stream, so that paging can be written as a plain loop.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

use wsdl_runtime::types::UtcDateTime;

use crate::error::Error;
use crate::items::Item;

type Task = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

#[derive(Clone, Default)]
pub(super) struct ItemBuffer(Arc<Mutex<BufferState>>);

#[derive(Default)]
pub(super) struct BufferState {
    items: VecDeque<Item>,
    pub(super) expected_total: Option<usize>,
    /// A time before the first page, by the service's clock.
    pub(super) started: Option<UtcDateTime>,
}

impl ItemBuffer {
    pub(super) fn state(&self) -> MutexGuard<'_, BufferState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns once the stream has yielded all of `items`, and is polled for another.
    pub(super) async fn deliver(&self, items: Vec<Item>) {
        self.state().items = items.into();
        // No waker is needed: the producer has an item to give, and polls again when it has none.
        poll_fn(|_| if self.state().items.is_empty() { Poll::Ready(()) } else { Poll::Pending }).await;
    }
}

pub(super) struct Producer {
    pub(super) buffer: ItemBuffer,
    /// `None` once it has ended. The mutex is never locked: it makes the stream `Sync`.
    task: Option<Mutex<Task>>,
}

impl Producer {
    pub(super) fn new<F: Future<Output = Result<(), Error>> + Send + 'static>(
        task: impl FnOnce(ItemBuffer) -> F,
    ) -> Self {
        let buffer = ItemBuffer::default();
        Self { task: Some(Mutex::new(Box::pin(task(buffer.clone())))), buffer }
    }

    pub(super) fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<Item, Error>>> {
        let Some(task) = &mut self.task else { return Poll::Ready(None) };
        let is_empty = self.buffer.state().items.is_empty();
        if is_empty
            && let Poll::Ready(result) = task.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut().poll(context)
        {
            self.task = None;
            return Poll::Ready(result.err().map(Err));
        }
        self.buffer.state().items.pop_front().map_or(Poll::Pending, |item| Poll::Ready(Some(Ok(item))))
    }
}
