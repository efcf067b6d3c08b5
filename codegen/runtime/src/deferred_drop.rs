//! Keeping the `Drop` of the user's values off the I/O thread.

use std::sync::Arc;

use bytes::Bytes;
use wsdl_messages::soap::wire::Chunks;

use crate::driver::{is_io_thread, spawn_blocking};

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

/// A reference to each upload and each `Bytes` in a request, so that the connection's is never the last.
#[derive(Clone)]
pub(crate) struct BodyOwners {
    _chunks: Arc<DeferredDrop<Chunks>>,
}

/// The fields are dropped in this order.
struct OwnedPiece {
    piece: Bytes,
    _owners: BodyOwners,
}

impl AsRef<[u8]> for OwnedPiece {
    fn as_ref(&self) -> &[u8] {
        &self.piece
    }
}

impl BodyOwners {
    /// `None` if there is nothing of the user's in it.
    pub(crate) fn of(chunks: &Chunks) -> Option<Self> {
        if chunks.is_joined() { None } else { Some(Self { _chunks: Arc::new(DeferredDrop::new(chunks.clone())) }) }
    }

    /// The connection may hold a piece for longer than it holds the body.
    pub(crate) fn attach_to(&self, piece: Bytes) -> Bytes {
        Bytes::from_owner(OwnedPiece { piece, _owners: self.clone() })
    }
}
