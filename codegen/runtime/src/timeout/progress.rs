//! How far an attempt has come: when it last moved, and how much of its request has left.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use crate::executor::deferred_drop::DeferredDrop;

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

    /// Records that a piece is about to leave. If this gives `false`, the request is withdrawn and it must not.
    pub(crate) fn try_note_sent(&self, sent: Sent, moves_until: Instant) -> bool {
        let mut state = self.state();
        if state.is_withdrawn {
            return false;
        }
        state.sent = sent;
        state.moved = moves_until;
        true
    }

    pub(crate) fn is_withdrawn(&self) -> bool {
        self.state().is_withdrawn
    }

    pub(crate) fn set_file_error(&self, error: io::Error) {
        self.state().file_error = DeferredDrop::new(error);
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

    /// For a call whose future is dropped, while a transport still has its request.
    pub(crate) fn withdraw_on_drop(&self) -> WithdrawOnDrop {
        WithdrawOnDrop(self.clone())
    }
}

pub(crate) struct WithdrawOnDrop(Progress);

impl Drop for WithdrawOnDrop {
    fn drop(&mut self) {
        self.0.withdraw();
    }
}
