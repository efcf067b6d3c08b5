//! A server on a free loopback port, for a test.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::thread::JoinHandle;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tower_service::Service;

use crate::server::Server;

/// A server that listens on loopback until it is dropped.
#[derive(Debug)]
#[must_use = "it stops when it is dropped"]
pub struct Running {
    address: SocketAddr,
    stop: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Server {
    /// Listens on a free loopback port. It has threads of its own, so it serves sync and async tests alike.
    pub fn spawn(self) -> io::Result<Running> {
        let (started, start) = std::sync::mpsc::channel();
        let (stop, stopped) = oneshot::channel();
        // The runtime is made and dropped on this thread, as the caller's may be inside another.
        let thread = std::thread::Builder::new().name("wsdl-server".to_owned()).spawn(move || {
            let serve = || {
                let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().build()?;
                let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)))?;
                let _ = started.send(listener.local_addr());
                runtime.spawn(self.accept(listener));
                let _ = stopped.blocking_recv();
                // A method that blocks must not hold up the test that is ending.
                runtime.shutdown_timeout(Duration::from_secs(1));
                Ok(())
            };
            serve().unwrap_or_else(|error| _ = started.send(Err(error)));
        })?;
        Ok(Running { address: start.recv().map_err(io::Error::other)??, stop: Some((stop, thread)) })
    }

    async fn accept(self, listener: TcpListener) {
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                // The error is transient, such as no file descriptor left until a connection closes.
                tokio::time::sleep(Duration::from_millis(10)).await;
                continue;
            };
            let server = self.clone();
            let _ = stream.set_nodelay(true);
            // This is also how long a connection may idle, which must outlast a client's pool.
            let header_timeout = self.0.read_timeout.saturating_mul(3).min(Duration::from_secs(86_400));
            let service = service_fn(move |request| server.clone().call(request));
            tokio::spawn(
                http1::Builder::new()
                    .timer(TokioTimer::new())
                    .header_read_timeout(header_timeout)
                    .serve_connection(TokioIo::new(stream), service),
            );
        }
    }
}

impl Running {
    /// The endpoint to give a client.
    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.stop.take() {
            // Waiting frees the port before the caller goes on.
            let _ = (stop.send(()), thread.join());
        }
    }
}
