//! What a client has learnt of its server.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::ErrorKind;
use crate::retry::classifier::Failure;

/// WCF's default limit, and the lowest that is common.
const SELDOM_REFUSED: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct ServerCapabilities {
    accepts_mtom: AtomicBool,
    refuses_mtom: AtomicBool,
    largest_accepted: AtomicUsize,
}

impl ServerCapabilities {
    pub(crate) fn refuses_mtom(&self) -> bool {
        self.refuses_mtom.load(Relaxed)
    }

    pub(crate) fn knows_about_mtom(&self) -> bool {
        self.accepts_mtom.load(Relaxed) || self.refuses_mtom()
    }

    /// Whether the server has yet to show that it takes a request like this one.
    pub(crate) fn may_refuse(&self, length: usize, is_mtom: bool) -> bool {
        let is_proven = length <= self.largest_accepted.load(Relaxed) && (!is_mtom || self.accepts_mtom.load(Relaxed));
        length > SELDOM_REFUSED && !is_proven
    }

    pub(crate) fn note_accepted(&self, length: usize, was_mtom: bool) {
        self.largest_accepted.fetch_max(length, Relaxed);
        if was_mtom {
            self.accepts_mtom.store(true, Relaxed);
        }
    }

    pub(crate) fn note_failure(&self, Failure { error, was_mtom, .. }: &Failure) {
        if error.status() == Some(413) {
            self.largest_accepted.store(0, Relaxed);
        }
        // A server that refuses MTOM may close before its 415 can be read. That proves nothing about
        // this request, but text is always safe for the next.
        let hung_up = matches!(error.kind(), ErrorKind::Transport) && !self.accepts_mtom.load(Relaxed);
        if *was_mtom && (error.status() == Some(415) || hung_up) {
            self.refuses_mtom.store(true, Relaxed);
        }
    }
}
