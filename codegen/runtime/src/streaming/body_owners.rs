//! Keeping the user's values in a request alive until the connection has let go of them.

use std::sync::Arc;

use bytes::Bytes;
use wsdl_messages::__internal::Chunks;

use crate::executor::deferred_drop::DeferredDrop;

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
