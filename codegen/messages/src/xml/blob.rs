//! Binary content, which may be too large to hold.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use bytes::Bytes;

/// Streamed content, which is not in memory. Only the client knows how to reach it.
pub trait StreamedContent: Any + Send + Sync + RefUnwindSafe {
    fn length(&self) -> usize;

    /// Whether a request can be given it. What was downloaded to a writer cannot be read back.
    fn is_readable(&self) -> bool;
}

#[derive(Clone)]
pub struct Streamed(pub Arc<dyn StreamedContent>);

impl PartialEq for Streamed {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Streamed {}

impl Hash for Streamed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.length().hash(state);
    }
}

/// `bytes` is empty if the content is streamed.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Blob {
    pub(crate) bytes: Bytes,
    pub(crate) streamed: Option<Streamed>,
}

impl Blob {
    pub(crate) fn length(&self) -> usize {
        self.streamed.as_ref().map_or(self.bytes.len(), |streamed| streamed.0.length())
    }
}

impl From<Bytes> for Blob {
    fn from(bytes: Bytes) -> Self {
        Self { bytes, streamed: None }
    }
}
