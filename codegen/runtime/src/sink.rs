//! Where a download goes while it arrives.

use std::any::Any;
use std::io::{self, Seek, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;
use wsdl_messages::xml::{External, Outside};

use crate::upload::ProgressHook;

pub(crate) trait AnyWriter: Write + Any + Send {}

impl<W: Write + Any + Send> AnyWriter for W {}

pub(crate) enum Target {
    /// It is removed when it is dropped, unless it has been given its real name.
    Partial(NamedTempFile),
    Writer(Box<dyn AnyWriter>),
}

/// Its methods block.
pub(crate) struct Sink(Mutex<State>);

pub(crate) struct State {
    /// `None` once the download has been finished or dropped.
    pub(crate) target: Option<Target>,
    pub(crate) on_progress: Option<ProgressHook>,
    pub(crate) written: u64,
    /// Counts the attempts, so that a late write of one that was given up does nothing.
    attempt: u64,
    /// What stands in the reply for the content that was written, once that is whole.
    pub(crate) whole: Option<External>,
}

struct Downloaded(usize);

impl Outside for Downloaded {
    fn length(&self) -> usize {
        self.0
    }

    fn is_readable(&self) -> bool {
        false
    }
}

impl Sink {
    pub(crate) fn new(target: Target) -> Self {
        Self(Mutex::new(State { target: Some(target), on_progress: None, written: 0, attempt: 0, whole: None }))
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_spent(&self) -> bool {
        let state = self.state();
        state.written > 0 && !matches!(state.target, Some(Target::Partial(_)))
    }

    /// Empties it for another attempt, and gives that attempt's number.
    pub(crate) fn begin(&self) -> io::Result<u64> {
        let state = &mut *self.state();
        match &mut state.target {
            Some(Target::Partial(file)) => file.as_file().set_len(0).and_then(|()| file.rewind())?,
            Some(Target::Writer(_)) if state.written == 0 => {}
            _ => return Err(io::Error::other("it has been written to already")),
        }
        (state.written, state.whole, state.attempt) = (0, None, state.attempt + 1);
        Ok(state.attempt)
    }

    pub(crate) fn write(&self, attempt: u64, bytes: &[u8], total: Option<u64>) -> io::Result<()> {
        let state = &mut *self.state();
        let writer: &mut dyn Write = match state.target.as_mut().filter(|_| attempt == state.attempt) {
            Some(Target::Partial(file)) => file.as_file_mut(),
            Some(Target::Writer(writer)) => writer,
            None => return Err(io::Error::other("it has ended, or another call is using it")),
        };
        state.written += bytes.len() as u64;
        writer.write_all(bytes)?;
        if let Some(hook) = &mut state.on_progress {
            hook(state.written, total);
        }
        Ok(())
    }

    pub(crate) fn seal(&self, attempt: u64) -> External {
        let mut state = self.state();
        let whole = External(Arc::new(Downloaded(usize::try_from(state.written).unwrap_or(usize::MAX))));
        if attempt == state.attempt {
            state.whole = Some(whole.clone());
        }
        whole
    }
}
