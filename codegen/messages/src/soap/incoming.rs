//! Reading an envelope.

use std::borrow::Cow;

use super::ContentType;
use super::error::MessageError;
use super::fault::Fault;
use super::operation::Operation;
use super::package::Package;
use super::version::SoapVersion;
use crate::codec::{Decoder, Path, Reach, Record, Value, is_at, read_header, read_into};
use crate::limits::Limits;
use crate::xml::{Fragment, XmlError, XmlErrorKind, decode_document};

/// How to treat what the contract does not allow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strictness {
    /// As a client: keep unknown members and values, and take members in any order.
    #[default]
    Lenient,
    /// Refuse members that are unknown or out of order, unlisted values, and nil where the contract
    /// has none. Facets are not checked.
    Strict,
}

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
}

/// What a message for an operation turned out to be.
pub type Received<Body, Headers> = Result<Message<Body, Headers>, Box<Fault>>;

/// Reads a request for `O`, as a server would.
pub fn decode_request<O: Operation>(
    package: &Package,
    limits: Limits,
    strictness: Strictness,
) -> Result<Received<O::Request, O::RequestHeaders>, MessageError> {
    decode(package, O::INFO.request, limits, strictness)
}

/// Reads a reply to `O`, as the client does.
pub fn decode_response<O: Operation>(
    package: &Package,
    limits: Limits,
    strictness: Strictness,
) -> Result<Received<O::Response, O::ResponseHeaders>, MessageError> {
    decode(package, O::INFO.response.unwrap_or_default(), limits, strictness)
}

fn decode<Body: Value + Default, Headers: Record + Default>(
    package: &Package,
    path: Path,
    limits: Limits,
    strictness: Strictness,
) -> Result<Received<Body, Headers>, MessageError> {
    let (mut body, mut headers) = (Body::default(), Headers::default());
    let opened = open(package, Some((&mut body, path)), &mut headers, limits, strictness)?;
    Ok(match opened.fault {
        Some(fault) => Err(Box::new(fault)),
        None => Ok(Message { body, headers, raw_headers: opened.headers, version: opened.version }),
    })
}

impl Package {
    /// The fault in this message, if it is one, whatever operation it answers.
    pub fn fault(&self, limits: Limits) -> Result<Option<Fault>, MessageError> {
        Ok(open(self, None, &mut (), limits, Strictness::Lenient)?.fault)
    }
}

/// What an envelope holds besides its typed parts.
#[allow(missing_docs, reason = "for the project's own crates only")]
pub struct Opened {
    pub version: SoapVersion,
    pub headers: Vec<Fragment>,
    pub fault: Option<Fault>,
}

/// Fills `body` and `headers`, unless the message is a fault. With no `body`, any body will do.
pub fn open(
    package: &Package,
    body: Option<(&mut dyn Value, Path)>,
    headers: &mut dyn Record,
    limits: Limits,
    strictness: Strictness,
) -> Result<Opened, MessageError> {
    let content_type = ContentType::parse(package.root().content_type.as_deref().unwrap_or_default());
    let bytes = &package.root().data;
    let envelope = Envelope { package, limits, strictness, claims_xml: claims_xml(&content_type, bytes) };
    // A fault says why a call failed, so it is given even from a damaged message. A result is not.
    let only_a_fault = |text: &str, damage: MessageError| {
        envelope.read(text, None, &mut ()).ok().filter(|opened| opened.fault.is_some()).ok_or(damage)
    };
    match decode_document(bytes, content_type.parameter("charset")) {
        Ok(text) if package.parts.is_whole => envelope.read(&text, body, headers),
        Ok(text) => only_a_fault(&text, MessageError::Truncated),
        Err(_) if !envelope.claims_xml => Err(MessageError::NotSoap),
        Err(error) => {
            let text: Cow<'_, str> = String::from_utf8_lossy(bytes);
            only_a_fault(&text, error.into())
        }
    }
}

/// Whether a body that fails before its root element is broken XML, rather than something else.
fn claims_xml(content_type: &ContentType, bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start().get(..14).unwrap_or_default();
    let essence = content_type.essence();
    essence.ends_with("xml") && !essence.contains("html") && !start.eq_ignore_ascii_case(b"<!DOCTYPE html")
}

struct Envelope<'p> {
    package: &'p Package,
    limits: Limits,
    strictness: Strictness,
    claims_xml: bool,
}

impl Envelope<'_> {
    fn read(
        &self,
        text: &str,
        body: Option<(&mut dyn Value, Path)>,
        headers: &mut dyn Record,
    ) -> Result<Opened, MessageError> {
        let mut decoder = self.decoder(text);
        decoder.attachments = Some(&self.package.parts);
        decoder.xml.allow_copies_of(self.package.size);
        match decoder.xml.root() {
            Err(error) if self.claims_xml || error.kind() == XmlErrorKind::Limit => return Err(error.into()),
            Err(_) => return Err(MessageError::NotSoap),
            Ok(()) => {}
        }
        let mut versions = [SoapVersion::V1_1, SoapVersion::V1_2].into_iter();
        let version = versions.find(|it| decoder.xml.is(it.namespace(), "Envelope")).ok_or(MessageError::NotSoap)?;
        let opened = read_envelope(&mut decoder, version, body)?;
        if opened.fault.is_none() && headers.shape().has_members() {
            for header in &opened.headers {
                let mut decoder = self.decoder(header.as_xml());
                decoder.xml.root()?;
                read_header(headers, &mut decoder)?;
            }
        }
        Ok(opened)
    }

    fn decoder<'t>(&self, text: &'t str) -> Decoder<'t> {
        let mut decoder = Decoder::new(text, self.limits);
        decoder.is_strict = self.strictness == Strictness::Strict;
        decoder
    }
}

fn read_envelope(
    decoder: &mut Decoder<'_>,
    version: SoapVersion,
    body: Option<(&mut dyn Value, Path)>,
) -> Result<Opened, XmlError> {
    let soap = version.namespace();
    let mut opened = Opened { version, headers: Vec::new(), fault: None };
    decoder.xml.enter();
    if decoder.xml.next_child()? && decoder.xml.is(soap, "Header") {
        decoder.xml.enter();
        opened.headers = capture_rest(decoder)?;
    }
    if !(decoder.xml.next_child()? && decoder.xml.is(soap, "Body")) {
        return Err(decoder.xml.invalid("the envelope has no Body"));
    }
    decoder.xml.enter();
    if decoder.xml.next_child()? && decoder.xml.is(soap, "Fault") {
        opened.fault = Some(Fault::read(decoder)?);
    } else if let Some((value, path)) = body {
        read_body(decoder, value, path)?;
    }
    capture_rest(decoder)?;
    // SOAP 1.1 allows elements after Body. They are no part of the contract.
    if capture_rest(decoder)?.iter().any(|element| element.name().namespace == soap) {
        return Err(decoder.xml.invalid("the envelope has another SOAP element after its Body"));
    }
    decoder.xml.finish()?;
    Ok(opened)
}

fn read_body(decoder: &mut Decoder<'_>, value: &mut dyn Value, path: Path) -> Result<(), XmlError> {
    if let Some(term) = path.first() {
        let expected = || format!("{{{}}}{}", term.namespace, term.local);
        if term.is_element() && !decoder.xml.next_child()? {
            return Err(decoder.xml.invalid(format!("the Body is empty, where {} belongs", expected())));
        }
        if term.is_element() && !is_at(path, &decoder.xml, Reach::First) {
            return Err(decoder.about_pending(&format!("stands where {} belongs", expected())));
        }
        read_into(value, decoder, path)?;
    }
    if decoder.xml.next_child()? {
        return Err(decoder.about_pending("is not part of this message"));
    }
    Ok(())
}

/// The remaining children of the entered element, which is then closed.
fn capture_rest(decoder: &mut Decoder<'_>) -> Result<Vec<Fragment>, XmlError> {
    let mut children = Vec::new();
    while decoder.xml.next_child()? {
        children.push(decoder.capture()?);
    }
    decoder.xml.close().map(|()| children)
}
