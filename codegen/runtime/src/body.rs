//! A request's body on its way out, and how much of it has left.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use bytes::Bytes;
use http_body::{Frame, SizeHint};
use tokio::time::Sleep;

use tokio::task::JoinHandle;
use wsdl_messages::soap::wire::{Chunks, Piece};

use crate::async_io::CancelGuard;
use crate::deferred_drop::{BodyOwners, DeferredDrop};
use crate::driver::spawn_blocking;
use crate::upload::{Pouring, Upload};

/// Where a body that may be refused stops for a moment: after the headers, and after twice WCF's
/// default limit. A server that refuses resets the connection, and a client that is still writing
/// then gets the reset in place of the status. reqwest hides `100 Continue`, so `Expect` is no use.
const PAUSE_AT: [usize; 2] = [0, 128 << 10];
const PAUSE: Duration = Duration::from_millis(125);

/// What the socket buffers at both ends can hold, which the server may still be reading.
const BUFFERED: f64 = (8 << 20) as f64;

/// How much of a body was handed to a connection.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Sent {
    #[default]
    Nothing,
    Part,
    All,
}

/// The progress of one attempt, which its body and its caller share.
#[derive(Clone)]
pub(crate) struct Progress(Arc<Mutex<State>>);

struct State {
    sent: Sent,
    is_withdrawn: bool,
    /// Until when something is known to have moved.
    moved: Instant,
    /// Why an upload could not be read. The connection only tells that the body failed.
    file_error: DeferredDrop<io::Error>,
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Mutex::new(State {
            sent: Sent::Nothing,
            is_withdrawn: false,
            moved: Instant::now(),
            file_error: DeferredDrop::empty(),
        })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn note_movement(&self) {
        self.state().moved = Instant::now();
    }

    pub(crate) fn last_movement(&self) -> Instant {
        self.state().moved
    }

    pub(crate) fn take_file_error(&self) -> Option<io::Error> {
        self.state().file_error.take()
    }

    /// Says how much of the body has left, and makes sure that no more ever will.
    pub(crate) fn withdraw(&self) -> Sent {
        let mut state = self.state();
        state.is_withdrawn = true;
        state.sent
    }
}

/// reqwest cannot clone this body, so no client can send it again on a redirect or a retry.
pub(crate) struct RequestBody {
    chunks: Chunks,
    /// After `chunks`, so that it is dropped later.
    owners: Option<BodyOwners>,
    length: usize,
    remaining: usize,
    /// The next piece of an upload, being read.
    reading: DeferredDrop<PieceRead>,
    cancel_guard: Option<CancelGuard>,
    progress: Progress,
    started: Instant,
    pauses: &'static [usize],
    pause: Option<Pin<Box<Sleep>>>,
}

impl RequestBody {
    pub(crate) fn new(chunks: Chunks, progress: Progress, may_be_refused: bool) -> Self {
        let pauses: &[usize] = if may_be_refused { &PAUSE_AT } else { &[] };
        let length = chunks.remaining();
        Self {
            length,
            remaining: length,
            reading: DeferredDrop::empty(),
            cancel_guard: None,
            owners: BodyOwners::of(&chunks),
            chunks,
            progress,
            started: Instant::now(),
            pauses,
            pause: None,
        }
    }

    fn poll_pause(&mut self, context: &mut Context<'_>) -> Poll<()> {
        if let Some((_, later)) = self.pauses.split_first().filter(|(at, _)| self.length - self.remaining >= **at) {
            ready!(self.pause.get_or_insert_with(|| Box::pin(tokio::time::sleep(PAUSE))).as_mut().poll(context));
            (self.pauses, self.pause) = (later, None);
        }
        Poll::Ready(())
    }

    fn poll_piece(&mut self, context: &mut Context<'_>) -> Poll<Option<io::Result<Bytes>>> {
        loop {
            if let Some(reading) = self.reading.as_mut() {
                let read = ready!(Pin::new(reading).poll(context));
                self.reading.take();
                let read = read.unwrap_or_else(|panic| {
                    // What it panicked with is the user's too.
                    drop(DeferredDrop::new(panic));
                    Err(io::Error::other("its reader or its progress hook panicked"))
                });
                match read {
                    Ok((piece, rest)) => {
                        if let Some(rest) = rest {
                            self.reading = read_on(rest)?;
                        }
                        if !piece.is_empty() {
                            return Poll::Ready(Some(Ok(piece)));
                        }
                    }
                    Err(error) => {
                        self.progress.state().file_error = DeferredDrop::new(error);
                        return Poll::Ready(Some(Err(io::Error::other("an upload cannot be read"))));
                    }
                }
            }
            match self.chunks.next_piece() {
                Some(Piece::External { content, is_base64 }) => {
                    if let Some(upload) = Upload::behind(&content) {
                        self.cancel_guard = upload.take_cancel_guard();
                        self.reading = read_on(Pouring::new(upload, is_base64))?;
                    }
                }
                Some(Piece::Bytes(piece)) => return Poll::Ready(Some(Ok(piece))),
                None => return Poll::Ready(None),
            }
        }
    }

    fn hand_over(&mut self, piece: Bytes) -> io::Result<Frame<Bytes>> {
        let mut state = self.progress.state();
        if state.is_withdrawn {
            return Err(withdrawn());
        }
        self.remaining -= piece.len();
        (state.sent, state.moved) = (Sent::Part, Instant::now());
        if self.remaining == 0 {
            state.sent = Sent::All;
            // What is still in the buffers goes on moving unseen, at the pace so far.
            state.moved += self.started.elapsed().mul_f64((BUFFERED / self.length as f64).min(1.0));
        }
        Ok(Frame::data(match &self.owners {
            Some(owners) => owners.attach_to(piece),
            None => piece,
        }))
    }
}

/// Gives the next piece, and the rest of the upload if there is more to read.
type PieceRead = JoinHandle<io::Result<(Bytes, Option<Pouring>)>>;

fn read_on(mut pouring: Pouring) -> io::Result<DeferredDrop<PieceRead>> {
    let reading = spawn_blocking(move || {
        let piece = pouring.next_piece()?;
        Ok((piece, if pouring.is_finished() { None } else { Some(pouring) }))
    });
    reading.map(DeferredDrop::new).map_err(io::Error::other)
}

fn withdrawn() -> io::Error {
    io::Error::other("the request was withdrawn")
}

impl http_body::Body for RequestBody {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        ready!(self.poll_pause(context));
        if self.progress.state().is_withdrawn {
            return Poll::Ready(Some(Err(withdrawn())));
        }
        Poll::Ready(ready!(self.poll_piece(context)).map(|piece| self.hand_over(piece?)))
    }

    fn is_end_stream(&self) -> bool {
        self.remaining == 0
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.remaining as u64)
    }
}
