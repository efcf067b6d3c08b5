//! Splitting a multipart body into parts (RFC 2046, section 5.1.1), without copying their content.

use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use bytes::Bytes;
use memchr::memmem::Finder;

use super::attachment::Attachment;
use super::error::MimeError::{self, Malformed};

/// How much white space may follow a boundary: a whole line's worth (RFC 5322, section 2.1.1).
/// A streaming reader holds that much back, so it must have a bound.
pub(super) const MAX_PADDING: usize = 998;

pub(super) struct Split {
    pub(super) whole: Vec<Attachment>,
    /// Whether the closing delimiter was there. If not, a part may be missing.
    pub(super) is_closed: bool,
}

pub(super) struct Delimiter {
    /// From the first dash to the end of the line.
    pub(super) line: Range<usize>,
    pub(super) is_closing: bool,
}

pub(super) fn split(body: &Bytes, boundary: &str, max_parts: usize) -> Result<Split, MimeError> {
    let dashed = format!("--{boundary}");
    let finder = Finder::new(&dashed);
    let mut delimiters = finder.find_iter(body).filter_map(|start| delimiter_at(body, start, dashed.len()));
    let mut whole = Vec::new();
    let Some(mut previous) = delimiters.next() else {
        let is_cut = dashed.as_bytes().starts_with(body.trim_ascii_start())
            || body.trim_ascii_end().ends_with(dashed.as_bytes());
        return Err(if is_cut { MimeError::Truncated } else { Malformed("the boundary does not occur in the body") });
    };
    while !previous.is_closing {
        let Some(next) = delimiters.next() else { break };
        if whole.len() >= max_parts {
            return Err(MimeError::TooManyParts { limit: max_parts });
        }
        // One line end belongs to the delimiter. Where lines end in a bare LF, a CR is content.
        let part = &body[previous.line.end..next.line.start];
        let uses_crlf = body[previous.line].ends_with(b"\r\n");
        let part = match part {
            [content @ .., b'\r', b'\n'] if uses_crlf => content,
            [content @ .., b'\n'] => content,
            _ => part,
        };
        whole.push(read_part(&body.slice_ref(part))?);
        previous = next;
    }
    Ok(Split { whole, is_closed: previous.is_closing })
}

pub(super) fn delimiter_at(body: &[u8], start: usize, length: usize) -> Option<Delimiter> {
    if start > 0 && body[start - 1] != b'\n' {
        return None;
    }
    let after = &body[start + length..];
    let is_closing = after.starts_with(b"--");
    let after = if is_closing { &after[2..] } else { after };
    let padding = after.iter().take(MAX_PADDING).take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r')).count();
    let end = body.len() - after.len() + padding;
    match after.get(padding) {
        Some(b'\n') => Some(Delimiter { line: start..end + 1, is_closing }),
        None if is_closing => Some(Delimiter { line: start..end, is_closing }),
        _ => None,
    }
}

pub(super) fn read_part(part: &Bytes) -> Result<Attachment, MimeError> {
    let mut headers: Vec<(String, String)> = Vec::new();
    let mut content_start = 0;
    let mut is_wanted = false;
    for line in part.split_inclusive(|&byte| byte == b'\n') {
        content_start += line.len();
        if matches!(line, b"\r\n" | b"\n" | b"\r") {
            break;
        }
        let line = String::from_utf8_lossy(line);
        if line.starts_with([' ', '\t']) {
            if is_wanted && let Some((_, folded)) = headers.last_mut() {
                folded.push_str(line.trim_end());
            }
            continue;
        }
        let (name, value) = line.split_once(':').ok_or(Malformed("a part's header has no colon"))?;
        let name = name.trim().to_ascii_lowercase();
        is_wanted = matches!(
            name.as_str(),
            "content-id" | "content-type" | "content-transfer-encoding" | "content-disposition" | "content-location"
        );
        if is_wanted {
            headers.push((name, value.trim().to_owned()));
        }
    }
    let header = |name: &str| headers.iter().find(|(other, _)| other == name).map(|(_, value)| value.trim());
    Ok(Attachment {
        content_id: header("content-id").map(|id| without_brackets(id).to_owned()),
        content_type: header("content-type").map(str::to_owned),
        transfer_encoding: header("content-transfer-encoding").map(str::to_ascii_lowercase),
        data: decode_transfer(part.slice(content_start..), header("content-transfer-encoding"))?,
        streamed: None,
        content_disposition: header("content-disposition").map(str::to_owned),
        content_location: header("content-location").map(str::to_owned),
    })
}

/// RFC 2045, section 6.
fn decode_transfer(content: Bytes, encoding: Option<&str>) -> Result<Bytes, MimeError> {
    match encoding.map(str::to_ascii_lowercase).as_deref() {
        None | Some("binary" | "8bit" | "7bit") => Ok(content),
        Some("base64") => {
            let unwrapped: Vec<u8> = content.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
            STANDARD_PAD_INDIFFERENT
                .decode(unwrapped)
                .map(Bytes::from)
                .map_err(|_| Malformed("a part is not valid base64"))
        }
        // The robust mode drops bytes that should have been escaped, so those are refused first.
        Some("quoted-printable") if content.iter().all(|byte| matches!(byte, b'\t' | b'\r' | b'\n' | b' '..=b'~')) => {
            quoted_printable::decode(&content, quoted_printable::ParseMode::Robust)
                .map(Bytes::from)
                .map_err(|_| Malformed("a part is not valid quoted-printable"))
        }
        Some("quoted-printable") => Err(Malformed("a part is not valid quoted-printable")),
        Some(_) => Err(Malformed("a part has an unknown Content-Transfer-Encoding")),
    }
}

pub(super) fn without_brackets(id: &str) -> &str {
    let id = id.trim();
    id.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(id)
}
