//! Running an exchange as a task of another runtime, and relaying its reply.
//!
//! Whatever becomes of that runtime or of the task, the caller only waits on channels, under its own time-outs.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http_body::{Body, Frame};
use http_body_util::BodyExt;
use tokio::runtime::Handle;
use tokio::sync::{mpsc, oneshot};
use tokio::task::{JoinError, JoinHandle};
use tracing::Instrument;

use super::response::{Response, ResponseBody};
use crate::error::{Error, ErrorKind};

/// How far the transport may run ahead of the reader.
const QUEUED_FRAMES: usize = 2;

const MISSING_DRIVER: &str = "the client's runtime has no I/O driver or no time driver; build it with `enable_all`";

type FrameResult = Result<Frame<Bytes>, Error>;

/// Dropping the future or the reply's body cancels the exchange, so one that has not begun never will.
pub(super) async fn run_on(
    runtime: &Handle,
    exchange: impl Future<Output = Result<Response, Error>> + Send + 'static,
) -> Result<Response, Error> {
    let (head_sender, head) = oneshot::channel();
    let (frame_sender, frames) = mpsc::channel(QUEUED_FRAMES);
    let has_started = Arc::new(AtomicBool::new(false));
    let started = Arc::clone(&has_started);
    let task = async move {
        started.store(true, Ordering::Release);
        match exchange.await {
            Ok(Response { head, url, body }) => {
                let _ = head_sender.send(Ok((head, url, body.content_length())));
                forward(body, frame_sender).await;
            }
            Err(error) => drop(head_sender.send(Err(error))),
        }
    };
    let mut relay = RelayedBody { frames, task: Some(runtime.spawn(task.in_current_span())) };
    match head.await {
        Ok(result) => {
            let (head, url, content_length) = result?;
            Ok(Response { head, url, body: ResponseBody::new(relay.boxed_unsync(), content_length) })
        }
        Err(_) if !has_started.load(Ordering::Acquire) => {
            Err(Error::invalid_config("the runtime that the client was given has shut down"))
        }
        Err(_) => {
            let cause = std::future::poll_fn(|context| relay.poll_task(context)).await;
            if cause.as_deref() == Some(MISSING_DRIVER) {
                return Err(Error::invalid_config(MISSING_DRIVER));
            }
            Err(Error::new(ErrorKind::Transport).with_remark(cause))
        }
    }
}

async fn forward(mut body: ResponseBody, sender: mpsc::Sender<FrameResult>) {
    while let Some(frame) = body.frames.frame().await {
        let has_failed = frame.is_err();
        if sender.send(frame).await.is_err() || has_failed {
            return;
        }
    }
}

struct RelayedBody {
    frames: mpsc::Receiver<FrameResult>,
    /// `None` once it has ended.
    task: Option<JoinHandle<()>>,
}

impl RelayedBody {
    /// Waits for the task's end, and says why if that came early.
    fn poll_task(&mut self, context: &mut Context<'_>) -> Poll<Option<String>> {
        let Some(task) = &mut self.task else { return Poll::Ready(None) };
        let result = ready!(Pin::new(task).poll(context));
        self.task = None;
        Poll::Ready(result.err().map(|error| explain(error).to_owned()))
    }
}

/// A panic's message can hold the call's data, so it is never repeated.
fn explain(error: JoinError) -> &'static str {
    let Ok(panic) = error.try_into_panic() else { return "its runtime has shut down" };
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    // tokio has no way to ask which drivers a runtime has. It panics, and names the builder's method.
    if message.is_some_and(|message| message.contains("`enable_io`") || message.contains("`enable_time`")) {
        MISSING_DRIVER
    } else {
        "the transport panicked"
    }
}

impl Body for RelayedBody {
    type Data = Bytes;
    type Error = Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<FrameResult>> {
        if let Some(frame) = ready!(self.frames.poll_recv(context)) {
            return Poll::Ready(Some(frame));
        }
        let cause = ready!(self.poll_task(context));
        Poll::Ready(cause.map(|cause| Err(Error::new(ErrorKind::Truncated).with_remark(Some(cause)))))
    }
}

impl Drop for RelayedBody {
    fn drop(&mut self) {
        if let Some(task) = &self.task {
            task.abort();
        }
    }
}
