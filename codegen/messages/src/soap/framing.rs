//! An envelope around written XML, as text or as MTOM.
//!
//! The body is written once. Each attempt puts fresh headers before it, and only then is it settled
//! whether a large binary value becomes base64 or an attachment, so neither is ever copied whole.

use std::fmt;

use bytes::Bytes;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::chunks::{Chunk, Chunks, Piece};
use super::version::SoapVersion;
use crate::mime::{Attachment, is_valid_header_value};
use crate::xml::{Blob, Charset, Document, Part, Streamed, XOP_NAMESPACE, XmlError};

/// How to put a message on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub(super) version: SoapVersion,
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
    content_type: String,
    chunks: Chunks,
}

impl Encoded {
    /// The value of the `Content-Type` header.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// The body in the pieces that the client sends.
    pub fn into_chunks(mut self) -> impl Iterator<Item = Bytes> + Send + 'static {
        // Only the client's own requests can have streamed content.
        std::iter::from_fn(move || match self.chunks.next_piece()? {
            Piece::Bytes(bytes) => Some(bytes),
            Piece::Streamed { .. } => None,
        })
    }

    /// The body in one piece.
    pub fn into_bytes(self) -> Bytes {
        self.chunks.join(|_| String::new())
    }
}

impl fmt::Debug for Encoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Encoded({} bytes)", self.chunks.remaining())
    }
}

/// An envelope and its attachments, not yet in one body.
#[derive(Clone)]
pub struct Unframed {
    xml: Chunks,
    marks: Vec<(String, Streamed)>,
    attachments: Vec<Attachment>,
    version: SoapVersion,
    /// SOAP 1.2's parameter of the content type (RFC 3902).
    action: String,
    /// For a multipart message. It is random, so that no content can be made to contain it.
    id: Option<uuid::Uuid>,
    /// `None` for UTF-8.
    charset: Option<Charset>,
    is_mtom: bool,
}

impl Unframed {
    /// The envelope, with a comment in place of each streamed content that goes in it as base64.
    pub fn take_xml(&mut self) -> String {
        let xml = std::mem::take(&mut self.xml).join(|content| {
            let mark = format!("<!--streamed {}-->", uuid::Uuid::new_v4());
            self.marks.push((mark.clone(), content));
            mark
        });
        // Every piece was cut from a string, between characters.
        String::from_utf8_lossy(&xml).into_owned()
    }

    /// `None` if one of those comments is gone.
    pub fn set_xml(&mut self, xml: impl Into<Bytes>) -> Option<()> {
        let mut rest: Bytes = xml.into();
        for (mark, content) in self.marks.drain(..) {
            self.xml.text(rest.split_to(memchr::memmem::find(&rest, mark.as_bytes())?));
            self.xml.push(Chunk::Base64(Blob { bytes: Bytes::new(), streamed: Some(content) }));
            rest = rest.slice(mark.len()..);
        }
        self.xml.text(rest);
        Some(())
    }

    /// Puts the envelope in `charset`. After this, it cannot be taken as text.
    pub fn transcode(&mut self, charset: Charset) -> Result<(), XmlError> {
        let encoded = charset.encode(&self.take_xml())?;
        self.charset = Some(charset);
        // The comments are found again in every charset that has ASCII as it is.
        self.set_xml(encoded)
            .ok_or_else(|| XmlError::invalid("an upload cannot go as base64 in UTF-16; send it with MTOM"))
    }

    fn charset_name(&self) -> &'static str {
        self.charset.map_or("utf-8", Charset::name)
    }

    pub fn attachments(&self) -> &[Attachment] {
        &self.attachments
    }

    pub fn content_type(&self) -> String {
        let media_type = self.version.media_type();
        let action = &self.action;
        match self.id {
            None => [media_type, "; charset=", self.charset_name(), action].concat(),
            Some(id) if !self.is_mtom => format!(
                "multipart/related; type=\"{media_type}\"; start=\"<root@{id}>\"; boundary=\"uuid:{id}\"{action}"
            ),
            Some(id) => format!(
                "multipart/related; type=\"application/xop+xml\"; start=\"<root@{id}>\"; \
                 boundary=\"uuid:{id}\"; start-info=\"{media_type}\"{action}"
            ),
        }
    }

    pub fn frame(self) -> Encoded {
        Encoded { content_type: self.content_type(), chunks: self.into_body() }
    }

    pub fn into_body(self) -> Chunks {
        let Some(id) = self.id else { return self.xml.joined_if_small() };
        let mut chunks = Chunks::default();
        let charset = self.charset_name();
        let transfer_encoding = if matches!(self.charset, Some(Charset::Utf16)) { "binary" } else { "8bit" };
        let root_type = match self.version.media_type() {
            own if self.is_mtom => format!("application/xop+xml; charset={charset}; type=\"{own}\""),
            own => format!("{own}; charset={charset}"),
        };
        chunks.text(format!("--uuid:{id}\r\nContent-ID: <root@{id}>\r\nContent-Transfer-Encoding: {transfer_encoding}\r\nContent-Type: {root_type}\r\n\r\n"));
        chunks.append(self.xml);
        for Attachment { content_id, content_type, data, streamed, .. } in self.attachments {
            chunks.text(format!(
                "\r\n--uuid:{id}\r\nContent-ID: <{}>\r\nContent-Transfer-Encoding: binary\r\nContent-Type: {}\r\n\r\n",
                content_id.unwrap_or_default(),
                content_type
                    .as_deref()
                    .filter(|it| it.contains('/') && is_valid_header_value(it))
                    .unwrap_or("application/octet-stream"),
            ));
            chunks.push(Chunk::Plain(Blob { bytes: data, streamed }));
        }
        chunks.text(format!("\r\n--uuid:{id}--\r\n"));
        chunks.joined_if_small()
    }
}

pub struct Envelope<'d> {
    pub headers: &'d [Document],
    pub body: &'d Document,
    pub action: &'d str,
}

impl Envelope<'_> {
    /// The action in quotes, fit for an HTTP header whatever the contract put in it.
    pub fn quoted_action(action: &str) -> String {
        const UNSAFE: &AsciiSet = &CONTROLS.add(b'"').add(b'\\');
        ["\""].into_iter().chain(utf8_percent_encode(action, UNSAFE)).chain(["\""]).collect()
    }

    pub fn has_attachments(&self) -> bool {
        self.headers.iter().chain([self.body]).any(|document| !document.binaries.is_empty())
    }

    pub fn write(&self, format: Format) -> Unframed {
        let action = match format.version {
            SoapVersion::V1_2 if !self.action.is_empty() => format!("; action={}", Self::quoted_action(self.action)),
            _ => String::new(),
        };
        let attached: Vec<&Part> = self.headers.iter().chain([self.body]).flat_map(|it| &it.attached).collect();
        let id = if format.is_mtom || !attached.is_empty() { Some(uuid::Uuid::new_v4()) } else { None };
        let mut xml = Chunks::default();
        let mut attachments = Vec::new();
        self.push_xml(&mut xml, format, |xml, part| {
            let id = match id {
                Some(id) if format.is_mtom => id,
                _ => return xml.push(Chunk::Base64(part.data.clone())),
            };
            let content_id = format!("{}@{id}", attachments.len());
            xml.text(format!("<xop:Include xmlns:xop=\"{XOP_NAMESPACE}\" href=\"cid:{content_id}\"/>"));
            attachments.push(attachment(&Part { content_id, ..part.clone() }));
        });
        attachments.extend(attached.into_iter().map(attachment));
        Unframed {
            xml,
            marks: Vec::new(),
            attachments,
            version: format.version,
            action,
            id,
            charset: None,
            is_mtom: format.is_mtom,
        }
    }

    fn push_xml(&self, chunks: &mut Chunks, format: Format, mut push_binary: impl FnMut(&mut Chunks, &Part)) {
        let mut push_document = |chunks: &mut Chunks, document: &Document| {
            let spaces = if format.is_mtom { document.leading_spaces() } else { Vec::new() };
            let binaries = document.binaries.iter().map(|(offset, data)| (*offset, Some(data)));
            let mut insertions: Vec<_> = binaries.chain(spaces.into_iter().map(|offset| (offset, None))).collect();
            insertions.sort_by_key(|(offset, _)| *offset);
            let mut copied_to = 0;
            for (offset, data) in insertions {
                chunks.text(document.xml.slice(copied_to..offset));
                match data {
                    Some(data) => push_binary(chunks, data),
                    // .NET's MTOM reader drops white space as it looks for an xop:Include. Only this stops it.
                    None => chunks.text("<![CDATA[]]>"),
                }
                copied_to = offset;
            }
            chunks.text(document.xml.slice(copied_to..));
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

fn attachment(Part { content_id, content_type, data }: &Part) -> Attachment {
    Attachment {
        content_id: Some(content_id.clone()),
        content_type: Some(content_type.clone()).filter(|it| !it.is_empty()),
        data: data.bytes.clone(),
        streamed: data.streamed.clone(),
        ..Attachment::default()
    }
}

/// No XML, and these parts beside it. `None` if a header of one could not be written.
pub fn attachments_document(attachments: &[Attachment]) -> Option<Document> {
    let part = |attachment: &Attachment| {
        let content_id = attachment.content_id.clone()?;
        let content_type = attachment.content_type.clone().unwrap_or_default();
        if !is_valid_header_value(&content_id) || !is_valid_header_value(&content_type) {
            return None;
        }
        Some(Part { content_id, content_type, data: attachment.blob() })
    };
    Some(Document { attached: attachments.iter().map(part).collect::<Option<_>>()?, ..Document::default() })
}
