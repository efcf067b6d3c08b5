//! Running a type's `YaDeserialize` so that it always returns, and logs nothing.

use std::io::{self, Read};

use yaserde::__xml::reader::{ErrorKind, EventReader, ParserConfig};
use yaserde::{Error, YaDeserialize};

use super::log_guard::LogGuard;
use crate::xml::XmlError;

/// An element that no type has. A derived struct skips it, and a derived enum fails on what is in it.
pub(super) const PROBE: &str = "<wsdl-runtime-probe><![CDATA[?]]></wsdl-runtime-probe>";
pub(super) const CDATA_PROBE: &str = "<![CDATA[?]]>";
pub(super) const EMPTY_PROBE: &str = "<wsdl-runtime-probe/>";
/// The name of those elements, and what a generated type fails with when it meets one.
pub(super) const PROBE_NAME: &str = "wsdl-runtime-probe";

/// What follows the input. A derived struct that is told of the end of the document loops for ever.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EndOfInput {
    Failure,
    EndOfDocument,
}

struct Input<'x> {
    rest: &'x [u8],
    end_of_input: EndOfInput,
    log_guard: LogGuard,
}

impl Read for Input<'_> {
    /// A tag at a time, so that the log level is looked at before each event.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.end_of_input == EndOfInput::Failure {
            return Err(io::Error::other("the input has ended"));
        }
        let available = &self.rest[..self.rest.len().min(buffer.len())];
        let end_of_tag = memchr::memchr2(b'<', b'>', available).inspect(|_| self.log_guard.renew());
        self.rest.read(&mut buffer[..end_of_tag.map_or(available.len(), |at| at + 1)])
    }
}

pub(super) fn run<T: YaDeserialize>(xml: &str, end_of_input: EndOfInput) -> Result<T, Error> {
    let config = ParserConfig::new()
        .whitespace_to_characters(true)
        .cdata_to_characters(false)
        .coalesce_characters(true)
        .max_data_length(xml.len().saturating_add(1));
    let input = Input { rest: xml.as_bytes(), end_of_input, log_guard: LogGuard::hold() };
    T::deserialize(&mut yaserde::de::Deserializer::new(EventReader::new_with_config(input, config)))
}

/// How a run ended. yaserde tells its errors apart by their text alone.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Value,
    /// Nothing failed before the input ran out.
    NeedsMoreInput,
    /// The loop of a derived struct or enum met CDATA.
    UnknownEvent,
    /// Something failed on the probe's CDATA, and not in the words of the tested derive.
    OtherCdataError,
    /// An enum wants the attribute that names its variant.
    Untagged,
    Generated,
    Rejected,
}

impl Outcome {
    pub(super) fn of<T>(result: &Result<T, Error>) -> Self {
        match result.as_ref().map_err(|error| cause(error).1) {
            Ok(_) => Self::Value,
            Err(Error::Reader(error)) if matches!(error.kind(), ErrorKind::Io(_)) => Self::NeedsMoreInput,
            Err(Error::Message(text)) if text.starts_with("unknown event") => Self::UnknownEvent,
            Err(Error::Message(text)) if text.starts_with("Expected enum tagged") => Self::Untagged,
            Err(Error::Message(text)) if text == PROBE_NAME => Self::Generated,
            Err(Error::Message(text)) if text.contains("CData(") => Self::OtherCdataError,
            Err(_) => Self::Rejected,
        }
    }

    pub(super) fn is_of_enum(self) -> bool {
        matches!(self, Self::UnknownEvent | Self::Untagged)
    }
}

/// The path of the field that failed, and why it did.
fn cause(mut error: &Error) -> (String, &Error) {
    let mut path = String::new();
    while let Error::Field { name, source } = error {
        path.extend(["/", name]);
        error = source;
    }
    (path, error)
}

pub(super) fn mismatch<T>(why: &str, path: String) -> XmlError {
    XmlError::invalid(format!("the XML does not fit {}: {why}", std::any::type_name::<T>())).at_path(path)
}

/// yaserde's messages quote the text that did not parse, so only the fields' names are kept.
pub(super) fn redacted_error<T>(error: &Error) -> XmlError {
    let (path, error) = cause(error);
    let is_identifier = |word: &str| word.chars().all(|it| it.is_alphanumeric() || it == '_');
    let message = error.to_string();
    let why = match message.split_once(" is a required field of ") {
        Some((field, owner)) if is_identifier(field) && is_identifier(owner) => message.as_str(),
        _ if message.starts_with("bad namespace") => "an element is in another namespace",
        _ => "a value does not fit its field",
    };
    mismatch::<T>(why, path)
}
