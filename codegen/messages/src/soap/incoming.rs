//! Reading a message: from its bytes to its typed parts.

use std::ops::Range;

use super::envelope::{self, Body, hint_at_tolerant};
use super::error::MessageError;
use super::fault::Fault;
use super::operation::Operation;
use super::package::Package;
use super::version::SoapVersion;
use crate::codec::{
    Decoder, Deviation, DeviationKind, Path, Placeholder, Record, Strictness, Unknown, Value, read_header,
};
use crate::limits::Limits;
use crate::mime::{Attachment, ContentType};
use crate::xml::{Fragment, Labels, XmlError, XmlErrorKind, decode_message, has_control_character};

/// A message that was read.
#[non_exhaustive]
pub struct Message<Body, Headers> {
    /// The content of `Body`.
    pub body: Body,
    /// The headers that the contract declares.
    pub headers: Headers,
    /// Every header, declared or not.
    pub raw_headers: Vec<Fragment>,
    /// The version of the envelope.
    pub version: SoapVersion,
    /// Where it departs from the contract. A valid message has none.
    pub deviations: Vec<Deviation>,
    /// The attributes and the `xsi:type` of a body that is a simple value, and so has no `unknown` of its own.
    pub unknown: Unknown,
}

/// What a message for an operation turned out to be.
pub type Received<Body, Headers> = Result<Message<Body, Headers>, Box<Fault>>;

/// Reads a request for `O`, as a server would.
pub fn decode_request<O: Operation>(
    package: &Package,
    limits: Limits,
    strictness: Strictness,
) -> Result<Received<O::Request, O::RequestHeaders>, MessageError> {
    decode(
        package,
        O::INFO.request,
        ReadOptions { limits, strictness, is_encoded: O::INFO.is_encoded(), is_reply: false },
    )
}

/// Reads a reply to `O`, as the client does.
pub fn decode_response<O: Operation>(
    package: &Package,
    limits: Limits,
    strictness: Strictness,
) -> Result<Received<O::Response, O::ResponseHeaders>, MessageError> {
    let read_options = ReadOptions { limits, strictness, is_encoded: O::INFO.is_encoded(), is_reply: true };
    decode(package, O::INFO.response.unwrap_or_default(), read_options)
}

fn decode<Body: Value + Placeholder, Headers: Record + Default>(
    package: &Package,
    path: Path,
    read_options: ReadOptions,
) -> Result<Received<Body, Headers>, MessageError> {
    let mut body = Body::placeholder();
    let mut headers = Headers::default();
    let envelope_parts = read_message(package, Some((&mut body, path)), &mut headers, read_options)?;
    let EnvelopeParts { headers: raw_headers, version, deviations, unknown, .. } = envelope_parts;
    Ok(match envelope_parts.fault {
        Some(fault) => Err(Box::new(fault)),
        None => Ok(Message { body, headers, raw_headers, version, deviations, unknown }),
    })
}

impl Package {
    /// The fault in this message, if it is one, whatever operation it answers.
    pub fn fault(&self, limits: Limits) -> Result<Option<Fault>, MessageError> {
        Ok(read_message(self, None, &mut (), ReadOptions { limits, ..ReadOptions::default() })?.fault)
    }
}

/// How to read a message.
#[derive(Clone, Copy, Default)]
#[allow(missing_docs, reason = "for the project's own crates only")]
pub struct ReadOptions {
    pub limits: Limits,
    pub strictness: Strictness,
    pub is_encoded: bool,
    pub is_reply: bool,
}

/// What an envelope holds besides its typed parts.
#[derive(Default)]
#[allow(missing_docs, reason = "for the project's own crates only")]
pub struct EnvelopeParts {
    pub version: SoapVersion,
    pub headers: Vec<Fragment>,
    pub fault: Option<Fault>,
    pub attachments: Vec<Attachment>,
    pub has_surrogate_pair: bool,
    /// Where the envelope is in the text.
    pub span: Range<usize>,
    pub deviations: Vec<Deviation>,
    pub unknown: Unknown,
}

/// Fills `body` and `headers`, unless the message is a fault. With no `body`, any body will do.
pub fn read_message(
    package: &Package,
    body: Body<'_>,
    headers: &mut dyn Record,
    read_options: ReadOptions,
) -> Result<EnvelopeParts, MessageError> {
    let with_message_deviation = |mut envelope_parts: EnvelopeParts, kind: DeviationKind, needed| {
        if !envelope::strictness_allows(read_options.strictness, needed) {
            let error = XmlError::invalid(format!("the message {}", kind.description()));
            return Err(if read_options.is_reply {
                error.with_hint(format!("`Strictness::{needed:?}` reads it"))
            } else {
                error
            }
            .into());
        }
        envelope_parts.deviations.insert(0, Deviation::new("", kind));
        Ok(envelope_parts)
    };
    if let Some(reframed) = package.reframed(read_options.limits) {
        return with_message_deviation(
            read_message(&reframed?, body, headers, read_options)?,
            DeviationKind::MimeFraming,
            Strictness::Tolerant,
        );
    }
    let content_type = ContentType::parse(package.root().content_type.as_deref().unwrap_or_default());
    // A tolerant reading would find the envelope inside, and lose the attachments around it.
    if content_type.essence() == "application/dime" {
        return Err(MessageError::NotSoap);
    }
    let bytes = &package.root().data;
    let source = Source { package, read_options, claims_xml: claims_xml(&content_type, bytes) };
    // A fault says why a call failed, so it is given even from a damaged message. A result is not.
    let only_a_fault = |text: &str, damage: MessageError| {
        source.read(text, None, &mut ()).ok().filter(|envelope_parts| envelope_parts.fault.is_some()).ok_or(damage)
    };
    let decoded = match decode_message(bytes, content_type.parameter("charset")) {
        Ok(decoded) if !package.parts.is_whole => return only_a_fault(&decoded.text, MessageError::Truncated),
        Ok(decoded) => decoded,
        Err(_) if !source.claims_xml => return Err(MessageError::NotSoap),
        Err(error) => return only_a_fault(&String::from_utf8_lossy(bytes), error.into()),
    };
    let mut envelope_parts = source.read(&decoded.text, body, headers)?;
    if decoded.labels == Labels::WrongCharset {
        envelope_parts = with_message_deviation(envelope_parts, DeviationKind::Charset, Strictness::Lenient)?;
    }
    // A label that is outranked leaves the message valid, so even a strict reading only lists it.
    let for_label = if decoded.labels == Labels::Outranked { read_options.strictness } else { Strictness::Lenient };
    // One outside the envelope is stray text.
    let has_control =
        decoded.has_control_character && has_control_character(&decoded.text[envelope_parts.span.clone()]);
    let flaws = [
        (
            matches!(decoded.labels, Labels::Outranked | Labels::WrongDeclaration),
            DeviationKind::EncodingLabel,
            for_label,
        ),
        (has_control, DeviationKind::ControlCharacter, Strictness::Lenient),
        (envelope_parts.has_surrogate_pair, DeviationKind::SurrogatePair, Strictness::Lenient),
        (package.parts.has_duplicate_ids(), DeviationKind::DuplicateContentId, Strictness::Tolerant),
    ];
    for (_, kind, needed) in flaws.into_iter().filter(|(is_there, ..)| *is_there) {
        let needed = if envelope_parts.fault.is_some() { read_options.strictness } else { needed };
        envelope_parts = with_message_deviation(envelope_parts, kind, needed)?;
    }
    Ok(envelope_parts)
}

/// Whether a body that fails before its root element is broken XML, rather than something else.
fn claims_xml(content_type: &ContentType, bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start().get(..14).unwrap_or_default();
    let essence = content_type.essence();
    essence.ends_with("xml") && !essence.contains("html") && !start.eq_ignore_ascii_case(b"<!DOCTYPE html")
}

struct Source<'p> {
    package: &'p Package,
    read_options: ReadOptions,
    claims_xml: bool,
}

impl Source<'_> {
    fn read(&self, text: &str, body: Body<'_>, headers: &mut dyn Record) -> Result<EnvelopeParts, MessageError> {
        let mut decoder = self.decoder(text);
        decoder.attachments = Some(&self.package.parts);
        decoder.is_reply = self.read_options.is_reply;
        decoder.xml.extend_copy_budget(self.package.size);
        decoder.xml.budget.limit = self.read_options.limits.decoding_budget(self.package.size.max(text.len()));
        let version = self.find_envelope(&mut decoder)?;
        // The text has been counted, and a message may have nothing else that is.
        decoder.xml.charge_decoded(0)?;
        let start = decoder.xml.tag_offset();
        let (raw_headers, fault) = envelope::read(&mut decoder, version, body, headers)
            .map_err(|error| self.hint_at_depth(&decoder, error))?;
        let span = start..decoder.xml.offset();
        check_end(&mut decoder)?;
        let mut deviations = std::mem::take(&mut decoder.deviations);
        let reads_headers = fault.is_none() && headers.shape().members > 0;
        let to_read: &[Fragment] = if reads_headers { &raw_headers } else { &[] };
        let mut budget = decoder.xml.budget;
        for header in to_read {
            let mut decoder = self.decoder(header.as_xml());
            decoder.is_header = true;
            decoder.xml.set_path_prefix("/Envelope/Header".to_owned(), 0);
            decoder.xml.root()?;
            decoder.deviations = deviations;
            decoder.xml.budget = budget;
            read_header(headers, &mut decoder)?;
            deviations = decoder.deviations;
            budget = decoder.xml.budget;
        }
        let attachments = self.package.attachments().to_vec();
        let has_surrogate_pair = decoder.xml.has_joined_surrogates();
        let unknown = decoder.leftover;
        Ok(EnvelopeParts {
            version,
            headers: raw_headers,
            fault,
            attachments,
            has_surrogate_pair,
            span,
            deviations,
            unknown,
        })
    }

    fn hint_at_depth(&self, decoder: &Decoder<'_>, error: XmlError) -> XmlError {
        let depth = self.read_options.limits.depth;
        if error.kind() == XmlErrorKind::Limit && decoder.xml.depth() >= depth && depth < Limits::MAX_DEPTH {
            return decoder.add_hint(error, || "`Limits::depth` raises it".to_owned());
        }
        error
    }

    /// Makes the envelope pending.
    fn find_envelope(&self, decoder: &mut Decoder<'_>) -> Result<SoapVersion, MessageError> {
        let failure = match decoder.xml.root().map(|()| version_of(decoder)) {
            Ok(Some(version)) => return Ok(version),
            Err(error) if self.claims_xml || error.kind() == XmlErrorKind::Limit => error.into(),
            _ => MessageError::NotSoap,
        };
        // Such as a PHP notice, which may be HTML. What a DTD comes before stays refused.
        let text = decoder.xml.input();
        let start = envelope_start(text).filter(|&start| start > 0 && !text[..start].contains("<!DOCTYPE"));
        let Some(version) = start.and_then(|start| decoder.xml.root_at(start).ok()).and_then(|()| version_of(decoder))
        else {
            return Err(failure);
        };
        match failure {
            _ if decoder.strictness == Strictness::Tolerant => {
                decoder.deviations.push(Deviation::new("", DeviationKind::StrayText))
            }
            MessageError::Xml(error) => return Err(hint_at_tolerant(decoder, error).into()),
            _ if self.claims_xml => {
                return Err(hint_at_tolerant(decoder, XmlError::invalid("there is markup before the envelope")).into());
            }
            other => return Err(other),
        }
        Ok(version)
    }

    fn decoder<'t>(&self, text: &'t str) -> Decoder<'t> {
        let ReadOptions { limits, strictness, is_encoded, is_reply } = self.read_options;
        let mut decoder = Decoder::new(text, limits);
        decoder.strictness = strictness;
        decoder.is_encoded = is_encoded;
        decoder.gives_hints = is_reply;
        decoder
    }
}

fn version_of(decoder: &Decoder<'_>) -> Option<SoapVersion> {
    [SoapVersion::V1_1, SoapVersion::V1_2].into_iter().find(|it| decoder.xml.is(it.namespace(), "Envelope"))
}

/// The offset of the first start tag that is named `Envelope`.
fn envelope_start(text: &str) -> Option<usize> {
    text.match_indices('<').map(|(at, _)| at).find(|&at| {
        let name = text[at + 1..].split(|it: char| it.is_whitespace() || matches!(it, '<' | '>' | '/')).next();
        name.is_some_and(|name| name.rsplit(':').next() == Some("Envelope"))
    })
}

/// A second envelope may say otherwise than the first, so it is never skipped.
fn check_end(decoder: &mut Decoder<'_>) -> Result<(), XmlError> {
    let rest = &decoder.xml.input()[decoder.xml.offset()..];
    match decoder.xml.finish() {
        Err(error) if envelope_start(rest).is_some() => Err(error),
        Err(error) if decoder.strictness != Strictness::Tolerant => Err(hint_at_tolerant(decoder, error)),
        Err(_) => {
            decoder.deviations.push(Deviation::new("", DeviationKind::StrayText));
            Ok(())
        }
        Ok(()) => Ok(()),
    }
}
