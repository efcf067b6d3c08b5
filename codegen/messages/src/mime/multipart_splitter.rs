//! The streaming multipart splitter: it takes one attachment out of a body while that arrives.

use bytes::Bytes;
use memchr::memmem;

use super::content_type::ContentType;
use super::parts::{Delimiter, MAX_PADDING, delimiter_at, read_part, without_brackets};

/// What a delimiter may have besides its boundary: a line end on each side, two dashes, and padding.
const AROUND_BOUNDARY: usize = MAX_PADDING + 6;
const MAX_HEADER_BYTES: usize = 16 << 10;

enum State {
    /// For the headers of an attachment, from this offset of what is kept.
    Searching {
        from: usize,
        parts_seen: usize,
    },
    Streaming {
        uses_crlf: bool,
        /// Some content has been passed on.
        has_begun: bool,
    },
    Done,
}

/// Passes on the content of the first attachment, and keeps all else: a message in which that is empty.
pub struct MultipartSplitter {
    dashed: String,
    root_id: Option<String>,
    state: State,
    kept: Vec<u8>,
    /// What may yet turn out to be the start of a delimiter.
    held: Vec<u8>,
    content_id: Option<String>,
    has_ended: bool,
}

impl MultipartSplitter {
    /// `None` unless the body is multipart.
    pub fn new(content_type: &str) -> Option<Self> {
        let content_type = Some(ContentType::parse(content_type)).filter(ContentType::is_multipart)?;
        Some(Self {
            dashed: format!("--{}", content_type.parameter("boundary")?),
            root_id: content_type.parameter("start").map(|id| without_brackets(id).to_owned()),
            state: State::Searching { from: 0, parts_seen: 0 },
            kept: Vec::new(),
            held: Vec::new(),
            content_id: None,
            has_ended: false,
        })
    }

    pub fn kept_length(&self) -> usize {
        self.kept.len()
    }

    /// Appends to `streamed` what is now known to be the attachment's.
    pub fn feed(&mut self, chunk: &[u8], streamed: &mut Vec<u8>) {
        let is_streaming = matches!(self.state, State::Streaming { .. });
        let buffer = if is_streaming { &mut self.held } else { &mut self.kept };
        buffer.extend_from_slice(chunk);
        while let State::Searching { from, parts_seen } = self.state
            && self.search(from, parts_seen)
        {}
        if let State::Streaming { uses_crlf, has_begun } = self.state {
            self.stream_content(uses_crlf, has_begun, streamed);
        }
    }

    /// As [`feed`](Self::feed), for the end of the body.
    pub fn feed_end(&mut self, streamed: &mut Vec<u8>) {
        self.has_ended = true;
        self.feed(&[], streamed);
    }

    /// Gives what was kept, and the `Content-ID` of the part that was emptied.
    pub fn finish(self) -> (Bytes, Option<String>) {
        (self.kept.into(), self.content_id)
    }

    fn first_delimiter(&self, body: &[u8], from: usize) -> Option<Delimiter> {
        let mut starts = memmem::find_iter(&body[from..], &self.dashed);
        let delimiter = starts.find_map(|start| delimiter_at(body, from + start, self.dashed.len()))?;
        // Until its line has ended, more may come that makes it content.
        if self.has_ended || body[delimiter.line.end - 1] == b'\n' { Some(delimiter) } else { None }
    }

    /// Looks at the next part's headers. Returns whether they have arrived.
    fn search(&mut self, from: usize, parts_seen: usize) -> bool {
        let Some(Delimiter { line, is_closing }) = self.first_delimiter(&self.kept, from) else {
            let from = self.kept.len().saturating_sub(self.dashed.len() + AROUND_BOUNDARY).max(from);
            self.state = State::Searching { from, parts_seen };
            return false;
        };
        let Some(end) = self.end_of_headers(line.end) else {
            let is_endless = self.kept.len() - line.end > MAX_HEADER_BYTES;
            self.state = if is_endless { State::Done } else { State::Searching { from: line.start, parts_seen } };
            return false;
        };
        if is_closing {
            self.state = State::Done;
            return false;
        }
        let headers = &self.kept[line.end..end];
        let has_content = headers.ends_with(b"\n\r\n") || headers.ends_with(b"\n\n");
        let part = read_part(&Bytes::copy_from_slice(headers)).unwrap_or_default();
        // Some servers get `start` wrong, and then the first part is the root.
        let may_be_root = part.content_id == self.root_id
            || (parts_seen == 0 && part.content_type.is_none_or(|it| it.contains("xml")));
        let is_raw = matches!(part.transfer_encoding.as_deref(), None | Some("binary" | "8bit" | "7bit"));
        if may_be_root || !is_raw || !has_content || part.content_id.is_none() {
            self.state = State::Searching { from: end, parts_seen: parts_seen + 1 };
        } else {
            self.state = State::Streaming { uses_crlf: self.kept[line].ends_with(b"\r\n"), has_begun: false };
            self.content_id = part.content_id;
            self.held = self.kept.split_off(end);
        }
        true
    }

    /// Just after the blank line, or at the next delimiter if that comes first.
    fn end_of_headers(&self, start: usize) -> Option<usize> {
        let mut end = start;
        for line in self.kept[start..].split_inclusive(|&byte| byte == b'\n') {
            if line.starts_with(self.dashed.as_bytes()) && self.first_delimiter(line, 0).is_some() {
                return Some(end);
            }
            end += line.len();
            if matches!(line, b"\r\n" | b"\n") {
                return Some(end);
            }
        }
        None
    }

    fn stream_content(&mut self, uses_crlf: bool, has_begun: bool, streamed: &mut Vec<u8>) {
        // The line end before a delimiter is held too, unless it is the one that ends the headers.
        let delimiter = self.first_delimiter(&self.held, usize::from(has_begun)).map(|delimiter| delimiter.line);
        let length = match &delimiter {
            Some(line) if uses_crlf && self.held[..line.start].ends_with(b"\r\n") => line.start - 2,
            Some(line) => line.start.saturating_sub(1),
            None => self.held.len().saturating_sub(self.dashed.len() + AROUND_BOUNDARY),
        };
        streamed.extend_from_slice(&self.held[..length]);
        self.held.drain(..length);
        if delimiter.is_some() {
            self.kept.append(&mut self.held);
            self.state = State::Done;
        } else {
            self.state = State::Streaming { uses_crlf, has_begun: has_begun || length > 0 };
        }
    }
}
