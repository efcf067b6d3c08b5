//! Undoing a `Content-Encoding` (RFC 9110 §8.4.1), within a limit.

use std::io::{self, BufRead, Read};

use bytes::Bytes;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::buffer::append;
use crate::error::{Error, ErrorKind};

pub(crate) const ACCEPTED_ENCODINGS: &str = "gzip, deflate";

/// `encoding` is in lower case.
pub(crate) fn decompress(encoding: &str, compressed: Bytes, limit: usize) -> Result<Bytes, Error> {
    if matches!(encoding, "" | "identity") {
        return Ok(compressed);
    }
    let mut decoder = decompressing(encoding, &compressed[..])?;
    let mut body = Vec::new();
    let mut buffer = vec![0; 64 << 10];
    loop {
        match decoder.read(&mut buffer).map_err(|error| decompression_error(encoding, &error))? {
            0 => return Ok(body.into()),
            length => append(&mut body, &buffer[..length], 0, limit)?,
        }
    }
}

/// Reads `compressed` with its compression undone.
pub(crate) fn decompressing<'a>(
    encoding: &str,
    mut compressed: impl BufRead + 'a,
) -> Result<Box<dyn Read + 'a>, Error> {
    let mut start = Vec::new();
    compressed.by_ref().take(2).read_to_end(&mut start).map_err(|error| decompression_error(encoding, &error))?;
    let whole = io::Cursor::new(start.clone()).chain(compressed);
    Ok(match (encoding, &start[..]) {
        ("" | "identity", _) | (_, []) => Box::new(whole),
        ("gzip" | "x-gzip", _) => Box::new(MultiGzDecoder::new(whole)),
        // A zlib header, by RFC 1950 §2.2.
        ("deflate", &[method, flags])
            if method & 0x0F == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31) =>
        {
            Box::new(ZlibDecoder::new(whole))
        }
        // .NET's DeflateStream writes no zlib header.
        ("deflate", _) => Box::new(DeflateDecoder::new(whole)),
        _ => {
            let cause = "its Content-Encoding is not gzip or deflate, which are all that was offered";
            return Err(Error::new(ErrorKind::Framing(cause.to_owned())));
        }
    })
}

pub(crate) fn decompression_error(encoding: &str, error: &io::Error) -> Error {
    Error::new(match error.kind() {
        io::ErrorKind::UnexpectedEof => ErrorKind::Truncated,
        _ => ErrorKind::Framing(format!("its {encoding} compression is damaged")),
    })
}
