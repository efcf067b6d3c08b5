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
    file_error: Option<io::Error>,
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Mutex::new(State {
            sent: Sent::Nothing,
            is_withdrawn: false,
            moved: Instant::now(),
            file_error: None,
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
    length: usize,
    remaining: usize,
    /// The next piece of an upload, being read.
    reading: Option<JoinHandle<(Pouring, io::Result<Bytes>)>>,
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
            reading: None,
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
        let read_on = |mut pouring: Pouring| {
            tokio::task::spawn_blocking(move || {
                let piece = pouring.next_piece();
                (pouring, piece)
            })
        };
        loop {
            if let Some(reading) = &mut self.reading {
                let read = ready!(Pin::new(reading).poll(context));
                let (pouring, piece) = read.map_or_else(|panic| (None, Err(panic.into())), |it| (Some(it.0), it.1));
                self.reading = pouring.filter(|it| piece.is_ok() && !it.is_finished()).map(read_on);
                match piece {
                    Ok(piece) if piece.is_empty() => {}
                    Ok(piece) => return Poll::Ready(Some(Ok(piece))),
                    Err(error) => {
                        self.progress.state().file_error = Some(error);
                        return Poll::Ready(Some(Err(io::Error::other("an upload cannot be read"))));
                    }
                }
            }
            match self.chunks.next_piece() {
                Some(Piece::External { content, is_base64 }) => {
                    self.reading = Upload::behind(&content).map(|upload| read_on(Pouring::new(upload, is_base64)));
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
        Ok(Frame::data(piece))
    }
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
