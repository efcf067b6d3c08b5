//! Load on a server from one thread. Each connection sends its next request once it has a whole reply.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use crate::stub_server::{TEXT, content_length};
use crate::timing::milliseconds_since;
use crate::transfer::executor;

pub struct Load {
    pub per_second: f64,
    pub p99_ms: f64,
}

pub fn apply(url: &str, (action, body): (&str, &str), connections: usize, duration: Duration) -> Result<Load> {
    let host = url.trim_start_matches("http://").trim_end_matches('/');
    let head = format!("POST / HTTP/1.1\r\nHost: {host}\r\nContent-Type: {TEXT}\r\nSOAPAction: \"{action}\"");
    let request: Arc<str> = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).into();
    executor()?.block_on(async {
        let mut streams = Vec::new();
        for _ in 0..connections {
            let mut stream = TcpStream::connect(host).await?;
            stream.set_nodelay(true)?;
            exchange(&mut stream, &request, &mut Vec::new()).await?;
            streams.push(stream);
        }
        let start = Instant::now();
        let tasks = streams.into_iter().map(|stream| send_until(stream, Arc::clone(&request), start + duration));
        let each: Vec<_> = JoinSet::from_iter(tasks).join_all().await.into_iter().collect::<Result<_>>()?;
        let seconds = start.elapsed().as_secs_f64();
        let mut times = each.concat();
        times.sort_by(f64::total_cmp);
        let p99_ms = times.get(times.len() * 99 / 100).copied().unwrap_or(f64::NAN);
        Ok(Load { per_second: times.len() as f64 / seconds, p99_ms })
    })
}

async fn send_until(mut stream: TcpStream, request: Arc<str>, until: Instant) -> Result<Vec<f64>> {
    let mut times = Vec::new();
    let mut reply = Vec::with_capacity(1 << 16);
    while let Some(start) = Some(Instant::now()).filter(|now| *now < until) {
        exchange(&mut stream, &request, &mut reply).await?;
        times.push(milliseconds_since(start));
    }
    Ok(times)
}

async fn exchange(stream: &mut TcpStream, request: &str, reply: &mut Vec<u8>) -> Result<()> {
    stream.write_all(request.as_bytes()).await?;
    reply.clear();
    while !is_whole(reply) {
        ensure!(stream.read_buf(reply).await? > 0, "the server has closed a connection");
    }
    ensure!(reply.starts_with(b"HTTP/1.1 200"), "the server has refused a request");
    Ok(())
}

fn is_whole(reply: &[u8]) -> bool {
    let Some(end_of_head) = memchr::memmem::find(reply, b"\r\n\r\n") else { return false };
    match String::from_utf8_lossy(&reply[..end_of_head]).lines().find_map(content_length) {
        Some(length) => reply.len() >= end_of_head + 4 + length,
        None => reply.ends_with(b"\r\n0\r\n\r\n"),
    }
}
