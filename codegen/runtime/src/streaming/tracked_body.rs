//! A request's body on its way out, and how much of it has left.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use bytes::Bytes;
use http_body::{Frame, SizeHint};
use tokio::task::JoinHandle;
use tokio::time::Sleep;
use wsdl_messages::__internal::{Chunks, Piece};

use super::body_owners::BodyOwners;
use super::upload::{Upload, UploadStream};
use crate::executor::deferred_drop::DeferredDrop;
use crate::executor::sync_bridge::CancelGuard;
use crate::executor::threads::{io_runtime, spawn_blocking};
use crate::timeout::progress::{Progress, Sent};

/// Where a body that may be refused stops for a moment: after the headers, and after twice WCF's
/// default limit. A server that refuses resets the connection, and a client that is still writing
/// then gets the reset in place of the status. reqwest hides `100 Continue`, so `Expect`
/// (RFC 9110 §10.1.1) is no use.
const PAUSE_AT: [usize; 2] = [0, 128 << 10];
const PAUSE: Duration = Duration::from_millis(125);

/// What the socket buffers at both ends can hold, which the server may still be reading.
const SOCKET_BUFFERS: f64 = (8 << 20) as f64;

/// This body cannot be cloned, so no HTTP client can send it again on a redirect or a retry.
pub(crate) struct TrackedBody {
    chunks: Chunks,
    /// After `chunks`, so that it is dropped later.
    owners: Option<BodyOwners>,
    length: usize,
    remaining: usize,
    /// The next piece of an upload, being read.
    pending_read: DeferredDrop<PieceRead>,
    cancel_guard: Option<CancelGuard>,
    progress: Progress,
    started: Instant,
    pauses: &'static [usize],
    pause: Option<Pin<Box<Sleep>>>,
}

impl TrackedBody {
    pub(crate) fn new(chunks: Chunks, progress: Progress, may_be_refused: bool) -> Self {
        let pauses: &[usize] = if may_be_refused { &PAUSE_AT } else { &[] };
        let length = chunks.remaining();
        Self {
            length,
            remaining: length,
            pending_read: DeferredDrop::empty(),
            cancel_guard: None,
            owners: BodyOwners::of(&chunks),
            chunks,
            progress,
            started: Instant::now(),
            pauses,
            pause: None,
        }
    }

    fn poll_pause(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if let Some((at, later)) = self.pauses.split_first()
            && self.length - self.remaining >= *at
        {
            // A custom transport may poll this where there is no timer.
            let _entered = io_runtime().map_err(io::Error::other)?.enter();
            ready!(self.pause.get_or_insert_with(|| Box::pin(tokio::time::sleep(PAUSE))).as_mut().poll(context));
            self.pauses = later;
            self.pause = None;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_piece(&mut self, context: &mut Context<'_>) -> Poll<Option<io::Result<Bytes>>> {
        loop {
            if let Some(pending_read) = self.pending_read.as_mut() {
                let read = ready!(Pin::new(pending_read).poll(context));
                self.pending_read.take();
                let read = read.unwrap_or_else(|panic| {
                    // What it panicked with is the user's too.
                    drop(DeferredDrop::new(panic));
                    Err(io::Error::other("its reader or its progress hook panicked"))
                });
                match read {
                    Ok((piece, rest)) => {
                        if let Some(rest) = rest {
                            self.pending_read = spawn_read(rest)?;
                        }
                        if !piece.is_empty() {
                            return Poll::Ready(Some(Ok(piece)));
                        }
                    }
                    Err(error) => {
                        self.progress.set_file_error(error);
                        return Poll::Ready(Some(Err(io::Error::other("an upload cannot be read"))));
                    }
                }
            }
            match self.chunks.next_piece() {
                Some(Piece::Streamed { content, is_base64 }) => {
                    if let Some(upload) = Upload::from_streamed(&content) {
                        self.cancel_guard = upload.take_cancel_guard();
                        self.pending_read = spawn_read(UploadStream::new(upload, is_base64))?;
                    }
                }
                Some(Piece::Bytes(piece)) => return Poll::Ready(Some(Ok(piece))),
                None => return Poll::Ready(None),
            }
        }
    }

    fn release(&mut self, piece: Bytes) -> io::Result<Frame<Bytes>> {
        let remaining = self.remaining - piece.len();
        let mut sent = Sent::Part;
        let mut moves_until = Instant::now();
        if remaining == 0 {
            sent = Sent::All;
            // What is still in the buffers goes on moving unseen, at the pace so far.
            moves_until += self.started.elapsed().mul_f64((SOCKET_BUFFERS / self.length as f64).min(1.0));
        }
        if !self.progress.try_note_sent(sent, moves_until) {
            return Err(withdrawn());
        }
        self.remaining = remaining;
        Ok(Frame::data(match &self.owners {
            Some(owners) => owners.attach_to(piece),
            None => piece,
        }))
    }
}

/// Gives the next piece, and the rest of the upload if there is more to read.
type PieceRead = JoinHandle<io::Result<(Bytes, Option<UploadStream>)>>;

fn spawn_read(mut stream: UploadStream) -> io::Result<DeferredDrop<PieceRead>> {
    let pending_read = spawn_blocking(move || {
        let piece = stream.next_piece()?;
        Ok((piece, if stream.is_finished() { None } else { Some(stream) }))
    });
    pending_read.map(DeferredDrop::new).map_err(io::Error::other)
}

fn withdrawn() -> io::Error {
    io::Error::other("the request was withdrawn")
}

impl http_body::Body for TrackedBody {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        ready!(self.poll_pause(context))?;
        if self.progress.is_withdrawn() {
            return Poll::Ready(Some(Err(withdrawn())));
        }
        Poll::Ready(ready!(self.poll_piece(context)).map(|piece| self.release(piece?)))
    }

    fn is_end_stream(&self) -> bool {
        self.remaining == 0
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.remaining as u64)
    }
}
