//! Keeping the `Drop` of the user's values off the I/O thread.

use super::threads::{is_io_thread, spawn_blocking};

/// If the I/O thread drops this, a worker thread drops the value.
pub(crate) struct DeferredDrop<T: Send + 'static>(Option<T>);

impl<T: Send + 'static> DeferredDrop<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Some(value))
    }

    pub(crate) fn empty() -> Self {
        Self(None)
    }

    pub(crate) fn as_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut()
    }

    pub(crate) fn take(&mut self) -> Option<T> {
        self.0.take()
    }
}

impl<T: Send + 'static> Drop for DeferredDrop<T> {
    fn drop(&mut self) {
        if is_io_thread()
            && let Some(value) = self.0.take()
        {
            let _ = spawn_blocking(move || drop(value));
        }
    }
}
