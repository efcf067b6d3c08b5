//! tokio's readers and writers as blocking ones, for the worker threads that move uploads and downloads.

use std::future::poll_fn;
use std::io::{self, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::sync::oneshot;

use super::threads::user_runtime;

/// Dropping it ends any wait of its [`SyncBridge`], so that a stalled stream does not keep a thread for ever.
pub(crate) type CancelGuard = oneshot::Sender<()>;

pub(crate) struct SyncBridge<T> {
    stream: T,
    /// `None` once it has been cancelled.
    cancelled: Option<oneshot::Receiver<()>>,
}

impl<T: Unpin> SyncBridge<T> {
    pub(crate) fn new(stream: T) -> (Self, CancelGuard) {
        let (guard, cancelled) = oneshot::channel();
        (Self { stream, cancelled: Some(cancelled) }, guard)
    }

    pub(crate) fn into_inner(self) -> T {
        self.stream
    }

    fn wait<R>(&mut self, mut poll: impl FnMut(Pin<&mut T>, &mut Context<'_>) -> Poll<io::Result<R>>) -> io::Result<R> {
        user_runtime().map_err(io::Error::other)?.block_on(poll_fn(|context| {
            if self.cancelled.as_mut().is_none_or(|cancelled| Pin::new(cancelled).poll(context).is_ready()) {
                self.cancelled = None;
                return Poll::Ready(Err(io::Error::other("its call has ended")));
            }
            poll(Pin::new(&mut self.stream), context)
        }))
    }
}

impl<R: AsyncRead + Unpin> Read for SyncBridge<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut buffer = ReadBuf::new(buffer);
        self.wait(|reader, context| reader.poll_read(context, &mut buffer))?;
        Ok(buffer.filled().len())
    }
}

impl<W: AsyncWrite + Unpin> Write for SyncBridge<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.wait(|writer, context| writer.poll_write(context, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.wait(|writer, context| writer.poll_flush(context))
    }
}
