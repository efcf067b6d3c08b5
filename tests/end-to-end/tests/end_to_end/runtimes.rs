//! One client, from any mix of executors.

use tokio::runtime::{Builder, Runtime};

use crate::*;

fn current_thread() -> Runtime {
    Builder::new_current_thread().enable_all().build().unwrap()
}

#[test]
fn a_client_moves_between_runtimes_and_blocking_callers() {
    let sandbox = Sandbox::start().unwrap();
    for builder in [sandbox.client_builder(), sandbox.client_builder().http_client(plain_http())] {
        let client = builder.timeout(Duration::from_secs(20)).build().unwrap();
        let token = sandbox.new_record();
        let record = client.record(&token);
        let blocking_record = blocking::Client::from(client).record(&token);
        let first = current_thread();
        let second = current_thread();
        let many = Runtime::new().unwrap();
        let without_io = Builder::new_current_thread().build().unwrap();
        for runtime in [&first, &second, &many, &without_io, &first] {
            runtime.block_on(record.store([weight(80.0)])).unwrap();
            blocking_record.store([weight(80.0)]).unwrap();
        }
        drop((first, many));
        assert_eq!(second.block_on(record.items("Weight").all()).unwrap().len(), 10);
    }
}

#[test]
fn so_does_an_oauth_client() {
    let sandbox = Sandbox::start().unwrap();
    let oauth = sandbox.oauth().unwrap();
    let code = || {
        let (url, pending) = oauth.authorize().start();
        pending.callback(&sandbox.grant(&url).unwrap()).unwrap()
    };
    let first = current_thread();
    let second = current_thread();
    let tokens = [
        first.block_on(oauth.exchange(code())),
        oauth.exchange_blocking(code()),
        second.block_on(oauth.exchange(code())),
    ];
    assert!(tokens.iter().all(Result::is_ok), "{tokens:?}");
}

#[test]
fn a_connection_that_closes_while_the_runtime_is_idle_is_not_used() {
    // The server pauses after its reply, so the connection is in the pool when it closes.
    let server =
        Server::start(|request| all_stored(request).dripped(usize::MAX, Duration::from_millis(50)).then_close());
    let runtime = current_thread();
    let record = record_at(&server);
    for _ in 0..3 {
        runtime.block_on(record.store([weight(80.0)])).unwrap();
        std::thread::sleep(Duration::from_millis(600));
    }
    assert_eq!(server.requests().len(), 3);
}

#[test]
fn a_blocking_client_takes_a_runtime_and_a_transport() {
    let sandbox = Sandbox::start().unwrap();
    let runtime = Runtime::new().unwrap();
    let client = sandbox.client_builder().runtime(runtime.handle().clone()).build().unwrap();
    let record = blocking::Client::from(client).record(sandbox.new_record());
    record.store([weight(80.0)]).unwrap();
    drop(runtime);
    assert!(record.store([weight(80.0)]).unwrap_err().to_string().contains("has shut down"));

    let not_found = axum::Router::<()>::new();
    let client = blocking::Client::builder("http://localhost").transport(not_found).transport_sends_once();
    assert!(client.build().unwrap().about(Default::default()).unwrap_err().to_string().contains("HTTP 404"));
}
