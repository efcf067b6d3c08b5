//! Where a download goes while it arrives.

use std::any::Any;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError, mpsc};
use std::time::Duration;

use wsdl_messages::__internal::{Streamed, StreamedContent};

use super::upload::ProgressHook;
use crate::executor::threads::spawn_blocking;
use crate::timeout::deadline::Timeouts;

/// How long the end of a failed download waits for its writer's `Drop`, which may flush and so block.
const DROP_TIMEOUT: Duration = Duration::from_millis(100);

pub(crate) trait AnyWriter: Write + Any + Send {}

impl<W: Write + Any + Send> AnyWriter for W {}

pub(crate) enum Target {
    /// The file that gets the real name once it is whole.
    Partial(File),
    Writer(Box<dyn AnyWriter>),
}

pub(crate) struct Sink {
    is_file: bool,
    /// Held while the user's code runs, which may be for ever. Only a worker thread waits for it.
    output: Mutex<Output>,
    /// Never held while anything blocks.
    state: Mutex<State>,
}

struct Output {
    /// `None` once the download has been finished or dropped.
    target: Option<Target>,
    on_progress: Option<ProgressHook>,
}

#[derive(Default)]
pub(crate) struct State {
    pub(crate) written: u64,
    /// Counts the attempts, so that a late write of one that was given up does nothing.
    attempt: u64,
    is_closed: bool,
    /// What stands in the reply for the content that was written, once that is whole.
    pub(crate) whole: Option<Streamed>,
    /// Whether that content came as base64.
    pub(crate) is_from_text: bool,
    /// What the latest call has left of its time-outs, for finishing.
    pub(crate) timeouts: Timeouts,
}

struct Downloaded(usize);

impl StreamedContent for Downloaded {
    fn length(&self) -> usize {
        self.0
    }

    fn is_readable(&self) -> bool {
        false
    }
}

fn ended() -> io::Error {
    io::Error::other("it has ended, or another call is using it")
}

/// These return at once, whatever the writer does.
impl Sink {
    pub(crate) fn new(target: Target) -> Self {
        Self {
            is_file: matches!(target, Target::Partial(_)),
            output: Mutex::new(Output { target: Some(target), on_progress: None }),
            state: Mutex::default(),
        }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_consumed(&self) -> bool {
        let state = self.state();
        state.written > 0 && (state.is_closed || !self.is_file)
    }

    pub(crate) fn seal(&self, attempt: u64, is_from_text: bool) -> Streamed {
        let mut state = self.state();
        let whole = Streamed(Arc::new(Downloaded(usize::try_from(state.written).unwrap_or(usize::MAX))));
        if attempt == state.attempt {
            state.whole = Some(whole.clone());
            state.is_from_text = is_from_text;
        }
        whole
    }

    /// Refuses any more writes, and drops the target as soon as it is free.
    pub(crate) fn close(self: &Arc<Self>) {
        self.state().is_closed = true;
        let target = match self.output.try_lock() {
            Ok(mut output) => output.target.take(),
            Err(TryLockError::Poisoned(output)) => output.into_inner().target.take(),
            Err(TryLockError::WouldBlock) => {
                let sink = Arc::clone(self);
                let _ = spawn_blocking(move || drop(sink.take_target()));
                return;
            }
        };
        if let Some(Target::Writer(writer)) = target {
            let (dropped, is_dropped) = mpsc::channel();
            let _ = spawn_blocking(move || {
                drop(writer);
                dropped.send(())
            });
            let _ = is_dropped.recv_timeout(DROP_TIMEOUT);
        }
    }
}

/// These block.
impl Sink {
    fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set_progress_hook(&self, hook: ProgressHook) {
        self.output().on_progress = Some(hook);
    }

    pub(crate) fn take_target(&self) -> Option<Target> {
        self.output().target.take()
    }

    /// Empties it for another attempt, and gives that attempt's number.
    pub(crate) fn begin(&self) -> io::Result<u64> {
        let mut output = self.output();
        let is_unused = self.state().written == 0;
        match &mut output.target {
            Some(Target::Partial(file)) => file.set_len(0).and_then(|()| file.rewind())?,
            Some(Target::Writer(_)) if is_unused => {}
            _ => return Err(io::Error::other("it has been written to already")),
        }
        let mut state = self.state();
        state.written = 0;
        state.whole = None;
        state.attempt += 1;
        Ok(state.attempt)
    }

    pub(crate) fn write(&self, attempt: u64, bytes: &[u8], total: Option<u64>) -> io::Result<()> {
        let output = &mut *self.output();
        let written = {
            let mut state = self.state();
            if state.is_closed || attempt != state.attempt {
                return Err(ended());
            }
            state.written += bytes.len() as u64;
            state.written
        };
        match output.target.as_mut().ok_or_else(ended)? {
            Target::Partial(file) => file.write_all(bytes)?,
            Target::Writer(writer) => writer.write_all(bytes)?,
        }
        if let Some(hook) = &mut output.on_progress {
            hook(written, total);
        }
        Ok(())
    }

    /// All that `attempt` has written. `None` for a writer, which cannot give it back.
    pub(crate) fn read_back(&self, attempt: u64) -> io::Result<Option<Vec<u8>>> {
        let mut output = self.output();
        if attempt != self.state().attempt {
            return Err(ended());
        }
        let Target::Partial(file) = output.target.as_mut().ok_or_else(ended)? else { return Ok(None) };
        let mut content = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut content)?;
        Ok(Some(content))
    }
}
