//! Finding and writing ASCII in a document without decoding it.

use std::borrow::Cow;

/// Stands for any code unit of UTF-16 that does not fit a byte.
const NOT_ASCII: u8 = 0xFF;

#[derive(Clone, Copy, Default)]
pub(crate) enum CodeUnits {
    #[default]
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl CodeUnits {
    /// By a document's first two bytes (XML 1.0, appendix F).
    pub(crate) fn detect(start: &[u8]) -> Self {
        match start {
            [0xFF, 0xFE, ..] | [1..=127, 0, ..] => Self::Utf16Le,
            [0xFE, 0xFF, ..] | [0, 1..=127, ..] => Self::Utf16Be,
            _ => Self::Bytes,
        }
    }

    pub(crate) fn width(self) -> usize {
        if matches!(self, Self::Bytes) { 1 } else { 2 }
    }

    /// One byte for each whole code unit. It is ASCII only where the unit is.
    pub(crate) fn narrow(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let narrow = |low: u8, high: u8| if high == 0 { low } else { NOT_ASCII };
        match self {
            Self::Bytes => Cow::Borrowed(bytes),
            Self::Utf16Le => bytes.chunks_exact(2).map(|unit| narrow(unit[0], unit[1])).collect(),
            Self::Utf16Be => bytes.chunks_exact(2).map(|unit| narrow(unit[1], unit[0])).collect(),
        }
    }

    pub(crate) fn push_ascii(self, out: &mut Vec<u8>, ascii: &str) {
        match self {
            Self::Bytes => out.extend_from_slice(ascii.as_bytes()),
            Self::Utf16Le => out.extend(ascii.bytes().flat_map(|byte| [byte, 0])),
            Self::Utf16Be => out.extend(ascii.bytes().flat_map(|byte| [0, byte])),
        }
    }
}
