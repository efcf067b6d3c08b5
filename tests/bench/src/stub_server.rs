//! A server that does as little as it can, so that what is measured is the client.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

pub const TEXT: &str = "text/xml; charset=utf-8";
/// The RequestId in .NET's messages, which each reply exchanges for the request's.
pub const CANNED_ID: &str = "15dad69c-ad0f-4a1d-a767-6df82952f38b";
/// The RequestId is within this many bytes of the start, in requests and replies.
const START: usize = 2048;

/// Answers every request with `reply`, until the process ends. Gives its URL.
pub fn serve(content_type: &str, reply: &[u8]) -> io::Result<String> {
    serve_padded(content_type, reply, Padding::default())
}

/// Copies of one byte that are sent in a reply without being in memory.
#[derive(Clone, Copy, Default)]
pub struct Padding {
    pub byte: u8,
    pub bytes: u64,
    /// How much of the reply follows them.
    pub before_last: usize,
}

pub fn serve_padded(content_type: &str, reply: &[u8], padding: Padding) -> io::Result<String> {
    let length = reply.len() as u64 + padding.bytes;
    let head = format!("HTTP/1.1 200 OK\r\nContent-Type: {content_type}\r\nContent-Length: {length}\r\n\r\n");
    let reply = Arc::new([head.as_bytes(), reply].concat());
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let url = format!("http://{}/", listener.local_addr()?);
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let reply = Arc::clone(&reply);
            std::thread::spawn(move || serve_connection(&stream, &reply, padding));
        }
    });
    Ok(url)
}

fn serve_connection(mut stream: &TcpStream, reply: &[u8], padding: Padding) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let (reply, last) = reply.split_at(reply.len() - padding.before_last);
    let (start, rest) = reply.split_at(reply.len().min(START));
    let id_at = start.windows(CANNED_ID.len()).position(|window| window == CANNED_ID.as_bytes());
    let mut start = start.to_vec();
    let mut reader = BufReader::with_capacity(1 << 20, stream);
    loop {
        let request = read_request(&mut reader)?;
        let id = request.split_once("RequestId ").and_then(|(_, rest)| rest.split_once('>')?.1.get(..CANNED_ID.len()));
        if let Some((at, id)) = id_at.zip(id) {
            start[at..at + id.len()].copy_from_slice(id.as_bytes());
        }
        stream.write_all(&start)?;
        stream.write_all(rest)?;
        if padding.bytes > 0 {
            io::copy(
                &mut BufReader::with_capacity(1 << 20, io::repeat(padding.byte).take(padding.bytes)),
                &mut stream,
            )?;
            stream.write_all(last)?;
        }
    }
}

/// Gives the start of the body, and throws the rest away.
fn read_request(reader: &mut impl BufRead) -> io::Result<String> {
    let mut line = String::new();
    let mut length = 0;
    while line != "\r\n" {
        line.clear();
        if reader.read_line(&mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        length = content_length(&line).unwrap_or(length);
    }
    let mut start = vec![0; START.min(length)];
    reader.read_exact(&mut start)?;
    io::copy(&mut reader.take((length - start.len()) as u64), &mut io::sink())?;
    Ok(String::from_utf8_lossy(&start).into_owned())
}

pub fn content_length(header: &str) -> Option<usize> {
    header.split_once(':').filter(|(name, _)| name.eq_ignore_ascii_case("content-length"))?.1.trim().parse().ok()
}
