//! The two ways in which XSD writes bytes as text (XSD 1.0 part 2, sections 3.2.15 and 3.2.16).

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use crate::xml::{SOAP_ENCODING_NAMESPACE, XSD_NAMESPACE, is_space, standard_type, trim};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BinaryEncoding {
    Base64,
    Hex,
}

impl BinaryEncoding {
    /// The encoding of the type of that name, if it is binary. SOAP 1.1 has `base64` (section 5.2.3).
    #[inline]
    pub(crate) fn of_type(name: (&str, &str)) -> Option<Self> {
        let encoding = match name.1 {
            "base64Binary" | "base64" => Self::Base64,
            "hexBinary" => Self::Hex,
            _ => return None,
        };
        matches!(standard_type(name).0, XSD_NAMESPACE | SOAP_ENCODING_NAMESPACE).then_some(encoding)
    }

    pub(crate) fn decode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Base64 => decode_base64(text),
            Self::Hex => decode_hex(text),
        }
    }
}

pub(crate) fn decode_base64(text: &str) -> Option<Vec<u8>> {
    STANDARD_PAD_INDIFFERENT.decode(text).ok().or_else(|| {
        let unwrapped: Vec<u8> = text.bytes().filter(|&byte| !is_space(byte)).collect();
        STANDARD_PAD_INDIFFERENT.decode(unwrapped).ok()
    })
}

pub(crate) fn decode_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let bytes = trim(text).as_bytes().chunks(2).map(|pair| match *pair {
        [high, low] => u8::try_from(digit(high)? * 16 + digit(low)?).ok(),
        _ => None,
    });
    bytes.collect()
}
