//! Taking one long base64 value out of a text message while it arrives.
//!
//! Text alone cannot show whether it is a string or a binary value. So when an element's text grows long, the
//! message so far is decoded with an `xop:Include` in its place. Only if a `Binary` takes that is the text split off.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bytes::Bytes;

use super::base64_decoder::Base64Decoder;
use super::error::MessageError;
use super::package::Package;
use crate::limits::Limits;
use crate::mime::{href_of, new_id};
use crate::xml::{CodeUnits, Streamed, StreamedContent, Token, Tokenizer, XOP_NAMESPACE, XmlError, is_space, unescape};

/// A shorter value, such as a thumbnail or a signature, stays in the message.
const MIN_STREAMED_BYTES: usize = 1 << 20;
/// An unfinished tag or comment is scanned again with each chunk, so it must have a bound.
const MAX_MARKUP_BYTES: usize = 1 << 20;

/// Decodes a message as the operation's reply, and throws the result away.
pub type TrialDecode<'a> = &'a dyn Fn(&Package);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Searching,
    Streaming,
    /// All the rest is kept.
    Done,
}

/// Passes on the first long binary value, decoded, and keeps all else byte for byte.
pub struct Base64Splitter {
    content_type: String,
    limits: Limits,
    state: State,
    units: CodeUnits,
    tokenizer: Tokenizer,
    decoder: Base64Decoder,
    /// What has arrived, and is not yet a whole token.
    input: Vec<u8>,
    kept: Vec<u8>,
    /// Where the names of the open elements are in `kept`.
    open: Vec<Range<usize>>,
    /// Where the content of the innermost element starts, while that may be a binary value.
    content_start: Option<usize>,
    placeholder: Option<Placeholder>,
    has_second_value: bool,
}

/// The `xop:Include` that stands for the streamed value.
struct Placeholder {
    href: String,
    span: Range<usize>,
}

/// The content that a trial decoding finds behind a placeholder.
struct NoContent;

impl StreamedContent for NoContent {
    fn length(&self) -> usize {
        0
    }

    fn is_readable(&self) -> bool {
        false
    }
}

impl Base64Splitter {
    pub fn new(content_type: &str, limits: Limits) -> Self {
        Self {
            content_type: content_type.to_owned(),
            limits,
            state: State::Searching,
            units: CodeUnits::default(),
            tokenizer: Tokenizer::default(),
            decoder: Base64Decoder::default(),
            input: Vec::new(),
            kept: Vec::new(),
            open: Vec::new(),
            content_start: None,
            placeholder: None,
            has_second_value: false,
        }
    }

    /// The fewest bytes of text that are split off.
    pub fn threshold(limits: Limits) -> usize {
        MIN_STREAMED_BYTES.min(limits.message_bytes / 2)
    }

    /// What the `xop:Include` refers to, once a value has been found.
    pub fn href(&self) -> Option<&str> {
        self.placeholder.as_ref().map(|placeholder| placeholder.href.as_str())
    }

    /// Whether another long binary value follows the streamed one.
    pub fn has_second_value(&self) -> bool {
        self.has_second_value
    }

    /// Appends to `content` what is now known of the value.
    pub fn feed(&mut self, chunk: &[u8], trial: TrialDecode<'_>, content: &mut Vec<u8>) -> Result<(), MessageError> {
        self.input.extend_from_slice(chunk);
        if self.kept.is_empty() {
            if self.input.len() < 2 {
                return Ok(());
            }
            self.units = CodeUnits::detect(&self.input);
        }
        while let Some(content_start) = self.consume_input(trial, content)? {
            self.start_streaming(content_start);
        }
        let is_markup_too_long = self.input.len() > MAX_MARKUP_BYTES;
        if self.state == State::Streaming {
            if is_markup_too_long || self.decoder.decode(content).is_none() {
                return Err(self.not_base64());
            }
        } else if self.state == State::Done || is_markup_too_long {
            self.state = State::Done;
            self.kept.append(&mut self.input);
        }
        if self.kept.len() > self.limits.message_bytes {
            return Err(MessageError::TooLarge { limit: self.limits.message_bytes });
        }
        Ok(())
    }

    /// The message with the placeholder in it.
    pub fn finish(mut self) -> Result<Bytes, MessageError> {
        if self.state == State::Streaming {
            return Err(MessageError::Truncated);
        }
        self.kept.append(&mut self.input);
        Ok(self.kept.into())
    }

    /// Whether the message would be within its limit with `length` bytes of content back in it.
    pub fn can_rejoin(&self, length: u64) -> bool {
        let placeholder = self.placeholder.as_ref().map_or(0, |placeholder| placeholder.span.len());
        let text = length.div_ceil(3) * 4 * self.units.width() as u64;
        text + (self.kept.len() - placeholder) as u64 <= self.limits.message_bytes as u64
    }

    /// The message with `content`, all that was passed on, back in its place.
    pub fn rejoin(mut self, content: &[u8]) -> Result<Bytes, MessageError> {
        if let Some(placeholder) = self.placeholder.take() {
            let rest = self.kept.split_off(placeholder.span.end);
            self.kept.truncate(placeholder.span.start);
            for piece in content.chunks(3 << 16) {
                self.units.push_ascii(&mut self.kept, &STANDARD.encode(piece));
            }
            self.kept.extend(rest);
        }
        self.finish()
    }

    /// Takes whole tokens from the input. It stops at the value to stream, and gives where that starts in `kept`.
    fn consume_input(&mut self, trial: TrialDecode<'_>, content: &mut Vec<u8>) -> Result<Option<usize>, MessageError> {
        let mut input = mem::take(&mut self.input);
        let narrowed = self.units.narrow(&input);
        let width = self.units.width();
        let mut at = 0;
        let mut found = None;
        while self.state != State::Done
            && found.is_none()
            && let Some((token, length)) = self.tokenizer.next_token(&narrowed[at..])
        {
            let text = &narrowed[at..at + length];
            if self.state == State::Streaming {
                self.stream(token, text, content).ok_or_else(|| self.not_base64())?;
            }
            // The end tag ends the streaming, and is kept.
            if self.state == State::Searching {
                self.keep(token, text, &input[at * width..(at + length) * width]);
                found = self.find_value(trial);
            }
            at += length;
        }
        input.drain(..at * width);
        self.input = input;
        Ok(found)
    }

    fn keep(&mut self, token: Token, narrowed: &[u8], raw: &[u8]) {
        let start = self.kept.len();
        self.kept.extend_from_slice(raw);
        match token {
            Token::StartTag => {
                let name_end = narrowed.iter().position(|&byte| is_space(byte) || byte == b'>').unwrap_or(1);
                self.open.push(start + self.units.width()..start + name_end * self.units.width());
                self.content_start = Some(self.kept.len());
                if self.open.len() > self.limits.depth {
                    self.state = State::Done;
                }
            }
            Token::EndTag => {
                self.open.pop();
                self.content_start = None;
            }
            Token::EmptyTag => self.content_start = None,
            Token::Text | Token::Reference | Token::Other => {}
        }
    }

    /// Where the innermost element's content starts, if it has just become the value to stream.
    fn find_value(&mut self, trial: TrialDecode<'_>) -> Option<usize> {
        let start = self.content_start?;
        // A trial reads all that came before. Asking for a share of that keeps the sum of them linear.
        if self.kept.len() - start < Self::threshold(self.limits).max(start / 8) {
            return None;
        }
        self.content_start = None;
        if !self.is_binary(start, trial) {
            return None;
        }
        if self.placeholder.is_some() {
            self.has_second_value = true;
            self.state = State::Done;
            return None;
        }
        Some(start)
    }

    fn is_binary(&self, content_start: usize, trial: TrialDecode<'_>) -> bool {
        let href = href_of(&new_id());
        let mut message = self.kept[..content_start].to_vec();
        self.units.push_ascii(&mut message, &include(&href));
        for name in self.open.iter().rev() {
            self.units.push_ascii(&mut message, "</");
            message.extend_from_slice(&self.kept[name.clone()]);
            self.units.push_ascii(&mut message, ">");
        }
        let limits = self.limits.message_bytes(usize::MAX);
        let Ok(mut package) = Package::parse(&self.content_type, message.into(), limits) else { return false };
        for href in self.href().into_iter().chain([href.as_str()]) {
            package.add_streamed(href, Streamed(Arc::new(NoContent)));
        }
        trial(&package);
        package.has_decoded(&href)
    }

    /// Puts the content that was kept back in the input, to be read again as base64.
    fn start_streaming(&mut self, content_start: usize) {
        let mut input = self.kept.split_off(content_start);
        input.append(&mut self.input);
        self.input = input;
        self.tokenizer = Tokenizer::default();
        let href = href_of(&new_id());
        self.units.push_ascii(&mut self.kept, &include(&href));
        self.placeholder = Some(Placeholder { href, span: content_start..self.kept.len() });
        self.state = State::Streaming;
    }

    /// `None` if the value is not base64.
    fn stream(&mut self, token: Token, text: &[u8], content: &mut Vec<u8>) -> Option<()> {
        match token {
            Token::Text => self.decoder.push(text),
            Token::Reference => self.decoder.push(unescape(std::str::from_utf8(text).ok()?)?.as_bytes()),
            Token::Other => {}
            Token::StartTag | Token::EmptyTag => return None,
            Token::EndTag => {
                self.decoder.finish(content)?;
                self.state = State::Searching;
            }
        }
        Some(())
    }

    fn not_base64(&self) -> MessageError {
        let name = self.open.last().map(|name| self.units.narrow(&self.kept[name.clone()])).unwrap_or_default();
        XmlError::invalid(format!("the value of the element {:.300} is not base64", String::from_utf8_lossy(&name)))
            .into()
    }
}

fn include(href: &str) -> String {
    format!("<xop:Include xmlns:xop=\"{XOP_NAMESPACE}\" href=\"{href}\"/>")
}
