//! A reply's binary value, written out while it arrives.

use std::any::Any;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::{fmt, fs};

use tempfile::TempPath;
use tokio::io::AsyncWrite;
use wsdl_messages::__internal::BinaryExt;
use wsdl_messages::types::Binary;

use super::sink::{Sink, Target};
use super::upload::with_path;
use crate::error::Error;
use crate::executor::sync_bridge::{CancelGuard, SyncBridge};
use crate::executor::threads::{run_blocking, spawn_blocking};
use crate::timeout::progress::Progress;

/// Where one binary value of a reply goes. `Output` is what [`finish`](Self::finish) gives back.
///
/// Make the call [`through`](Self::through) it, and then `finish` it with the reply's member. It takes the first
/// MTOM attachment, or the first binary member with 1 MiB of base64 or more, which is then never in memory whole.
#[must_use]
pub struct Download<Output = PathBuf> {
    pub(crate) sink: Arc<Sink>,
    path: Option<PathBuf>,
    /// The name of the partial file, which is removed when this is dropped.
    partial: Option<TempPath>,
    /// For an async writer. The mutex keeps a download unwind safe.
    cancel_guard: Option<Mutex<CancelGuard>>,
    /// From the path or the writer.
    output: fn(Box<dyn Any>) -> Option<Output>,
}

impl Download {
    /// To a file, which appears under this name only once it is whole. Until then it is a hidden
    /// `.partial` beside it, which a failure removes. Only its owner can read it.
    pub fn to_path(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return Err(with_path(path, io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file")));
        }
        let partial = tempfile::Builder::new().prefix(".").suffix(".partial").tempfile_in(folder);
        let (file, partial) = partial.map_err(|error| with_path(path, error))?.into_parts();
        let mut download = Self::new(Target::Partial(file), Some(path.to_owned()));
        download.partial = Some(partial);
        Ok(download)
    }
}

impl<W: Write + Send + 'static> Download<W> {
    /// To a writer. If the call fails, what has been written is of no use, and the call is not retried.
    pub fn to_writer(writer: W) -> Self {
        Self::new(Target::Writer(Box::new(writer)), None)
    }
}

impl<W: AsyncWrite + Unpin + Send + 'static> Download<W> {
    /// As [`to_writer`](Self::to_writer), for tokio's [`AsyncWrite`]. It is given back flushed, and not shut down.
    pub fn to_async_writer(writer: W) -> Self {
        let (writer, cancel_guard) = SyncBridge::new(writer);
        let mut download = Self::new(Target::Writer(Box::new(writer)), None);
        download.cancel_guard = Some(Mutex::new(cancel_guard));
        download.output = |writer| downcast(writer).map(SyncBridge::into_inner);
        download
    }
}

impl<Output: Send + 'static> Download<Output> {
    fn new(target: Target, path: Option<PathBuf>) -> Self {
        Self { sink: Arc::new(Sink::new(target)), path, partial: None, cancel_guard: None, output: downcast }
    }

    /// Calls `hook` with the bytes written so far and, if the reply gives its length, at most how many there will be.
    pub fn on_progress(self, hook: impl FnMut(u64, Option<u64>) + Send + 'static) -> Self {
        self.sink.set_progress_hook(Box::new(hook));
        self
    }

    /// Ends the download with `value`, the member of the reply that it is for.
    ///
    /// The writer and the progress hook have what the call has left of its time-out.
    pub async fn finish(self, value: &Binary) -> Result<Output, Error> {
        let value = value.clone();
        run_blocking(move || self.finish_blocking(&value)).await?
    }

    /// The blocking variant of [`finish`](Self::finish).
    pub fn finish_blocking(mut self, value: &Binary) -> Result<Output, Error> {
        let deadline = self.sink.state().timeouts.starting_now();
        let progress = Progress::new();
        let (sender, result) = mpsc::channel();
        spawn_blocking({
            let sink = Arc::clone(&self.sink);
            let value = value.clone();
            let progress = progress.clone();
            move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| write_rest(&sink, &value, &progress)))))
        })?;
        let written = deadline.enforce_blocking(&progress, &result)?.unwrap_or_else(|panic| resume_unwind(panic));
        written.and_then(|target| self.complete(target)).map_err(Error::from_file)
    }

    fn complete(&mut self, target: Option<Target>) -> io::Result<Output> {
        let output: Box<dyn Any> = match (target, self.partial.take(), &self.path) {
            (Some(Target::Partial(file)), Some(partial), Some(path)) => {
                // Otherwise a crash could leave the name on a file that lacks its end.
                file.sync_all()?;
                Box::new(partial.persist(path).map(|()| path.clone())?)
            }
            (Some(Target::Writer(writer)), ..) => writer,
            _ => Box::new(()),
        };
        (self.output)(output).ok_or_else(|| io::Error::other("it has ended already"))
    }
}

fn downcast<T: 'static>(value: Box<dyn Any>) -> Option<T> {
    value.downcast().ok().map(|value| *value)
}

/// Writes `value` unless it has been streamed, and flushes. This runs the user's code, which may block for ever.
fn write_rest(sink: &Sink, value: &Binary, progress: &Progress) -> io::Result<Option<Target>> {
    const WRITTEN_AT_ONCE: usize = 256 << 10;
    let whole = sink.state().whole.clone();
    let is_from_text = sink.state().is_from_text;
    match value.streamed() {
        Some(streamed) if Some(streamed) == whole.as_ref() => {}
        Some(_) => return Err(io::Error::other("the value belongs to another download")),
        None if whole.is_some() && is_from_text => {
            return Err(io::Error::other("it has taken another member of the reply, which would be lost"));
        }
        None => {
            let attempt = sink.begin()?;
            // An empty value is written too, for the progress hook to hear of it.
            for start in (0..value.len().max(1)).step_by(WRITTEN_AT_ONCE) {
                let end = value.len().min(start + WRITTEN_AT_ONCE);
                sink.write(attempt, &value[start..end], Some(value.len() as u64))?;
                progress.note_movement();
            }
        }
    }
    let mut target = sink.take_target();
    if let Some(Target::Writer(writer)) = &mut target {
        writer.flush()?;
    }
    Ok(target)
}

/// A client that outlives it must not keep the partial file.
impl<Output> Drop for Download<Output> {
    fn drop(&mut self) {
        self.sink.close();
    }
}

impl<Output> fmt::Debug for Download<Output> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Download").finish_non_exhaustive()
    }
}
