//! The one thread that drives every client's sockets and timers, and the runtime that keeps the user's code off it.
//!
//! A pooled connection lives on the runtime that opened it. Were that the caller's, it would hang
//! each other caller while that runtime is idle, and nobody would notice the server closing it.

use std::cell::Cell;
use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::task::Poll;
use std::time::Duration;

use tokio::runtime::{Builder, Handle};
use tokio::task::{JoinError, JoinHandle};

use super::per_process::PerProcess;
use crate::error::{Error, ErrorKind};

/// A download holds a worker thread, and a blocked writer keeps it. At tokio's limit of 512, other calls would wait.
const MAX_WORKERS: usize = 1 << 16;

thread_local! {
    static IS_IO_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn io_runtime() -> Result<&'static Handle, Error> {
    static RUNTIME: PerProcess<io::Result<Handle>> = PerProcess::new();
    let runtime = RUNTIME.get_or_init(|| start("wsdl-runtime", true)).as_ref();
    runtime.map_err(|error| Error::invalid_config(format!("cannot start the I/O thread: {error}")))
}

/// The runtime that the user's readers, writers and hooks find themselves in, and so where their `tokio::spawn` goes.
pub(crate) fn user_runtime() -> Result<&'static Handle, Error> {
    static RUNTIME: PerProcess<io::Result<Handle>> = PerProcess::new();
    let runtime = RUNTIME.get_or_init(|| start("wsdl-user-tasks", false)).as_ref();
    runtime.map_err(|error| Error::invalid_config(format!("cannot start a thread: {error}")))
}

fn start(name: &str, is_io_thread: bool) -> io::Result<Handle> {
    let runtime = Builder::new_current_thread().enable_all().max_blocking_threads(MAX_WORKERS).build()?;
    let handle = runtime.handle().clone();
    std::thread::Builder::new().name(name.to_owned()).spawn(move || {
        IS_IO_THREAD.set(is_io_thread);
        runtime.block_on(std::future::pending::<()>());
    })?;
    Ok(handle)
}

pub(crate) fn is_io_thread() -> bool {
    IS_IO_THREAD.get()
}

/// Makes, polls and drops a future of the user's in their runtime, even inside [`on_io_thread`].
pub(crate) async fn on_user_runtime<F: Future>(make: impl FnOnce() -> F) -> Result<F::Output, Error> {
    struct Scoped<F> {
        runtime: &'static Handle,
        future: Option<Pin<Box<F>>>,
    }

    impl<F> Drop for Scoped<F> {
        fn drop(&mut self) {
            let _entered = self.runtime.enter();
            self.future = None;
        }
    }

    let runtime = user_runtime()?;
    let mut scoped = {
        let _entered = runtime.enter();
        Scoped { runtime, future: Some(Box::pin(make())) }
    };
    let output = poll_fn(|context| {
        let _entered = runtime.enter();
        scoped.future.as_mut().map_or(Poll::Pending, |future| future.as_mut().poll(context))
    });
    Ok(output.await)
}

/// Polls `work` on the caller's task, whatever its executor, with its I/O on the shared thread.
pub async fn on_io_thread<T, E: From<Error>>(work: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    let runtime = io_runtime()?;
    let mut work = pin!(work);
    poll_fn(|context| {
        let _entered = runtime.enter();
        work.as_mut().poll(context)
    })
    .await
}

/// Waits, on any executor.
pub async fn sleep(time: Duration) -> Result<(), Error> {
    on_io_thread(async {
        tokio::time::sleep(time).await;
        Ok(())
    })
    .await
}

/// Runs work that would hold up the caller's executor on a thread of its own.
pub(crate) async fn run_blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Error> {
    join(spawn_blocking(work)?).await
}

/// Starts `work` on a worker thread, where the user's code may run.
pub(crate) fn spawn_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Error> {
    Ok(user_runtime()?.spawn_blocking(work))
}

/// A panic of the worker's goes on in the caller.
pub(crate) async fn join<T>(worker: JoinHandle<T>) -> Result<T, Error> {
    match worker.await.map_err(JoinError::try_into_panic) {
        Ok(value) => Ok(value),
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        Err(Err(_)) => Err(Error::new(ErrorKind::Transport)),
    }
}

/// Lets the caller's other tasks run. tokio's own would wait on a runtime that a blocking caller holds.
pub(crate) async fn yield_now() {
    let mut has_yielded = false;
    poll_fn(|context| {
        if std::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

/// Waits for a call of this crate on this thread. Nothing panics if the caller is itself inside a runtime.
#[cfg(feature = "blocking")]
pub fn block_on<T, E: From<Error>>(call: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    // Inside a task, tokio's budget would otherwise run out and never be refilled.
    pollster::block_on(tokio::task::unconstrained(on_user_runtime(|| call)))?
}
