//! Writing an envelope, as text or as MTOM.
//!
//! The body is written once. Each attempt puts fresh headers before it, and only then is it settled
//! whether a large binary value becomes base64 or an attachment, so neither is ever copied whole.

use std::fmt;

use bytes::Bytes;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::chunks::{Chunk, Chunks};
use super::{Fault, Operation, SoapVersion};
use crate::codec::{Encoder, Term, Value, write_document};
use crate::xml::{Document, QName, Result, Writer, XML_NAMESPACE, XOP_NAMESPACE};

/// How to put a message on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    version: SoapVersion,
    is_mtom: bool,
}

impl Format {
    /// One XML document, with binary values as base64.
    pub fn text(version: SoapVersion) -> Self {
        Self { version, is_mtom: false }
    }

    /// Multipart, with binary values of 768 bytes or more as attachments.
    pub fn mtom(version: SoapVersion) -> Self {
        Self { version, is_mtom: true }
    }
}

/// A message ready for HTTP.
pub struct Encoded {
    pub(crate) content_type: String,
    pub(crate) chunks: Chunks,
}

impl Encoded {
    /// The value of the `Content-Type` header.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// The body in the pieces that the client sends.
    pub fn into_chunks(self) -> impl Iterator<Item = Bytes> + Send + 'static {
        self.chunks
    }

    /// The body in one piece.
    pub fn into_bytes(self) -> Bytes {
        self.chunks.join()
    }
}

impl fmt::Debug for Encoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Encoded({} bytes)", self.chunks.remaining)
    }
}

/// Writes a request for `O`, as the client does.
pub fn encode_request<O: Operation>(body: &O::Request, headers: &O::RequestHeaders, format: Format) -> Result<Encoded> {
    let (headers, body) = (write_headers(headers)?, write_document(body, O::INFO.request)?);
    Ok(Envelope { headers: &[headers], body: &body, action: O::INFO.action() }.encode(format))
}

/// Writes a reply to `O`, as a server would. `raw_headers` follow the typed ones.
pub fn encode_response<O: Operation>(
    body: &O::Response,
    headers: &O::ResponseHeaders,
    raw_headers: &[crate::Fragment],
    format: Format,
) -> Result<Encoded> {
    let body = write_document(body, O::INFO.response.unwrap_or_default())?;
    let headers = [write_headers(headers)?, Document::of_fragments(raw_headers)];
    Ok(Envelope { headers: &headers, body: &body, action: "" }.encode(format))
}

/// Writes a fault, as a server would.
pub fn encode_fault(fault: &Fault, format: Format) -> Result<Encoded> {
    let soap = format.version.namespace();
    let mut xml = Writer::new();
    xml.start(soap, "Fault");
    let detail = if format.version == SoapVersion::V1_1 {
        write_code(&mut xml, "", "faultcode", &fault.code)?;
        write_reason(&mut xml, "", "faultstring", &fault.reason)?;
        ("", "detail")
    } else {
        xml.start(soap, "Code");
        write_code(&mut xml, soap, "Value", &QName::new(soap, if fault.is_sender() { "Sender" } else { "Receiver" }))?;
        xml.end();
        xml.start(soap, "Reason");
        write_reason(&mut xml, soap, "Text", &fault.reason)?;
        xml.end();
        (soap, "Detail")
    };
    if !fault.details.is_empty() {
        xml.start(detail.0, detail.1);
        fault.details.iter().for_each(|detail| xml.fragment(detail));
        xml.end();
    }
    xml.end();
    Ok(Envelope { headers: &[], body: &xml.finish(), action: "" }.encode(format))
}

fn write_code(xml: &mut Writer, namespace: &str, local: &str, code: &QName) -> Result<()> {
    xml.check_name(code)?;
    xml.start(namespace, local);
    let code = xml.prefixed(&code.namespace, &code.local);
    xml.text(&code);
    xml.end();
    Ok(())
}

fn write_reason(xml: &mut Writer, namespace: &str, local: &str, reason: &str) -> Result<()> {
    xml.start(namespace, local);
    if !namespace.is_empty() {
        xml.attribute(XML_NAMESPACE, "lang", "en")?;
    }
    xml.text(reason);
    xml.end();
    Ok(())
}

pub(crate) fn write_headers(headers: &dyn Value) -> Result<Document> {
    const WITHOUT_ELEMENT: &[Term] = &[Term::group(|_, _| false)];
    let mut encoder = Encoder::new();
    headers.write(&mut encoder, WITHOUT_ELEMENT)?;
    Ok(encoder.xml.finish())
}

pub(crate) struct Envelope<'d> {
    pub(crate) headers: &'d [Document],
    pub(crate) body: &'d Document,
    pub(crate) action: &'d str,
}

impl Envelope<'_> {
    /// The action in quotes, fit for an HTTP header whatever the contract put in it.
    pub(crate) fn quoted_action(action: &str) -> String {
        const UNSAFE: &AsciiSet = &CONTROLS.add(b'"').add(b'\\');
        ["\""].into_iter().chain(utf8_percent_encode(action, UNSAFE)).chain(["\""]).collect()
    }

    pub(crate) fn has_attachments(&self) -> bool {
        self.headers.iter().chain([self.body]).any(|document| !document.binaries.is_empty())
    }

    pub(crate) fn encode(&self, format: Format) -> Encoded {
        let media_type = format.version.media_type();
        let action = match format.version {
            SoapVersion::V1_2 if !self.action.is_empty() => format!("; action={}", Self::quoted_action(self.action)),
            _ => String::new(),
        };
        let mut chunks = Chunks::default();
        if !format.is_mtom {
            self.push_xml(&mut chunks, format, |chunks, data| chunks.push(Chunk::Base64(data.clone())));
            return Encoded {
                content_type: [media_type, "; charset=utf-8", &action].concat(),
                chunks: chunks.joined_if_small(),
            };
        }

        // Random, so that no content can be made to contain it.
        let id = uuid::Uuid::new_v4();
        chunks.text(format!(
            "--uuid:{id}\r\nContent-ID: <root@{id}>\r\nContent-Transfer-Encoding: 8bit\r\n\
             Content-Type: application/xop+xml; charset=utf-8; type=\"{media_type}\"\r\n\r\n"
        ));
        let mut attachments = Vec::new();
        self.push_xml(&mut chunks, format, |chunks, data| {
            let number = attachments.len();
            chunks.text(format!("<xop:Include xmlns:xop=\"{XOP_NAMESPACE}\" href=\"cid:{number}@{id}\"/>"));
            attachments.push(data.clone());
        });
        for (number, data) in attachments.into_iter().enumerate() {
            chunks.text(format!(
                "\r\n--uuid:{id}\r\nContent-ID: <{number}@{id}>\r\nContent-Transfer-Encoding: binary\r\n\
                 Content-Type: application/octet-stream\r\n\r\n"
            ));
            chunks.push(Chunk::Plain(data));
        }
        chunks.text(format!("\r\n--uuid:{id}--\r\n"));
        let content_type = format!(
            "multipart/related; type=\"application/xop+xml\"; start=\"<root@{id}>\"; \
             boundary=\"uuid:{id}\"; start-info=\"{media_type}\"{action}"
        );
        Encoded { content_type, chunks: chunks.joined_if_small() }
    }

    fn push_xml(&self, chunks: &mut Chunks, format: Format, mut push_binary: impl FnMut(&mut Chunks, &Bytes)) {
        let mut push_document = |chunks: &mut Chunks, document: &Document| {
            let spaces = if format.is_mtom { document.leading_spaces() } else { Vec::new() };
            let binaries = document.binaries.iter().map(|(offset, data)| (*offset, Some(data)));
            let mut insertions: Vec<_> = binaries.chain(spaces.into_iter().map(|offset| (offset, None))).collect();
            insertions.sort_by_key(|(offset, _)| *offset);
            let mut copied_to = 0;
            for (offset, data) in insertions {
                chunks.push(Chunk::Plain(document.xml.slice(copied_to..offset)));
                match data {
                    Some(data) => push_binary(chunks, data),
                    // .NET's MTOM reader drops white space as it looks for an xop:Include. Only this stops it.
                    None => chunks.text("<![CDATA[]]>"),
                }
                copied_to = offset;
            }
            chunks.push(Chunk::Plain(document.xml.slice(copied_to..)));
        };
        chunks.text(["<s:Envelope xmlns:s=\"", format.version.namespace(), "\">"].concat());
        if self.headers.iter().any(|document| !document.xml.is_empty()) {
            chunks.text("<s:Header>");
            self.headers.iter().for_each(|document| push_document(chunks, document));
            chunks.text("</s:Header>");
        }
        chunks.text("<s:Body>");
        push_document(chunks, self.body);
        chunks.text("</s:Body></s:Envelope>");
    }
}
