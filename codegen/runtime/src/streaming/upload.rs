//! A binary value that is read while it is sent.

use std::any::Any;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;
use tokio::io::AsyncRead;
use wsdl_messages::__internal::{BinaryExt, Streamed, StreamedContent};
use wsdl_messages::types::Binary;

use crate::executor::sync_bridge::{CancelGuard, SyncBridge};

/// A multiple of three, so that pieces of base64 join with no padding between them (RFC 4648 §4).
const PIECE: usize = 3 << 16;

/// Told how many bytes have moved, and of how many if that is known.
pub(crate) type ProgressHook = Box<dyn FnMut(u64, Option<u64>) + Send>;

/// Content for a `Binary` member, which is never in memory whole. `.into()` makes it one.
pub struct Upload {
    length: usize,
    /// Never held while anything blocks.
    state: Mutex<State>,
    on_progress: Mutex<Option<ProgressHook>>,
}

struct State {
    origin: Origin,
    /// For an async reader, until a request takes it.
    cancel_guard: Option<CancelGuard>,
}

enum Origin {
    Path(PathBuf),
    /// `None` once it has been read from.
    Reader(Option<Box<dyn Read + Send>>),
}

impl Upload {
    /// A file, which is opened for each attempt. If its length changes meanwhile, the call fails.
    pub fn from_path(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let named = |error| with_path(path, error);
        let metadata = File::open(path).and_then(|file| file.metadata()).map_err(named)?;
        if !metadata.is_file() {
            return Err(named(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file")));
        }
        Self::new(Origin::Path(path.to_owned()), metadata.len())
    }

    /// Exactly `length` bytes from `reader`. It can be read once, so a call that has begun on it is not retried.
    pub fn from_reader(reader: impl Read + Send + 'static, length: u64) -> io::Result<Self> {
        Self::new(Origin::Reader(Some(Box::new(reader))), length)
    }

    /// As [`from_reader`](Self::from_reader), for tokio's [`AsyncRead`].
    pub fn from_async_reader(reader: impl AsyncRead + Send + 'static, length: u64) -> io::Result<Self> {
        let (reader, cancel_guard) = SyncBridge::new(Box::pin(reader));
        let upload = Self::from_reader(reader, length)?;
        upload.state().cancel_guard = Some(cancel_guard);
        Ok(upload)
    }

    fn new(origin: Origin, length: u64) -> io::Result<Self> {
        // It grows by a third as base64.
        let length = usize::try_from(length).ok().filter(|length| *length < usize::MAX / 2);
        Ok(Self {
            length: length.ok_or(io::ErrorKind::FileTooLarge)?,
            state: Mutex::new(State { origin, cancel_guard: None }),
            on_progress: Mutex::new(None),
        })
    }

    /// Calls `hook` with the bytes read so far and in all. It starts over if the request does.
    #[must_use]
    pub fn on_progress(self, hook: impl FnMut(u64, Option<u64>) + Send + 'static) -> Self {
        *self.progress_hook() = Some(Box::new(hook));
        self
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn progress_hook(&self) -> MutexGuard<'_, Option<ProgressHook>> {
        self.on_progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn take_cancel_guard(&self) -> Option<CancelGuard> {
        self.state().cancel_guard.take()
    }

    pub(crate) fn from_streamed(streamed: &Streamed) -> Option<Arc<Self>> {
        (Arc::clone(&streamed.0) as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    pub(crate) fn is_consumed(&self) -> bool {
        matches!(self.state().origin, Origin::Reader(None))
    }
}

pub(crate) fn with_path(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

impl StreamedContent for Upload {
    fn length(&self) -> usize {
        self.length
    }

    fn is_readable(&self) -> bool {
        true
    }
}

impl From<Upload> for Binary {
    fn from(upload: Upload) -> Self {
        Self::from_streamed(Streamed(Arc::new(upload)))
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Upload({} bytes)", self.length)
    }
}

/// One attempt's reading of an upload. It blocks, so it belongs on a thread of its own.
pub(crate) struct UploadStream {
    upload: Arc<Upload>,
    reader: Option<Box<dyn Read + Send>>,
    done: usize,
    is_base64: bool,
}

impl UploadStream {
    pub(crate) fn new(upload: Arc<Upload>, is_base64: bool) -> Self {
        Self { upload, reader: None, done: 0, is_base64 }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.reader.is_some() && self.done == self.upload.length
    }

    pub(crate) fn next_piece(&mut self) -> io::Result<Bytes> {
        let length = self.upload.length;
        let wrong_length =
            |how: &str| io::Error::other(format!("it is {how} than the {length} bytes that were announced"));
        let reader = match &mut self.reader {
            Some(reader) => reader,
            None => self.reader.insert(open(&self.upload)?),
        };
        let wanted = PIECE.min(length - self.done);
        let mut piece = Vec::with_capacity(PIECE + 1);
        self.done += wanted;
        // Asking for a byte too many at the end shows that a truncated file is not taken for the whole.
        reader.take((wanted + usize::from(self.done == length)) as u64).read_to_end(&mut piece)?;
        if piece.len() != wanted {
            return Err(wrong_length(if piece.len() < wanted { "shorter" } else { "longer" }));
        }
        if let Some(hook) = &mut *self.upload.progress_hook() {
            hook(self.done as u64, Some(length as u64));
        }
        Ok(if self.is_base64 { STANDARD.encode(piece).into() } else { piece.into() })
    }
}

fn open(upload: &Upload) -> io::Result<Box<dyn Read + Send>> {
    let path = match &mut upload.state().origin {
        Origin::Path(path) => path.clone(),
        Origin::Reader(reader) => {
            return reader.take().ok_or_else(|| io::Error::other("its reader has been read already"));
        }
    };
    Ok(Box::new(File::open(path)?))
}
