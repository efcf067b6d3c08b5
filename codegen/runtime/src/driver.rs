//! The one thread that drives every client's sockets and timers.
//!
//! A pooled connection lives on the runtime that opened it. Were that the caller's, it would hang
//! each other caller while that runtime is idle, and nobody would notice the server closing it.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::OnceLock;
use std::task::Poll;
use std::time::Duration;

use tokio::runtime::{Builder, Handle};
use tokio::task::JoinError;

use crate::error::{Error, ErrorKind};

fn driver() -> Result<&'static Handle, Error> {
    static DRIVER: OnceLock<std::io::Result<Handle>> = OnceLock::new();
    let driver = DRIVER.get_or_init(start).as_ref();
    driver.map_err(|error| Error::config(format!("cannot start the I/O thread: {error}")))
}

fn start() -> std::io::Result<Handle> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    std::thread::Builder::new()
        .name("wsdl-runtime".to_owned())
        .spawn(move || runtime.block_on(std::future::pending::<()>()))?;
    Ok(handle)
}

/// Polls `work` on the caller's task, whatever its executor, with its I/O on the shared thread.
pub async fn on_driver<T, E: From<Error>>(work: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    let (driver, mut work) = (driver()?, pin!(work));
    poll_fn(|context| {
        let _entered = driver.enter();
        work.as_mut().poll(context)
    })
    .await
}

/// Waits, on any executor.
pub async fn sleep(time: Duration) -> Result<(), Error> {
    on_driver(async {
        tokio::time::sleep(time).await;
        Ok(())
    })
    .await
}

/// Runs work that would hold up the caller's executor on a thread of its own.
pub(crate) async fn unblock<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Error> {
    match driver()?.spawn_blocking(work).await.map_err(JoinError::try_into_panic) {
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
    pollster::block_on(tokio::task::unconstrained(on_driver(call)))
}
