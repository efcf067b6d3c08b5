//! A text reply on its way to a download: decompressed, split and written by a worker thread while it arrives.

use std::io::{self, BufRead, Read};
use std::sync::Arc;

use bytes::{Buf, Bytes};
use tokio::sync::mpsc;
use wsdl_messages::__internal::{Base64Splitter, Streamed};
use wsdl_messages::Limits;
use wsdl_messages::soap::{MessageError, Package};

use super::sink::Sink;
use crate::error::Error;
use crate::executor::threads::{join, spawn_blocking};
use crate::timeout::progress::Progress;
use crate::transport::compression::{decompressing, decompression_error};
use crate::transport::response::ResponseBody;

const SPLIT_AT_ONCE: u64 = 256 << 10;
/// How far the network may run ahead of the writer.
const QUEUED_CHUNKS: usize = 8;

/// Decodes a message as the reply to the call, and throws the result away.
pub(crate) type TrialDecode = Box<dyn Fn(&Package) + Send>;

/// A base64 value that went to a download.
#[derive(Clone)]
pub(crate) struct StreamedValue {
    /// Of the `xop:Include` that stands for it in the body.
    pub(crate) href: String,
    pub(crate) content: Streamed,
}

pub(crate) struct Base64Download {
    pub(crate) sink: Arc<Sink>,
    pub(crate) trial: TrialDecode,
    pub(crate) content_type: String,
    pub(crate) content_encoding: String,
    pub(crate) content_length: Option<u64>,
    pub(crate) limits: Limits,
    pub(crate) progress: Progress,
}

impl Base64Download {
    /// Gives the body, decompressed. The value that went to the sink does not count against the limit.
    pub(crate) async fn read(self, mut response: ResponseBody) -> Result<(Bytes, Option<StreamedValue>), Error> {
        let progress = self.progress.clone();
        let (sender, receiver) = mpsc::channel(QUEUED_CHUNKS);
        let worker = spawn_blocking(move || self.split(ChunkReader { receiver, chunk: Some(Bytes::new()) }))?;
        loop {
            let chunk = match response.chunk().await {
                Ok(chunk) => chunk,
                Err(error) => {
                    // Whether the call can go again depends on what has been written, so the writing must end first.
                    drop(sender);
                    let _ = join(worker).await;
                    return Err(error);
                }
            };
            progress.note_movement();
            let is_last = chunk.is_none();
            if sender.send(chunk).await.is_err() || is_last {
                return join(worker).await?;
            }
        }
    }

    fn split(&self, chunks: ChunkReader) -> Result<(Bytes, Option<StreamedValue>), Error> {
        let unreadable = |error: MessageError| Error::new(error.into());
        let mut body = decompressing(&self.content_encoding, chunks)?;
        let mut splitter = Base64Splitter::new(&self.content_type, self.limits);
        let mut attempt = None;
        let mut text = Vec::new();
        let mut content = Vec::new();
        loop {
            text.clear();
            let read = body.by_ref().take(SPLIT_AT_ONCE).read_to_end(&mut text);
            if read.map_err(|error| decompression_error(&self.content_encoding, &error))? == 0 {
                break;
            }
            splitter.feed(&text, &self.trial, &mut content).map_err(unreadable)?;
            if attempt.is_none() && splitter.href().is_some() {
                attempt = Some(self.sink.begin().map_err(Error::from_file)?);
            }
            if let Some(attempt) = attempt
                && !content.is_empty()
            {
                self.sink.write(attempt, &content, self.largest_size()).map_err(Error::from_file)?;
                content.clear();
            }
            self.progress.note_movement();
        }
        let (Some(attempt), Some(href)) = (attempt, splitter.href().map(str::to_owned)) else {
            return Ok((splitter.finish().map_err(unreadable)?, None));
        };
        let written = self.sink.state().written;
        // With two values, nothing tells which one the download is for. Both stay in the reply if they can.
        if splitter.has_second_value()
            && splitter.can_rejoin(written)
            && let Some(content) = self.sink.read_back(attempt).map_err(Error::from_file)?
        {
            return Ok((splitter.rejoin(&content).map_err(unreadable)?, None));
        }
        let kept = splitter.finish().map_err(unreadable)?;
        // Only now can the progress hook be told the true size.
        self.sink.write(attempt, &[], Some(written)).map_err(Error::from_file)?;
        Ok((kept, Some(StreamedValue { href, content: self.sink.seal(attempt, true) })))
    }

    /// The size of the value if the whole reply were its base64.
    fn largest_size(&self) -> Option<u64> {
        if self.content_encoding.is_empty() { Some(self.content_length? / 4 * 3) } else { None }
    }
}

/// The chunks of a body, which `None` ends. If the sender is gone, the call has been given up.
struct ChunkReader {
    receiver: mpsc::Receiver<Option<Bytes>>,
    chunk: Option<Bytes>,
}

impl BufRead for ChunkReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.receiver.is_closed() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        while self.chunk.as_ref().is_some_and(Bytes::is_empty) {
            self.chunk = self.receiver.blocking_recv().ok_or(io::ErrorKind::UnexpectedEof)?;
        }
        Ok(self.chunk.as_deref().unwrap_or_default())
    }

    fn consume(&mut self, length: usize) {
        if let Some(chunk) = &mut self.chunk {
            chunk.advance(length);
        }
    }
}

impl Read for ChunkReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
