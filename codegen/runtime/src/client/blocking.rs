//! Running the async client from ordinary threads.

use std::sync::OnceLock;

use tokio::runtime::{Builder, Handle};

use super::Error;

/// Waits for `call` on this thread, while one shared thread drives sockets and timers.
///
/// That thread never stops, so a connection that the server closes is noticed while it is idle,
/// and nothing panics if the caller is itself inside a runtime.
pub fn block_on<T, E: From<Error>>(call: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    static DRIVER: OnceLock<std::io::Result<Handle>> = OnceLock::new();
    let driver = DRIVER.get_or_init(start_driver).as_ref();
    let _context = driver.map_err(|error| Error::config(format!("cannot start the I/O thread: {error}")))?.enter();
    // Inside a task, tokio's budget would otherwise run out and never be refilled.
    pollster::block_on(tokio::task::unconstrained(call))
}

fn start_driver() -> std::io::Result<Handle> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    std::thread::Builder::new()
        .name("wsdl-runtime".to_owned())
        .spawn(move || runtime.block_on(std::future::pending::<()>()))?;
    Ok(handle)
}
