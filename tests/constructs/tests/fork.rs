//! Clients in a forked child. It is a program of its own, so that no other test holds a lock at the fork.
#![cfg(unix)]

use std::io::{Read, Write};
use std::time::Duration;

use constructs::large_values::service::{BlockingClient, Client};
use constructs::large_values::t::Root;
use fork::Fork;
use test_support::{Response, Server};
use wsdl_runtime::{Download, ErrorKind};

fn request() -> Root {
    Root { content: Some(vec![7; 1_000_000].into()), ..Default::default() }
}

/// Uses the I/O thread and the workers, blocking and async.
fn call_both_ways(url: &str) -> BlockingClient {
    let client = Client::new(url).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert!(runtime.block_on(client.echo(request())).unwrap() == request());
    let client = BlockingClient::from(client.transport().clone());
    let download = Download::to_writer(Vec::new());
    let reply = download.through(&client).echo(request()).unwrap();
    assert_eq!(download.finish_blocking(&reply.content.unwrap()).unwrap().len(), 1_000_000);
    client
}

#[test]
fn a_new_client_works_in_a_forked_child_and_an_inherited_one_says_why_not() {
    let server = Server::start(|request| Response::xml(&request.body));
    let url = server.url();
    let inherited = call_both_ways(&url);
    let (mut from_child, mut to_parent) = std::io::pipe().unwrap();
    match fork::fork().unwrap() {
        Fork::Child => {
            std::thread::spawn(move || {
                call_both_ways(&url);
                let error = inherited.echo(request()).unwrap_err();
                assert!(matches!(error.kind(), ErrorKind::Config(_)));
                to_parent.write_all(error.to_string().as_bytes()).unwrap();
                std::process::exit(0);
            });
            // A child that hangs must not outlive the test.
            std::thread::sleep(Duration::from_secs(30));
            std::process::exit(1);
        }
        Fork::Parent(_) => {
            drop(to_parent);
            let mut report = String::new();
            from_child.read_to_string(&mut report).unwrap();
            assert!(report.contains("before this process forked"), "the child said {report:?}");
            assert!(inherited.echo(request()).unwrap() == request());
        }
    }
}
