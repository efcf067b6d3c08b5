//! A client whose I/O runs on a runtime of the caller's, in every state that a runtime can be in.

use std::sync::mpsc;
use std::time::Duration;

use constructs::bank::Bank;
use constructs::vault::vault::{BlockingClient, Client};
use constructs::vault::vault_server::server;
use http_body_util::BodyExt;
use test_support::{Response, Server};
use tokio::runtime::{Builder, Handle, Runtime};
use wsdl_runtime::{ErrorKind, RetryPolicy};

use crate::custom_transport::{URL, service_fn, store};

fn current_thread() -> Runtime {
    Builder::new_current_thread().enable_all().build().unwrap()
}

fn accepting() -> Server {
    Server::always(Response::new(202, "text/xml", ""))
}

#[tokio::test]
async fn connections_and_services_run_on_it() {
    let running = server(Bank).spawn().unwrap();
    let client = Client::builder(running.url()).runtime(Handle::current()).build().unwrap();
    assert_eq!(client.store(store(9)).await.unwrap().receipt, "scan stored");
    assert!(Handle::current().metrics().num_alive_tasks() > 0, "the pooled connection is a task of this runtime");

    let caller = std::thread::current().id();
    let service = service_fn(move |request| async move {
        assert_eq!(std::thread::current().id(), caller);
        Ok(server(Bank).respond(request).await)
    });
    let client = Client::builder(URL).transport(service).runtime(Handle::current()).build().unwrap();
    assert_eq!(client.store(store(9)).await.unwrap().receipt, "scan stored");
}

#[test]
fn one_that_has_shut_down_is_an_error_with_nothing_sent() {
    let server = accepting();
    let runtime = current_thread();
    let client = Client::builder(server.url()).runtime(runtime.handle().clone()).build().unwrap();
    runtime.block_on(client.forget(Default::default())).unwrap();
    drop(runtime);
    let error = current_thread().block_on(client.forget(Default::default())).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Config(text) if text.contains("has shut down")), "{error}");
    assert!(!error.is_outcome_unknown());
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn a_shutdown_during_a_write_leaves_its_outcome_unknown() {
    let runtime = current_thread();
    let (report, mut has_read) = tokio::sync::mpsc::unbounded_channel();
    let service = service_fn(move |request| {
        let report = report.clone();
        async move {
            request.into_body().collect().await?;
            report.send(()).unwrap();
            std::future::pending::<std::io::Result<http::Response<String>>>().await
        }
    });
    let client = BlockingClient::builder(URL).transport(service).runtime(runtime.handle().clone()).build().unwrap();
    let (finish, finished) = mpsc::channel();
    std::thread::spawn(move || finish.send(client.store(store(9))));
    runtime.block_on(has_read.recv());
    drop(runtime);
    let error = finished.recv_timeout(Duration::from_secs(60)).unwrap().unwrap_err();
    assert!(error.is_outcome_unknown() && error.to_string().contains("has shut down"), "{error}");
}

#[test]
fn an_idle_one_times_out_and_does_not_send_the_request_when_it_wakes() {
    let server = accepting();
    let runtime = current_thread();
    let client = BlockingClient::builder(server.url())
        .runtime(runtime.handle().clone())
        .idle_timeout(Duration::from_millis(100))
        .build()
        .unwrap();
    let error = client.store(store(9)).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Timeout) && !error.is_outcome_unknown(), "{error}");
    runtime.block_on(async { tokio::time::sleep(Duration::from_millis(300)).await });
    assert!(server.requests().is_empty());
    assert_eq!(runtime.metrics().num_alive_tasks(), 0);
}

#[test]
fn one_that_lacks_a_driver_is_an_error_that_says_so() {
    let server = accepting();
    let without_io = Builder::new_current_thread().enable_time().build().unwrap();
    let without_time = Builder::new_current_thread().enable_io().build().unwrap();
    for runtime in [without_io, without_time] {
        let builder = Client::builder(server.url()).retry(RetryPolicy::default().retries(0));
        let client = builder.runtime(runtime.handle().clone()).build().unwrap();
        let error = runtime.block_on(client.forget(Default::default())).unwrap_err();
        assert!(error.to_string().contains("`enable_all`") && !error.is_outcome_unknown(), "{error}");
        assert!(!error.is_transient());
    }
    assert!(server.requests().is_empty());
}
