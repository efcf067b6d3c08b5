//! An HTTP server on loopback that does what a test tells it to, however wrong.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Request {
    /// How many requests came before it.
    pub number: usize,
    /// The request line and the headers.
    pub head: String,
    pub body: Vec<u8>,
}

impl Request {
    /// The path and the query.
    pub fn target(&self) -> &str {
        self.head.split(' ').nth(1).unwrap_or_default()
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        header(&self.head, name)
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// The text of the first element with this local name.
    pub fn element(&self, local: &str) -> Option<String> {
        crate::text_of(&self.text(), local)
    }

    /// Passes the request on to `path` at `to`, as a proxy would, and gives the reply.
    pub fn forward(&self, to: SocketAddr, path: &str) -> Response {
        let exchange = || {
            let mut upstream = TcpStream::connect(to)?;
            upstream.write_all(&[self.head.replacen(self.target(), path, 1).as_bytes(), &self.body].concat())?;
            let (head, body) = read_message(&mut BufReader::new(&upstream), &|_| Intake::default())?;
            // A reset leaves no socket in TIME_WAIT, so thousands of requests do not use up the ports.
            socket2::SockRef::from(&upstream).set_linger(Some(Duration::ZERO))?;
            io::Result::Ok([head.as_bytes(), &body].concat())
        };
        Response::raw(exchange().expect("the upstream server answers"))
    }
}

fn header<'h>(head: &'h str, name: &str) -> Option<&'h str> {
    let mut headers = head.lines().filter_map(|line| line.split_once(':'));
    headers.find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
}

#[derive(Clone, Copy, PartialEq)]
enum AfterResponse {
    KeepAlive,
    Close,
    Reset,
    Stall,
}

#[derive(Clone)]
pub struct Response {
    bytes: Vec<u8>,
    /// The size of each write, and the pause after it.
    write_pacing: (usize, Duration),
    then: AfterResponse,
}

impl Response {
    pub fn raw(bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: bytes.into(), write_pacing: (usize::MAX, Duration::ZERO), then: AfterResponse::KeepAlive }
    }

    pub fn new(status: u16, content_type: &str, body: impl AsRef<[u8]>) -> Self {
        let body = body.as_ref();
        let head = format!(
            "HTTP/1.1 {status} Status\r\nContent-Type: {content_type}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        Self::raw([head.as_bytes(), body].concat())
    }

    pub fn xml(body: impl AsRef<[u8]>) -> Self {
        Self::new(200, "text/xml; charset=utf-8", body)
    }

    /// A body with no length, which ends where the connection does.
    pub fn until_close(content_type: &str, body: &[u8]) -> Self {
        let head = format!("HTTP/1.1 200 OK\r\nContent-Type: {content_type}\r\nConnection: close\r\n\r\n");
        Self::raw([head.as_bytes(), body].concat()).then_close()
    }

    pub fn chunked<'b>(content_type: &str, chunks: impl IntoIterator<Item = &'b [u8]>) -> Self {
        let mut bytes =
            format!("HTTP/1.1 200 OK\r\nContent-Type: {content_type}\r\nTransfer-Encoding: chunked\r\n\r\n")
                .into_bytes();
        for chunk in chunks.into_iter().chain([&b""[..]]) {
            bytes.extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
        }
        Self::raw(bytes)
    }

    pub fn nothing() -> Self {
        Self::raw("")
    }

    pub fn header(mut self, name: &str, value: &str) -> Self {
        let second_line = self.bytes.iter().position(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        self.bytes.splice(second_line..second_line, format!("{name}: {value}\r\n").into_bytes());
        self
    }

    pub fn without_last(mut self, bytes: usize) -> Self {
        self.bytes.truncate(self.bytes.len().saturating_sub(bytes));
        self
    }

    pub fn dripped(self, bytes: usize, pause: Duration) -> Self {
        Self { write_pacing: (bytes, pause), ..self }
    }

    pub fn then_close(self) -> Self {
        Self { then: AfterResponse::Close, ..self }
    }

    pub fn then_reset(self) -> Self {
        Self { then: AfterResponse::Reset, ..self }
    }

    pub fn then_stall(self) -> Self {
        Self { then: AfterResponse::Stall, ..self }
    }
}

/// How a server reads the body of a request.
#[derive(Clone, Copy)]
pub struct Intake {
    /// The pause before the first read.
    pub wait: Duration,
    /// The size of each read, and the pause after it.
    pub sip: (usize, Duration),
    /// It answers once it has this much, whatever is left.
    pub most: usize,
}

impl Default for Intake {
    fn default() -> Self {
        Self { wait: Duration::ZERO, sip: (usize::MAX, Duration::ZERO), most: usize::MAX }
    }
}

pub struct Server {
    address: SocketAddr,
    requests: Arc<Mutex<Vec<Request>>>,
    is_stopped: Arc<AtomicBool>,
}

impl Server {
    pub fn start(respond: impl Fn(&Request) -> Response + Send + Sync + 'static) -> Self {
        Self::reading(|_| Intake::default(), respond)
    }

    /// `intake` is given each request's line and headers.
    pub fn reading(
        intake: impl Fn(&str) -> Intake + Copy + Send + 'static,
        respond: impl Fn(&Request) -> Response + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
        let address = listener.local_addr().expect("an address");
        let server = Self { address, requests: Arc::default(), is_stopped: Arc::default() };
        let requests = server.requests.clone();
        let is_stopped = server.is_stopped.clone();
        let respond = Arc::new(respond);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten().take_while(|_| !is_stopped.load(Ordering::SeqCst)) {
                let requests = requests.clone();
                let respond = respond.clone();
                std::thread::spawn(move || serve(&stream, &requests, &intake, &*respond));
            }
        });
        server
    }

    pub fn always(response: Response) -> Self {
        Self::start(move |_| response.clone())
    }

    pub fn url(&self) -> String {
        format!("http://{}/Service", self.address)
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn requests(&self) -> Vec<Request> {
        self.requests.lock().expect("not poisoned").clone()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::SeqCst);
        // This wakes the thread that accepts.
        let _ = TcpStream::connect(self.address);
    }
}

fn read_message(reader: &mut impl BufRead, intake: &dyn Fn(&str) -> Intake) -> io::Result<(String, Vec<u8>)> {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        if reader.read_line(&mut head)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    let Intake { wait, sip, most } = intake(&head);
    let length: usize = header(&head, "content-length").and_then(|length| length.parse().ok()).unwrap_or(0);
    let mut body = vec![0; length.min(most)];
    std::thread::sleep(wait);
    for piece in body.chunks_mut(sip.0) {
        reader.read_exact(piece)?;
        std::thread::sleep(sip.1);
    }
    Ok((head, body))
}

fn serve(
    mut stream: &TcpStream,
    requests: &Mutex<Vec<Request>>,
    intake: &dyn Fn(&str) -> Intake,
    respond: &dyn Fn(&Request) -> Response,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let mut reader = BufReader::new(stream);
    loop {
        let (head, body) = read_message(&mut reader, intake)?;
        let mut seen = requests.lock().expect("not poisoned");
        let request = Request { number: seen.len(), head, body };
        seen.push(request.clone());
        drop(seen);
        let response = respond(&request);
        for piece in response.bytes.chunks(response.write_pacing.0) {
            stream.write_all(piece)?;
            std::thread::sleep(response.write_pacing.1);
        }
        match response.then {
            AfterResponse::KeepAlive => {}
            AfterResponse::Close => return Ok(()),
            AfterResponse::Reset => return socket2::SockRef::from(stream).set_linger(Some(Duration::ZERO)),
            AfterResponse::Stall => return reader.read(&mut [0]).map(drop),
        }
    }
}
