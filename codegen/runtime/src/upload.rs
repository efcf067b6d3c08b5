//! A request's body on its way out, and how much of it has left.

use std::io;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use bytes::Bytes;
use http_body::{Frame, SizeHint};
use tokio::time::Sleep;

use wsdl_messages::soap::wire::Chunks;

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
}

impl Progress {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Mutex::new(State { sent: Sent::Nothing, is_withdrawn: false, moved: Instant::now() })))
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

    /// Says how much of the body has left, and makes sure that no more ever will.
    pub(crate) fn withdraw(&self) -> Sent {
        let mut state = self.state();
        state.is_withdrawn = true;
        state.sent
    }
}

/// reqwest cannot clone this body, so no client can send it again on a redirect or a retry.
pub(crate) struct Upload {
    chunks: Chunks,
    length: usize,
    progress: Progress,
    started: Instant,
    pauses: &'static [usize],
    pause: Option<Pin<Box<Sleep>>>,
}

impl Upload {
    pub(crate) fn new(chunks: Chunks, progress: Progress, may_be_refused: bool) -> Self {
        let pauses: &[usize] = if may_be_refused { &PAUSE_AT } else { &[] };
        Self { length: chunks.remaining(), chunks, progress, started: Instant::now(), pauses, pause: None }
    }

    fn poll_pause(&mut self, context: &mut Context<'_>) -> Poll<()> {
        if let Some((_, later)) =
            self.pauses.split_first().filter(|(at, _)| self.length - self.chunks.remaining() >= **at)
        {
            ready!(self.pause.get_or_insert_with(|| Box::pin(tokio::time::sleep(PAUSE))).as_mut().poll(context));
            (self.pauses, self.pause) = (later, None);
        }
        Poll::Ready(())
    }

    fn hand_over(&mut self, piece: Bytes) -> io::Result<Frame<Bytes>> {
        let mut state = self.progress.state();
        if state.is_withdrawn {
            return Err(io::Error::other("the request was withdrawn"));
        }
        (state.sent, state.moved) = (Sent::Part, Instant::now());
        if self.chunks.remaining() == 0 {
            state.sent = Sent::All;
            // What is still in the buffers goes on moving unseen, at the pace so far.
            state.moved += self.started.elapsed().mul_f64((BUFFERED / self.length as f64).min(1.0));
        }
        Ok(Frame::data(piece))
    }
}

impl http_body::Body for Upload {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        ready!(self.poll_pause(context));
        Poll::Ready(self.chunks.next().map(|piece| self.hand_over(piece)))
    }

    fn is_end_stream(&self) -> bool {
        self.chunks.remaining() == 0
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.chunks.remaining() as u64)
    }
}
