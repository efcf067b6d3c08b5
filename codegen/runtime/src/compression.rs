//! Undoing a `Content-Encoding`, within a limit.

use std::io::{self, Read};

use bytes::Bytes;
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use crate::buffer::append;
use crate::error::{Error, ErrorKind};

pub(crate) const OFFERED: &str = "gzip, deflate";

/// `encoding` is in lower case.
pub(crate) fn decompress(encoding: &str, packed: Bytes, limit: usize) -> Result<Bytes, Error> {
    let framing = |cause: String| Error::new(ErrorKind::Framing(cause));
    let mut decoder: Box<dyn Read> = match (encoding, &packed[..]) {
        ("" | "identity", _) | (_, []) => return Ok(packed.clone()),
        ("gzip" | "x-gzip", bytes) => Box::new(MultiGzDecoder::new(bytes)),
        ("deflate", bytes @ [method, flags, ..])
            if method & 0x0F == 8 && u16::from_be_bytes([*method, *flags]).is_multiple_of(31) =>
        {
            Box::new(ZlibDecoder::new(bytes))
        }
        // .NET's DeflateStream writes no zlib header.
        ("deflate", bytes) => Box::new(DeflateDecoder::new(bytes)),
        _ => {
            return Err(framing(
                "its Content-Encoding is not gzip or deflate, which are all that was offered".to_owned(),
            ));
        }
    };
    let (mut body, mut buffer) = (Vec::new(), vec![0; 64 << 10]);
    loop {
        match decoder.read(&mut buffer) {
            Ok(0) => return Ok(body.into()),
            Ok(length) => append(&mut body, &buffer[..length], 0, limit)?,
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(Error::new(ErrorKind::Truncated)),
            Err(_) => return Err(framing(format!("its {encoding} compression is damaged"))),
        }
    }
}
