//! tokio's readers and writers, and `Bytes`, as the content of binary members.

use std::time::Duration;

use constructs::large_values::service::{BlockingClient, Client};
use constructs::large_values::t::Root;
use test_support::{Response, Server};
use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};
use wsdl_runtime::bytes::Bytes;
use wsdl_runtime::types::{Binary, HexBinary};
use wsdl_runtime::{Download, ErrorKind, Mtom, Upload};

fn echo() -> Server {
    Server::start(|request| Response::new(200, request.header("content-type").unwrap(), &request.body))
}

fn with_content(content: impl Into<Binary>) -> Root {
    Root { content: Some(content.into()), ..Default::default() }
}

#[tokio::test]
async fn a_file_goes_from_one_task_of_the_caller_to_another() {
    let server = echo();
    for (mtom, size) in [(Mtom::Never, 5000), (Mtom::Never, 1_000_000), (Mtom::Always, 1_000_000)] {
        let data: Vec<u8> = (0..size).map(|index| (index % 251) as u8).collect();
        let (mut source, reader) = duplex(4096);
        let (writer, mut copy) = duplex(4096);
        let sent = data.clone();
        tokio::spawn(async move { source.write_all(&sent).await });
        let received = tokio::spawn(async move {
            let mut received = Vec::new();
            copy.read_to_end(&mut received).await.map(|_| received)
        });
        let download = Download::to_async_writer(writer);
        let client = download.through(&Client::builder(server.url()).mtom(mtom).build().unwrap());
        let reply = client.echo(with_content(Upload::from_async_reader(reader, size).unwrap())).await.unwrap();
        download.finish(&reply.content.unwrap()).await.unwrap().shutdown().await.unwrap();
        assert!(received.await.unwrap().unwrap() == data, "{size} bytes, {mtom:?}");
    }
}

#[test]
fn a_blocking_caller_needs_no_runtime_for_them() {
    let server = echo();
    let upload = Upload::from_async_reader(tokio::io::repeat(7).take(1_000_000), 1_000_000).unwrap();
    let download = Download::to_async_writer(Vec::new());
    let reply = download.through(&BlockingClient::new(server.url()).unwrap()).echo(with_content(upload)).unwrap();
    assert!(download.finish_blocking(&reply.content.unwrap()).unwrap() == vec![7; 1_000_000]);
}

#[tokio::test]
async fn one_that_stalls_times_out_and_is_dropped() {
    let server = echo();
    let client = Client::builder(server.url()).timeout(Duration::from_secs(2)).build().unwrap();
    let long_wait = Duration::from_secs(60);

    let (mut source, reader) = duplex(1);
    let error = client.echo(with_content(Upload::from_async_reader(reader, 5000).unwrap())).await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Timeout), "{error}");
    assert_eq!(tokio::time::timeout(long_wait, source.read(&mut [0])).await.unwrap().unwrap(), 0);

    let (writer, mut copy) = duplex(1);
    let download = Download::to_async_writer(writer);
    let error = download.through(&client).echo(with_content(vec![7; 1_000_000])).await.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Timeout), "{error}");
    drop(download);
    assert!(tokio::time::timeout(long_wait, copy.read_to_end(&mut Vec::new())).await.unwrap().unwrap() <= 1);
}

#[test]
fn a_binary_value_becomes_bytes() {
    assert_eq!(Bytes::from(Binary::from(b"abc")), "abc");
    assert_eq!(Bytes::from(HexBinary::from(b"abc")), "abc");
}
