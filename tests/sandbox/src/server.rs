//! The HTTP server and its routes.

use std::io;
use std::sync::Arc;
use std::thread::JoinHandle;

use axum::extract::State;
use axum::http::header::DATE;
use axum::middleware::map_response_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use axum::{Extension, Router};
use taltioni_bindings::chrono::TimeDelta;
use tokio::sync::oneshot;

use crate::state::Shared;
use crate::{authorize, pages, service, token, wcf};

pub(crate) struct Running {
    stop: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

pub(crate) fn start(listener: std::net::TcpListener, shared: Arc<Shared>) -> io::Result<Running> {
    let router = Router::new()
        .route("/", get(pages::home))
        .route("/Taltioni", get(wcf::metadata).post(wcf::soap).layer(Extension(service::server(&shared))))
        .route("/Authorize", get(authorize::ask).post(authorize::answer))
        .route("/RequestToken", post(token::exchange))
        .layer(map_response_with_state(Arc::clone(&shared), add_date_header))
        .with_state(shared);

    listener.set_nonblocking(true)?;
    let (started, start) = std::sync::mpsc::channel();
    let (stop, stopped) = oneshot::channel();
    // The runtime is made and dropped on this thread, as the caller's may be inside another.
    let thread = std::thread::Builder::new().name("taltioni-sandbox".to_owned()).spawn(move || {
        let serve = || {
            tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?.block_on(async {
                let listener =
                    tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| _ = stream.set_nodelay(true));
                let _ = started.send(Ok(()));
                tokio::select! {
                    result = axum::serve(listener, router) => result,
                    _ = stopped => Ok(()),
                }
            })
        };
        let _ = started.send(serve());
    })?;
    start.recv().map_err(io::Error::other)??;
    Ok(Running { stop: Some((stop, thread)) })
}

/// By the sandbox's own clock, which a test may have moved.
async fn add_date_header(State(shared): State<Arc<Shared>>, response: Response) -> Response {
    let now = shared.state().now() + TimeDelta::seconds(shared.options.date_offset_seconds.into());
    ([(DATE, now.format("%a, %d %b %Y %H:%M:%S GMT").to_string())], response).into_response()
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.stop.take() {
            // Waiting frees the port before the caller goes on.
            let _ = stop.send(());
            let _ = thread.join();
        }
    }
}
