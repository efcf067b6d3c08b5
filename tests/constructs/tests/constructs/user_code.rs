//! Readers, writers and hooks that block or spawn: they outlast no time-out, and never run on the I/O thread.

use std::io::{self, Read, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use constructs::large_values::service::{BlockingClient, Client};
use constructs::large_values::t::Root;
use test_support::{Intake, Response, Server};
use wsdl_runtime::bytes::Bytes;
use wsdl_runtime::reqwest::header::HeaderValue;
use wsdl_runtime::types::Binary;
use wsdl_runtime::{
    Credentials, Download, Error, ErrorKind, HttpSettings, IncomingReply, Interceptor, InterceptorError, Mtom,
    OutgoingRequest, Upload,
};

const IO_THREAD: &str = "wsdl-runtime";
const LONG: usize = 1_000_000;
/// Only a test that fails waits this long.
const LONG_WAIT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug)]
enum Caller {
    Async,
    Blocking,
}

impl Caller {
    fn transfer<W: Send + 'static>(self, client: &Client, content: Binary, download: Download<W>) -> Result<W, Error> {
        let request = Root { content: Some(content), ..Default::default() };
        let client = download.through(client);
        match self {
            Self::Async => tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
                let reply = client.echo(request).await?;
                download.finish(&reply.content.unwrap()).await
            }),
            Self::Blocking => download
                .finish_blocking(&BlockingClient::from(client.transport().clone()).echo(request)?.content.unwrap()),
        }
    }
}

fn echo() -> Server {
    Server::start(|request| Response::new(200, request.header("content-type").unwrap(), &request.body))
}

fn upload(reader: impl Read + Send + 'static, length: usize) -> Upload {
    Upload::from_reader(reader.take(length as u64), length as u64).unwrap()
}

/// Blocks at one step until the test has ended.
struct Blocker {
    step: &'static str,
    released: Receiver<()>,
}

impl Blocker {
    fn pass(&self, step: &str) {
        if self.step == step {
            let _ = self.released.recv();
        }
    }
}

impl Read for Blocker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.pass("read");
        Ok(buffer.len())
    }
}

impl Write for Blocker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pass("write");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass("flush");
        Ok(())
    }
}

impl Drop for Blocker {
    fn drop(&mut self) {
        self.pass("drop");
    }
}

#[test]
fn whatever_blocks_the_call_ends_at_its_time_out() {
    let server = echo();
    let folder = tempfile::tempdir().unwrap();
    let (ended, results) = mpsc::channel();
    let mut releases = Vec::new();
    for caller in [Caller::Async, Caller::Blocking] {
        for (mtom, size) in [(Mtom::Never, 1000), (Mtom::Never, LONG), (Mtom::Always, 1000)] {
            for step in ["read", "drop", "upload hook", "write", "flush", "download hook"] {
                let client = Client::builder(server.url()).mtom(mtom).timeout(Duration::from_secs(3)).build().unwrap();
                let (release, released) = mpsc::channel();
                releases.push(release);
                let stuck = Blocker { step, released };
                let path = folder.path().join("scan");
                let ended = ended.clone();
                std::thread::spawn(move || {
                    let plain = || upload(io::repeat(7), size);
                    let to_file = || Download::to_path(&path).unwrap();
                    let error = match step {
                        "read" | "drop" => caller.transfer(&client, upload(stuck, size).into(), to_file()).err(),
                        "write" | "flush" => caller.transfer(&client, plain().into(), Download::to_writer(stuck)).err(),
                        "upload hook" => {
                            let upload = plain().on_progress(move |_, _| stuck.pass(step));
                            caller.transfer(&client, upload.into(), to_file()).err()
                        }
                        _ => {
                            let download = to_file().on_progress(move |_, _| stuck.pass(step));
                            caller.transfer(&client, plain().into(), download).err()
                        }
                    };
                    ended.send((format!("{caller:?}, {mtom:?}, {size} bytes, {step}"), error))
                });
            }
        }
    }
    for _ in &releases {
        let (case, error) = results.recv_timeout(LONG_WAIT).expect("a call outlasts its time-out");
        assert!(matches!(error.as_ref().map(Error::kind), Some(ErrorKind::Timeout)), "{case}: {error:?}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_writer_whose_drop_blocks_does_not_hold_up_a_failed_call() {
    let server = Server::always(Response::new(404, "text/plain", ""));
    let client = Client::new(server.url()).unwrap();
    let (_release, released) = mpsc::channel();
    let (ended, result) = mpsc::channel();
    let download = Download::to_writer(Blocker { step: "drop", released });
    std::thread::spawn(move || ended.send(Caller::Blocking.transfer(&client, b"a".into(), download).err()));
    assert_eq!(result.recv_timeout(LONG_WAIT).unwrap().unwrap().status(), Some(404));
}

/// Reports the thread that it is used or dropped on, and the one that a task spawned from there gets.
#[derive(Clone, Debug)]
struct ThreadReporter {
    role: &'static str,
    seen: Sender<(&'static str, String)>,
}

impl ThreadReporter {
    fn report(&self) {
        let role = self.role;
        let seen = self.seen.clone();
        let report = move || _ = seen.send((role, std::thread::current().name().unwrap_or_default().to_owned()));
        report();
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn(async move { report() });
        }
    }
}

impl Drop for ThreadReporter {
    fn drop(&mut self) {
        self.report();
    }
}

impl Read for ThreadReporter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.report();
        Ok(buffer.len())
    }
}

impl Write for ThreadReporter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.report();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.report();
        Ok(())
    }
}

impl Interceptor for ThreadReporter {
    fn request(&self, request: &mut OutgoingRequest<'_>) -> Result<(), InterceptorError> {
        self.report();
        let value = Bytes::from_owner(Owner { bytes: b"a".to_vec(), _reporter: self.clone() });
        request.headers.insert("x-own", HeaderValue::from_maybe_shared(value)?);
        Ok(())
    }

    fn reply(&self, _: &mut IncomingReply<'_>) -> Result<(), InterceptorError> {
        self.report();
        Ok(())
    }

    fn needs_whole_reply(&self) -> bool {
        false
    }
}

struct Owner {
    bytes: Vec<u8>,
    _reporter: ThreadReporter,
}

impl AsRef<[u8]> for Owner {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Runs `calls`, and waits until every reporter that it has made is gone.
fn assert_off_the_io_thread(calls: impl FnOnce(&dyn Fn(&'static str) -> ThreadReporter)) {
    let (seen, reports) = mpsc::channel();
    calls(&move |role| ThreadReporter { role, seen: seen.clone() });
    let mut count = 0;
    loop {
        match reports.recv_timeout(LONG_WAIT) {
            Ok((role, thread)) => assert_ne!(thread, IO_THREAD, "{role}"),
            Err(error) => return assert!(error == mpsc::RecvTimeoutError::Disconnected && count > 0),
        }
        count += 1;
    }
}

#[test]
fn no_user_code_runs_spawns_or_is_dropped_on_the_io_thread() {
    let server = echo();
    for caller in [Caller::Async, Caller::Blocking] {
        for mtom in [Mtom::Never, Mtom::Always] {
            assert_off_the_io_thread(|reporter| {
                let renewal = reporter("renewal");
                let credentials = Credentials::renewable_bearer(move || {
                    let renewal = renewal.clone();
                    async move {
                        renewal.report();
                        Ok(("token".to_owned(), Duration::ZERO))
                    }
                });
                let on_exchange = reporter("on_exchange");
                let client = Client::builder(server.url())
                    .mtom(mtom)
                    .http(HttpSettings::default().credentials(credentials))
                    .interceptor(reporter("interceptor"))
                    .on_exchange(move |_| on_exchange.report());
                let on_upload = reporter("upload hook");
                let on_download = reporter("download hook");
                let upload = upload(reporter("reader"), LONG).on_progress(move |_, _| on_upload.report());
                let download = Download::to_writer(reporter("writer")).on_progress(move |_, _| on_download.report());
                caller.transfer(&client.build().unwrap(), upload.into(), download).unwrap();
            });
        }
    }
}

#[test]
fn nor_when_the_connection_outlives_a_call_that_was_given_up() {
    const UNSENT: usize = 30_000_000;
    let slow = |_: &str| Intake { wait: Duration::from_secs(2), ..Default::default() };
    let server = Server::reading(slow, |_| Response::nothing().then_close());
    for caller in [Caller::Async, Caller::Blocking] {
        assert_off_the_io_thread(|reporter| {
            let client = Client::builder(server.url()).mtom(Mtom::Always).timeout(Duration::from_millis(700));
            let client = client.build().unwrap();
            let on_upload = reporter("upload hook");
            let streamed = upload(reporter("reader"), UNSENT).on_progress(move |_, _| on_upload.report());
            let owned = Bytes::from_owner(Owner { bytes: vec![0; UNSENT], _reporter: reporter("owner") });
            for content in [streamed.into(), owned.into()] {
                let error = caller.transfer(&client, content, Download::to_writer(reporter("writer"))).unwrap_err();
                assert!(matches!(error.kind(), ErrorKind::Timeout), "{error}");
            }
        });
    }
}
